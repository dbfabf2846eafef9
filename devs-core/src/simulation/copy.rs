//! A run taken apart and put together again: forking, and the ground for snapshots.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::Simulation;
use super::builder::seed_at;
use crate::env::Signal;
use crate::error::{Error, ErrorKind};
use crate::model::{Input, Model};
use crate::observer::Observer;
use crate::run::Change;
use crate::tape::Tape;
use crate::time::Time;

/// All of a run but its model and its pending inputs.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Progress {
    name: Option<String>,
    now: Time,
    steps_at_instant: u64,
    max_steps_per_instant: u64,
    max_settling_rounds: u64,
    words: Vec<u64>,
}

impl<M: Model, O: Observer> Simulation<M, O> {
    /// An independent copy of the run, with its pending inputs and random streams, and without an
    /// observer. Given the same inputs, both go on alike.
    ///
    /// Waiting [requests](crate::Context::request) take their steps first. Outputs that have not
    /// been drained stay with the original.
    ///
    /// ```
    /// # use devs_core::prelude::*;
    /// #[derive(Clone)]
    /// struct Till(u32);
    ///
    /// #[atomic(input(sale: u32))]
    /// impl Classic for Till {
    ///     fn external(&mut self, _: Span, TillIn::Sale(sum): TillIn, _: &mut Context<Self>) {
    ///         self.0 += sum;
    ///     }
    /// }
    ///
    /// let mut sim = Simulation::new(Till(0));
    /// sim.inject(Time::from_secs(5), TillIn::Sale(10))?;
    /// let mut what_if = sim.fork()?;
    /// what_if.inject(Time::from_secs(6), TillIn::Sale(7))?;
    /// sim.run()?;
    /// what_if.run()?;
    /// assert_eq!((sim.model().0, what_if.model().0), (10, 17));
    /// # Ok::<(), devs_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the run has failed or finished.
    pub fn fork(&mut self) -> Result<Simulation<M>, Error>
    where
        M: Clone,
        Input<M>: Clone,
    {
        let progress = self.progress(&Tape::default())?;
        let inputs =
            self.root.inputs.in_order().into_iter().map(|(time, message)| (time, message.clone()));
        Simulation::reassemble(self.model().clone(), inputs, progress)
    }

    /// Gives every component a new random stream, derived from `seed` and its path, so that forks
    /// can have different futures. What is already scheduled stays.
    pub fn reseed(&mut self, seed: u64) {
        let reseed = Change::Reseed { seed: seed_at(seed, self.name.given.as_deref()) };
        self.drive(|root, at| root.change(reseed, at));
    }

    /// Requests are messages of any type, which cannot be copied, so they are sent first.
    pub(super) fn progress(&mut self, tape: &Tape) -> Result<Progress, Error> {
        self.check()?;
        while self.has_requests() {
            let stopped = self.scratch.signals.get() & Signal::STOP;
            self.step()?;
            self.scratch.signals.update(|signals| signals | stopped);
        }
        self.drive(|root, at| root.change(Change::Tape(tape), at));
        Ok(Progress {
            name: self.name.given.clone(),
            now: self.now,
            steps_at_instant: self.root.steps_at_instant,
            max_steps_per_instant: self.root.limits.steps_at_instant,
            max_settling_rounds: self.root.limits.settling_rounds,
            words: tape.take_words(),
        })
    }
}

impl<M: Model> Simulation<M> {
    /// Lets `observer` watch the run from here on, such as a fork or one that has been loaded.
    pub fn with_observer<O: Observer>(self, observer: O) -> Simulation<M, O> {
        let Self { root, name, now, scratch, observer: _ } = self;
        Simulation { root, name, now, scratch, observer: RefCell::new(observer) }
    }

    pub(super) fn reassemble(
        model: M,
        inputs: impl IntoIterator<Item = (Time, Input<M>)>,
        progress: Progress,
    ) -> Result<Self, Error> {
        let mut sim = Self::builder(model)
            .max_steps_per_instant(progress.max_steps_per_instant)
            .max_settling_rounds(progress.max_settling_rounds)
            .assemble();
        (sim.name.given, sim.now) = (progress.name, progress.now);
        sim.root.steps_at_instant = progress.steps_at_instant;
        let most_steps = progress.max_steps_per_instant.min(u64::MAX / 2);
        if sim.now >= Time::OVERFLOW || progress.steps_at_instant > most_steps {
            return Err(sim.error(ErrorKind::StateMismatch));
        }
        let tape = Tape::playing(&progress.words);
        sim.drive(|root, at| root.change(Change::Tape(&tape), at));
        sim.check()?;
        if !tape.fitted() {
            return Err(sim.error(ErrorKind::StateMismatch));
        }
        inputs.into_iter().try_for_each(|(time, message)| sim.inject(time, message))?;
        Ok(sim)
    }
}
