//! A hybrid model whose equations are given as functions.

use std::{cell::Cell, rc::Rc};

use devs_core::prelude::*;

pub type Law = fn(&[f64], &mut [f64]);

#[derive(Clone, Debug)]
pub struct Probe {
    pub x: Vec<f64>,
    pub rates: Law,
    pub watch: fn(&[f64], &mut Watch<u8>),
    pub reset: fn(u8, &mut [f64]),
    pub solver: Solver,
    pub left: Span,
    /// The state at each `look` and at the timer.
    pub seen: Vec<Vec<f64>>,
    pub evaluations: Rc<Cell<u64>>,
}

impl Probe {
    pub fn new(x: &[f64], rates: Law) -> Self {
        Self {
            x: x.to_vec(),
            rates,
            watch: |_, _| {},
            reset: |_, _| {},
            solver: Solver::default(),
            left: Span::INFINITY,
            seen: Vec::new(),
            evaluations: Rc::default(),
        }
    }

    /// `x' = 1` from zero.
    pub fn clock() -> Self {
        Self::new(&[0.0], |_, rates| rates[0] = 1.0)
    }

    /// Sine and cosine.
    pub fn oscillator() -> Self {
        Self::new(&[0.0, 1.0], |x, rates| rates.copy_from_slice(&[x[1], -x[0]]))
    }

    pub fn watching(self, watch: fn(&[f64], &mut Watch<u8>)) -> Self {
        Self { watch, ..self }
    }

    pub fn resetting(self, reset: fn(u8, &mut [f64])) -> Self {
        Self { reset, ..self }
    }

    pub fn solved_by(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    pub fn crossings_until(self, seconds: u64) -> Vec<(f64, u8)> {
        let mut sim = Simulation::new(self);
        sim.run_until(Time::from_secs(seconds)).unwrap();
        crossings(&mut sim)
    }

    pub fn states_at(self, seconds: &[f64]) -> Vec<Vec<f64>> {
        let mut sim = Simulation::new(self);
        for &time in seconds {
            sim.inject(Time::from_secs_f64(time), ProbeIn::Look(())).unwrap();
            sim.run_until(Time::from_secs_f64(time)).unwrap();
        }
        sim.into_model().seen
    }
}

#[atomic(input(look: (), set: f64), output(crossed: u8, timed: f64))]
impl Hybrid for Probe {
    type Crossing = u8;

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.x
    }

    fn solver(&self) -> Solver {
        self.solver
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        self.evaluations.set(self.evaluations.get() + 1);
        (self.rates)(x, rates);
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<u8>) {
        (self.watch)(x, watch);
    }

    fn crossing_output(&self, crossing: u8, _: &[f64], out: &mut Outbox<ProbeOut>) {
        out.send(ProbeOut::Crossed(crossing));
    }

    fn crossed(&mut self, crossing: u8, elapsed: Span, _: &mut Context<Self>) {
        self.left -= elapsed;
        (self.reset)(crossing, &mut self.x);
    }

    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, x: &[f64], out: &mut Outbox<ProbeOut>) {
        out.send(ProbeOut::Timed(x[0]));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = Span::INFINITY;
        self.seen.push(self.x.clone());
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<ProbeIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for input in inputs {
            match input {
                ProbeIn::Look(()) => self.seen.push(self.x.clone()),
                ProbeIn::Set(value) => self.x[0] = value,
            }
        }
    }
}

pub fn crossings(sim: &mut Simulation<Probe>) -> Vec<(f64, u8)> {
    (sim.drain_outputs())
        .filter_map(|(time, output)| match output {
            ProbeOut::Crossed(crossing) => Some((time.as_secs_f64(), crossing)),
            ProbeOut::Timed(_) => None,
        })
        .collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub fn assert_events(found: &[(f64, u8)], expected: &[(f64, u8)]) {
    assert_eq!(found.len(), expected.len(), "found {found:?}");
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.1, expected.1);
        assert_near(found.0, expected.0, 1e-7);
    }
}
