//! What rides along with a single run: traces, reports, measures.

use std::cell::RefCell;
use std::rc::Rc;

use devs_core::{Event, Observer, Time, Visited};

use super::console::Notices;
use super::instance::Instance;
use crate::Error;
use crate::events::Deadline;
use crate::run::{Emitted, Run};

/// Watches a run. The methods are called in the order written, the last one once.
pub(crate) trait Probe {
    /// Whether `event` is called. If no probe asks for it, the run keeps its full speed.
    fn wants_events(&self) -> bool {
        false
    }

    /// The model has started, and the inputs known so far are injected.
    fn begin(&mut self, _run: &mut dyn Run) {}

    /// An input with a deadline is injected.
    fn deadline(&mut self, _deadline: Deadline) {}

    /// A step begins, if events are wanted.
    fn step(&mut self, _time: Time) {}

    fn event(&mut self, _event: &Event<'_>) {}

    /// An output of the root, with the deadline that it answers.
    fn output(&mut self, _output: Emitted<'_>, _answers: Option<Deadline>) {}

    /// When the run is to pause for `look`, after all steps up to then. Each look moves it on.
    fn next_look(&self) -> Time {
        Time::INFINITY
    }

    fn look(&mut self, _run: &mut dyn Run) {}

    /// Follows each `look`, and `end`.
    fn look_at_model(&mut self, _instance: &mut dyn Instance) {}

    /// Whether a file is cut short if the run is.
    fn writes_a_file(&self) -> bool {
        true
    }

    /// Passes on what is buffered. An error ends the run.
    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// The run has ended without an error, and its components are about to finish.
    fn end(&mut self, _run: &mut dyn Run) {}

    /// An atomic model is about to start, or to return.
    fn entering(&mut self, _component: &mut Visited<'_>) {}

    /// An atomic model has been parked or detached.
    fn paused(&mut self, _component: &mut Visited<'_>) {}

    /// An atomic model ends, on its removal or with the run.
    fn finished(&mut self, _component: &mut Visited<'_>) {}

    /// The run is over, perhaps with an error.
    fn close(self: Box<Self>, end: Time, notices: &mut Notices<'_>) -> Result<(), Error>;
}

/// The probes of a run, shared by its session and its observer.
#[derive(Clone, Default)]
pub(crate) struct Probes(pub Rc<RefCell<Vec<Box<dyn Probe>>>>);

impl Probes {
    pub fn add(&self, probe: impl Probe + 'static) {
        self.0.borrow_mut().push(Box::new(probe));
    }

    pub fn want_events(&self) -> bool {
        self.0.borrow().iter().any(|probe| probe.wants_events())
    }

    pub fn next_look(&self) -> Time {
        self.0.borrow().iter().map(|probe| probe.next_look()).min().unwrap_or(Time::INFINITY)
    }

    pub fn each(&self, mut each: impl FnMut(&mut dyn Probe)) {
        self.0.borrow_mut().iter_mut().for_each(|probe| each(&mut **probe));
    }
}

/// The observer of a run, with or without events.
pub(crate) struct Watch<const EVENTS: bool>(pub Probes);

impl<const EVENTS: bool> Observer for Watch<EVENTS> {
    const EVENTS: bool = EVENTS;

    #[inline(never)]
    fn event(&mut self, event: &Event<'_>) {
        self.0.each(|probe| probe.event(event));
    }

    fn step(&mut self, time: Time) {
        self.0.each(|probe| probe.step(time));
    }

    fn entering(&mut self, component: &mut Visited<'_>) {
        self.0.each(|probe| probe.entering(component));
    }

    fn paused(&mut self, component: &mut Visited<'_>) {
        self.0.each(|probe| probe.paused(component));
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.0.each(|probe| probe.finished(component));
    }
}
