//! The pot as one multimodel: a structure state and a submodel for each phase.
//!
//! ```text
//!          ┌─ Pot, in the state Heating ──────────────────────────┐
//! knob ────┼─> dial ── turned ──> (transitions) <── reached ──┐   │
//!          │                                 heating: Submodel ───┼──> phase
//!          └──────────────────────────────────────────────────────┘
//! ```
//!
//! Each submodel starts in the state that the one before it was in.

use std::marker::PhantomData;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{BOILING_POINT, COLD_MARGIN, Dial, Knob, Limit, Phase, Physics};

/// What all submodels share.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Contents {
    physics: Physics,
    /// The temperature, the water's height and the foam's.
    x: [f64; 3],
    /// The foam was above the water at the last event.
    foam_floats: bool,
}

/// The equations of one phase.
pub trait Law {
    /// The phase in which they hold.
    const PHASE: Phase;

    /// The derivatives of the temperature, the water's height and the foam's.
    fn rates(_contents: &Contents, _temperature: f64) -> [f64; 3] {
        [0.0; 3]
    }

    /// The limits that matter in this phase, each with how far the state `x` is short of it.
    fn limits(_contents: &Contents, _x: &[f64], _short_of: &mut dyn FnMut(Limit, f64)) {}
}

/// The paper's M0.
#[derive(Clone, Debug)]
pub struct Cold;
/// The paper's M1.
#[derive(Clone, Debug)]
pub struct Heating;
/// The paper's M2.
#[derive(Clone, Debug)]
pub struct Cooling;
/// The paper's M3.
#[derive(Clone, Debug)]
pub struct Boiling;
/// The paper's M4.
#[derive(Clone, Debug)]
pub struct Overflow;
/// The paper's M5.
#[derive(Clone, Debug)]
pub struct Underflow;

impl Law for Cold {
    const PHASE: Phase = Phase::Cold;
}

impl Law for Heating {
    const PHASE: Phase = Phase::Heating;

    fn rates(Contents { physics, .. }: &Contents, temperature: f64) -> [f64; 3] {
        [physics.k1 * (physics.pot - temperature), 0.0, 0.0]
    }

    fn limits(_: &Contents, x: &[f64], short_of: &mut dyn FnMut(Limit, f64)) {
        short_of(Limit::Boils, BOILING_POINT - x[0]);
    }
}

impl Law for Cooling {
    const PHASE: Phase = Phase::Cooling;

    fn rates(contents @ Contents { physics, .. }: &Contents, temperature: f64) -> [f64; 3] {
        let foam = if contents.foam_floats { -physics.foaming } else { 0.0 };
        [physics.k2 * (physics.ambient - temperature), 0.0, foam]
    }

    fn limits(contents: &Contents, x: &[f64], short_of: &mut dyn FnMut(Limit, f64)) {
        short_of(Limit::Cold, x[0] - contents.physics.ambient - COLD_MARGIN);
        if contents.foam_floats {
            short_of(Limit::FoamSettled, x[2] - x[1]);
        }
    }
}

impl Law for Boiling {
    const PHASE: Phase = Phase::Boiling;

    fn rates(Contents { physics, .. }: &Contents, _: f64) -> [f64; 3] {
        [0.0, -physics.evaporation, physics.foaming]
    }

    fn limits(contents: &Contents, x: &[f64], short_of: &mut dyn FnMut(Limit, f64)) {
        short_of(Limit::Dry, x[1]);
        short_of(Limit::Rim, contents.physics.rim - x[2]);
    }
}

impl Law for Overflow {
    const PHASE: Phase = Phase::Overflow;

    fn rates(Contents { physics, .. }: &Contents, _: f64) -> [f64; 3] {
        [0.0, -physics.evaporation, 0.0]
    }

    fn limits(_: &Contents, x: &[f64], short_of: &mut dyn FnMut(Limit, f64)) {
        short_of(Limit::Dry, x[1]);
    }
}

impl Law for Underflow {
    const PHASE: Phase = Phase::Underflow;
}

/// The contents of the pot under one law.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Submodel<L> {
    contents: Contents,
    announced: bool,
    law: PhantomData<L>,
}

