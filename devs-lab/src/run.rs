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
        let taken = self.run_steps(until, steps.into()).map_err(Error::run)?;
        Ok(match taken < steps.into() {
            _ if self.is_stopped() => Halt::Stopped,
            true => Halt::Reached,
            false => Halt::Paused,
        })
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
        self.finish().map_err(Error::run)
    }
}
