//! The settings of a run.

use alloc::string::String;
use core::cell::RefCell;

use super::root::{Limits, Root};
use super::{Held, Inputs, Simulation};
use crate::env::Scratch;
use crate::error::ErrorKind;
use crate::model::Model;
use crate::observer::Observer;
use crate::path::RootName;
use crate::random::{derive, hash};
use crate::run::Change;
use crate::time::Time;

/// The settings of a [`Simulation`], from [`Simulation::builder`].
#[derive(Debug)]
#[must_use]
pub struct Builder<M, O = ()> {
    model: M,
    observer: O,
    seed: u64,
    name: Option<String>,
    start: Time,
    limits: Limits,
}

impl<M: Model> Builder<M> {
    pub(super) fn new(model: M) -> Self {
        let limits = Limits { steps_at_instant: 1_000_000, settling_rounds: 1_000 };
        Self { model, observer: (), seed: 0, name: None, start: Time::ZERO, limits }
    }

    /// Who watches the run, from the model's start on. For several, give a pair.
    pub fn observer<O: Observer>(self, observer: O) -> Builder<M, O> {
        let Self { model, seed, name, start, limits, observer: () } = self;
        Builder { model, observer, seed, name, start, limits }
    }
}

impl<M: Model, O: Observer> Builder<M, O> {
    /// The seed of all random streams; 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives the model the path and the random streams that it would have as a component called
    /// `name` of the root. The name may be a longer path, as in `city.districts[2]`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// When the model starts; zero by default.
    ///
    /// # Panics
    /// If `start` is infinite.
    pub fn start_time(self, start: Time) -> Self {
        assert!(start < Time::OVERFLOW, "a run cannot start at {start}");
        Self { start, ..self }
    }

    /// How many steps may be taken at one instant before the run ends with
    /// [`ErrorKind::NoProgress`]; 1,000,000 by default.
    pub fn max_steps_per_instant(mut self, steps: u64) -> Self {
        self.limits.steps_at_instant = steps;
        self
    }

    /// How many rounds a loop of Mealy models may take before the run ends with
    /// [`ErrorKind::AlgebraicLoop`]; 1,000 by default. One more is allowed for each Mealy model
    /// in the step, so that no chain is too long.
    pub fn max_settling_rounds(mut self, rounds: u64) -> Self {
        self.limits.settling_rounds = rounds;
        self
    }

    /// Starts the model. If that fails, the first step returns the error.
    pub fn build(self) -> Simulation<M, O> {
        let start = Change::Start { seed: seed_at(self.seed, self.name.as_deref()) };
        let mut sim = self.assemble();
        sim.drive(|root, at| root.change(start, at));
        let fault = sim.scratch.fault.get_mut().as_ref();
        sim.root.is_too_deep =
            fault.is_some_and(|error| matches!(error.kind(), ErrorKind::TooDeep));
        sim
    }

    /// A simulation whose run state is still empty.
    pub(super) fn assemble(self) -> Simulation<M, O> {
        let root = Root {
            model: self.model,
            run: M::Run::default(),
            inputs: Inputs::new(),
            outputs: RefCell::default(),
            limits: self.limits,
            steps_at_instant: 0,
            still_firing: Default::default(),
            finished: false,
        };
        let name = RootName { given: self.name, model: M::TABLE.name };
        Simulation {
            root: Held::new(root),
            name,
            now: self.start,
            scratch: Scratch::new(),
            observer: RefCell::new(self.observer),
        }
    }
}

/// The seed branches along a path: by the name of each component and the index of each member.
pub(super) fn seed_at(mut seed: u64, path: Option<&str>) -> u64 {
    let Some(path) = path else { return seed };
    for segment in path.split(['.', '[']) {
        let index = segment.strip_suffix(']').and_then(|index| index.parse().ok());
        seed = derive(seed, index.unwrap_or_else(|| hash(segment)));
    }
    seed
}
