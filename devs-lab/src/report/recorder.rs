//! The handle through which a run is recorded.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use devs_core::table::ModelInfo;
use devs_core::{Error, Event, Model, Observer, Simulation, Time, Visited};

use super::recording::{Published, Recording};
use crate::diagram::Diagram;
use crate::events::Deadline;

/// Watches one run for a [`Report`](super::Report), in bounded memory.
///
/// Clones share one recording: give one to the simulation as its observer, and run it through
/// another.
///
/// ```
/// # use devs_core::prelude::*;
/// # struct Bell(Span);
/// # #[atomic(output(ring: u8))]
/// # impl Atomic for Bell {
/// #     fn time_advance(&self) -> Span { self.0 }
/// #     fn output(&self, out: &mut Outbox<BellOut>) { out.send(BellOut::Ring(1)) }
/// #     fn internal(&mut self, _: &mut Context<Self>) {}
/// # }
/// use devs_lab::report::{Recorder, Report};
///
/// let recorder = Recorder::of::<Bell>();
/// let mut sim = Simulation::builder(Bell(Span::from_secs(2))).observer(recorder.clone()).build();
/// recorder.run_until(&mut sim, Time::from_secs(9))?;
///
/// let mut report = Report::new("Bell");
/// report.set_run(&recorder);
/// assert!(report.to_html().contains("8.000"));
/// # Ok::<(), devs_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recorder(Rc<RefCell<Recording>>);

impl Recorder {
    /// A recorder for a run of the model `M`.
    pub fn of<M: Model>() -> Self {
        Self::of_table(M::INFO)
    }

    pub(crate) fn of_table(root: &'static ModelInfo) -> Self {
        Self(Rc::new(RefCell::new(Recording::new(root))))
    }

    /// Adds a deadline, whose result shows in the table of outputs.
    pub fn add_deadline(&self, deadline: Deadline) {
        self.recording().deadlines.add(deadline);
    }

    /// Runs as [`Simulation::run_until`] does, and pauses to take in what events do not tell:
    /// continuous state, phases and the sizes of collections. With `Time::INFINITY` it runs until
    /// nothing is left to happen.
    ///
    /// # Errors
    /// Those of the run. What happened before an error stays recorded.
    pub fn run_until<M: Model, O: Observer>(
        &self,
        sim: &mut Simulation<M, O>,
        end: Time,
    ) -> Result<(), Error> {
        let mut arrived = false;
        loop {
            let (now, next) = (sim.now(), sim.next_time());
            self.look(now, next, arrived, |each| sim.visit(each));
            if arrived {
                return Ok(());
            }
            let pause =
                if end.is_finite() || next.is_finite() { self.next_look().min(end) } else { end };
            if pause.is_finite() {
                sim.run_until(pause)?
            } else {
                sim.run()?
            };
            arrived = pause == end || sim.is_stopped();
        }
    }

    /// Looks at the components, which `visit` shows, if it is time to or if this is the `last` look.
    pub(crate) fn look(
        &self,
        now: Time,
        next: Time,
        last: bool,
        visit: impl FnOnce(&mut dyn FnMut(&mut Visited<'_>)),
    ) {
        if self.recording().is_look_due(now, next) || last {
            visit(&mut |component| self.recording().see(now, component));
        }
        self.recording().plan_look(now, next);
    }

    pub(crate) fn next_look(&self) -> Time {
        self.0.borrow().next_look
    }

    pub(super) fn publish(&self) -> (Diagram, Published) {
        self.0.borrow().clone().publish()
    }

    fn recording(&self) -> RefMut<'_, Recording> {
        self.0.borrow_mut()
    }
}

impl Observer for Recorder {
    fn event(&mut self, event: &Event<'_>) {
        self.recording().event(event);
    }

    fn step(&mut self, _: Time) {
        self.recording().step_begins = true;
    }
}
