//! The pot as one multimodel a variable, under a hybrid executive.
//!
//! ```text
//!          ┌─ Pot ──────────────────────────────────────────────────────┐
//! knob ────┼─> dial ───────────────────────────────── turned ──┐        │
//!          │   temperature: Steady | Heating | Cooling ─ reached ┤      │
//!          │   water:       Steady | Falling ─────────── height ─┼> executive ──> phase
//!          │   foam:        Steady | Rising | Falling ── height ─┘      │
//!          └────────────────────────────────────────────────────────────┘
//! ```
//!
//! A change of phase replaces only the submodels that differ. The executive follows both heights,
//! since no submodel of one variable can tell when the foam meets the water.

mod submodels;

use std::mem::discriminant;

use devs_core::{prelude::*, qss::Signal};
use serde::{Deserialize, Serialize};
pub use submodels::{Approach, Foam, Gauge, Level, Steady, Temperature, Thermometer, Water};

use super::{BOILING_POINT, COLD_MARGIN, Dial, Knob, Limit, Phase, Physics};

coupled! {
    /// The fine-grained pot.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Pot {
        input { knob: Knob }
        output { phase: Phase }
        params { physics: Physics }
        components {
            dial: Dial = Dial::default(),
            temperature: Temperature = Temperature::Steady(Steady::new(self.physics.ambient)),
            water: Water = Water::Steady(Level::new(self.physics.water, 0.0)),
            foam: Foam = Foam::Steady(Level::new(self.physics.water, 0.0)),
            #[executive] executive: Supervisor = Supervisor::new(self.physics),
        }
        couplings {
            input.knob -> dial.knob;
            dial.turned -> executive.knob;
            temperature.reached -> executive.reached;
            water.height -> executive.water;
            foam.height -> executive.foam;
            executive.entered -> output.phase;
        }
    }
}

/// The executive: the automaton of the phases, and the comparison of the heights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Supervisor {
    physics: Physics,
    phase: Phase,
    announced: bool,
    foam_falls: bool,
    /// Of the water and the foam.
    heights: [f64; 2],
    slopes: [f64; 2],
}

impl Supervisor {
    fn new(physics: Physics) -> Self {
        let (heights, slopes) = ([physics.water; 2], [0.0; 2]);
        Self { physics, phase: Phase::Cold, announced: true, foam_falls: false, heights, slopes }
    }

    /// The limits of the heights in this phase, each with how far they are short of it.
    fn limits(&self, heights: &[f64]) -> impl Iterator<Item = (Limit, f64)> + use<> {
        let (water, foam) = (heights[0], heights[1]);
        [
            matches!(self.phase, Phase::Boiling | Phase::Overflow).then_some((Limit::Dry, water)),
            (self.phase == Phase::Boiling).then_some((Limit::Rim, self.physics.rim - foam)),
            self.foam_falls.then_some((Limit::FoamSettled, foam - water)),
        ]
        .into_iter()
        .flatten()
    }

    fn turn(&mut self, knob: Knob) {
        match (self.phase, knob) {
            (Phase::Cold | Phase::Cooling, Knob::On) => self.enter(Phase::Heating),
            (Phase::Heating | Phase::Boiling | Phase::Overflow, Knob::Off) => {
                self.enter(Phase::Cooling)
            }
            _ => {}
        }
    }

    fn reach(&mut self, limit: Limit) {
        match (self.phase, limit) {
            (Phase::Heating, Limit::Boils) => self.enter(Phase::Boiling),
            (Phase::Cooling, Limit::Cold) => self.enter(Phase::Cold),
            (Phase::Cooling, Limit::FoamSettled) => self.foam_falls = false,
            (Phase::Boiling, Limit::Rim) => self.enter(Phase::Overflow),
            (Phase::Boiling | Phase::Overflow, Limit::Dry) => self.enter(Phase::Underflow),
            _ => {}
        }
    }

    fn enter(&mut self, phase: Phase) {
        (self.phase, self.announced) = (phase, false);
        self.foam_falls = phase == Phase::Cooling && self.heights[1] > self.heights[0];
    }

