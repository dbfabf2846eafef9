//! A simulation whose model and observer are erased.

use std::fmt::Debug;

use devs_core::message::Message;
use devs_core::table::PortInfo;
use devs_core::{Model, Observer, Output, Simulation, Time, Visited};

use crate::Error;

pub(crate) trait Run {
    fn now(&self) -> Time;

    /// Infinite if nothing is scheduled.
    fn next_time(&self) -> Time;

    fn has_requests(&self) -> bool;

    /// Takes at most `steps` steps at or before `until`. If those are all, the time moves to `until`.
    fn advance(&mut self, until: Time, steps: u32) -> Result<Halt, Error>;

    /// Takes the root's outputs so far.
    fn drain(&mut self, each: &mut dyn FnMut(Emitted<'_>));

    fn visit(&mut self, each: &mut dyn FnMut(&mut Visited<'_>));

    fn finish(&mut self) -> Result<(), Error>;
}

/// A run, with what its owner knows about when it should end.
pub(crate) trait Subject {
    fn run(&mut self) -> &mut dyn Run;

    /// The time of the next step, if the model is too busy to end at the default time.
    fn overtime(&self) -> Option<Time> {
        None
    }
}

impl<M: Model, O: Observer> Subject for Simulation<M, O> {
    fn run(&mut self) -> &mut dyn Run {
        self
    }
}

/// Why [`Run::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Halt {
    Reached,
    /// It took as many steps as it might.
    Paused,
    /// A model called `stop`.
    Stopped,
}

/// An output of the root.
#[derive(Clone, Copy)]
pub(crate) struct Emitted<'a> {
    pub time: Time,
    pub index: usize,
    pub port: &'static PortInfo,
    pub value: &'a dyn Debug,
}

impl<M: Model, O: Observer> Run for Simulation<M, O> {
    fn now(&self) -> Time {
        self.now()
    }

    fn next_time(&self) -> Time {
        self.next_time()
    }

    fn has_requests(&self) -> bool {
        self.has_requests()
    }

    fn advance(&mut self, until: Time, steps: u32) -> Result<Halt, Error> {
        let taken = self.run_steps(until, steps.into())?;
        if self.is_stopped() {
            return Ok(Halt::Stopped);
        }
        if taken == u64::from(steps) {
            return Ok(Halt::Paused);
        }
        // No step is left, but this brings the fields of hybrid models up to date.
        self.run_until(until)?;
        Ok(Halt::Reached)
    }

    fn drain(&mut self, each: &mut dyn FnMut(Emitted<'_>)) {
        for (time, output) in self.drain_outputs() {
            let index = output.port();
            each(Emitted { time, index, port: &Output::<M>::PORTS[index], value: output.value() });
        }
    }

    fn visit(&mut self, each: &mut dyn FnMut(&mut Visited<'_>)) {
        self.visit(each);
    }

    fn finish(&mut self) -> Result<(), Error> {
        Ok(self.finish()?)
    }
}