impl Submodel<Cold> {
    fn first(physics: Physics) -> Self {
        let x = [physics.ambient, physics.water, physics.water];
        Self {
            contents: Contents { physics, x, foam_floats: false },
            announced: true,
            law: PhantomData,
        }
    }
}

impl<L: Law> Submodel<L> {
    fn after<Before>(before: Submodel<Before>) -> Self {
        let [_, water, foam] = before.contents.x;
        let contents = Contents { foam_floats: foam > water, ..before.contents };
        Self { contents, announced: false, law: PhantomData }
    }
}

#[atomic(output(entered: Phase, reached: Limit))]
impl<L: Law> Hybrid for Submodel<L> {
    type Crossing = Limit;
    const VARIABLES: &[&str] = &["temperature", "water", "foam"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.contents.x
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates.copy_from_slice(&L::rates(&self.contents, x[0]));
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<Limit>) {
        L::limits(&self.contents, x, &mut |limit, distance| watch.falling(limit, distance));
    }

    fn crossing_output(&self, limit: Limit, _: &[f64], out: &mut Outbox<SubmodelOut>) {
        out.send(SubmodelOut::Reached(limit));
    }

    fn crossed(&mut self, limit: Limit, _: Span, _: &mut Context<Self>) {
        if limit == Limit::FoamSettled {
            (self.contents.x[2], self.contents.foam_floats) = (self.contents.x[1], false);
        }
    }

    fn time_advance(&self) -> Span {
        if self.announced { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, x: &[f64], out: &mut Outbox<SubmodelOut>) {
        out.send(SubmodelOut::Entered(L::PHASE));
        // A phase can begin beyond its limit, and then nothing would cross.
        L::limits(&self.contents, x, &mut |limit, distance| {
            if distance <= 0.0 {
                out.send(SubmodelOut::Reached(limit));
            }
        });
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.announced = true;
    }
}

structure_states! {
    /// The pot as a multimodel of six structure states.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Pot {
        input { knob: Knob }
        output { phase: Phase }
        params { physics: Physics }
        components { dial: Dial = Dial::default() }
        variable {
            cold: Submodel<Cold> = Submodel::first(self.physics),
            heating: Submodel<Heating>,
            cooling: Submodel<Cooling>,
            boiling: Submodel<Boiling>,
            overflow: Submodel<Overflow>,
            underflow: Submodel<Underflow>,
        }
        couplings {
            input.knob -> dial.knob;
        }

        state Cold(cold) {
            couplings { cold.entered -> output.phase; cold.reached -> _; }
        }
        state Heating(heating) {
            couplings { heating.entered -> output.phase; }
        }
        state Cooling(cooling) {
            couplings { cooling.entered -> output.phase; }
        }
        state Boiling(boiling) {
            couplings { boiling.entered -> output.phase; }
        }
        state Overflow(overflow) {
            couplings { overflow.entered -> output.phase; }
        }
        state Underflow(underflow) {
            couplings { underflow.entered -> output.phase; underflow.reached -> _; dial.turned -> _; }
        }

        transitions {
            start Cold;
            Cold -> Heating on dial.turned(Knob::On) with { heating: Submodel::after(cold) };
            Heating -> Cooling on dial.turned(Knob::Off) with { cooling: Submodel::after(heating) };
            Heating -> Boiling on heating.reached(Limit::Boils) with { boiling: Submodel::after(heating) };
            Cooling -> Heating on dial.turned(Knob::On) with { heating: Submodel::after(cooling) };
            Cooling -> Cold on cooling.reached(Limit::Cold) with { cold: Submodel::after(cooling) };
            Boiling -> Cooling on dial.turned(Knob::Off) with { cooling: Submodel::after(boiling) };
            Boiling -> Underflow on boiling.reached(Limit::Dry) with { underflow: Submodel::after(boiling) };
            Boiling -> Overflow on boiling.reached(Limit::Rim) with { overflow: Submodel::after(boiling) };
            Overflow -> Cooling on dial.turned(Knob::Off) with { cooling: Submodel::after(overflow) };
            Overflow -> Underflow on overflow.reached(Limit::Dry) with { underflow: Submodel::after(overflow) };
        }
    }
}