    /// A phase can begin beyond its limit, and then nothing would cross.
    fn reach_passed_limit(&mut self) {
        if let Some((limit, _)) = self.limits(&self.heights).find(|&(_, distance)| distance <= 0.0)
        {
            self.reach(limit);
        }
    }
}

#[atomic(input(knob: Knob, reached: Limit, water: Signal, foam: Signal), output(entered: Phase))]
impl Hybrid for Supervisor {
    type Crossing = Limit;
    const VARIABLES: &[&str] = &["water", "foam"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.heights
    }

    fn derivatives(&self, _: &[f64], rates: &mut [f64]) {
        rates.copy_from_slice(&self.slopes);
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<Limit>) {
        self.limits(x).for_each(|(limit, distance)| watch.falling(limit, distance));
    }

    fn crossed(&mut self, limit: Limit, _: Span, _: &mut Context<Self>) {
        self.reach(limit);
    }

    fn time_advance(&self) -> Span {
        if self.announced { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, _: &[f64], out: &mut Outbox<SupervisorOut>) {
        out.send(SupervisorOut::Entered(self.phase));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.announced = true;
        self.reach_passed_limit();
    }

    fn external(&mut self, _: Span, inputs: Bag<SupervisorIn>, _: &mut Context<Self>) {
        for input in inputs {
            match input {
                SupervisorIn::Knob(knob) => self.turn(knob),
                SupervisorIn::Reached(limit) => self.reach(limit),
                SupervisorIn::Water(water) => {
                    (self.heights[0], self.slopes[0]) = (water.value, water.slope)
                }
                SupervisorIn::Foam(foam) => {
                    (self.heights[1], self.slopes[1]) = (foam.value, foam.slope)
                }
            }
        }
    }

    /// The knob goes before a limit, as in the order of the coarse pot's transitions.
    fn confluent(
        &mut self,
        limit: Option<Limit>,
        _: Span,
        inputs: Bag<SupervisorIn>,
        cx: &mut Context<Self>,
    ) {
        self.announced = true;
        self.external(Span::ZERO, inputs, cx);
        match limit {
            _ if !self.announced => {}
            Some(limit) => self.reach(limit),
            None => self.reach_passed_limit(),
        }
    }
}

impl Executive<Pot> for Supervisor {
    fn restructure(&mut self, pot: &mut Structure<Pot>) {
        let Physics { ambient, pot: heat, k1, k2, evaporation, foaming, .. } = self.physics;
        let (degrees, water, foam) =
            (pot.temperature().degrees(), pot.water().height(), pot.foam().height());

        let temperature = match self.phase {
            Phase::Heating => {
                Temperature::Heating(Approach::new(degrees, heat, k1, Limit::Boils, BOILING_POINT))
            }
            Phase::Cooling => Temperature::Cooling(Approach::new(
                degrees,
                ambient,
                k2,
                Limit::Cold,
                ambient + COLD_MARGIN,
            )),
            _ => Temperature::Steady(Steady::new(degrees)),
        };
        let foam = match self.phase {
            Phase::Boiling => Foam::Rising(Level::new(foam, foaming)),
            Phase::Cooling if self.foam_falls => Foam::Falling(Level::new(foam, -foaming)),
            Phase::Cooling => Foam::Steady(Level::new(water, 0.0)),
            _ => Foam::Steady(Level::new(foam, 0.0)),
        };
        let water = match self.phase {
            Phase::Boiling | Phase::Overflow => Water::Falling(Level::new(water, -evaporation)),
            _ => Water::Steady(Level::new(water, 0.0)),
        };
        replace_if_different(pot.temperature(), temperature);
        replace_if_different(pot.water(), water);
        replace_if_different(pot.foam(), foam);
    }
}

fn replace_if_different<M: Model>(mut multimodel: devs_core::Edit<M>, wanted: M) {
    if discriminant(&*multimodel) != discriminant(&wanted) {
        multimodel.replace(wanted);
    }
}
