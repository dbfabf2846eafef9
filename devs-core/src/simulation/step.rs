//! One step in parts, for a caller that must act between outputs and transitions.

use alloc::string::ToString;
use core::fmt;

use super::Simulation;
use crate::env::Suspended;
use crate::error::{Error, ErrorKind};
use crate::model::{Input, Model, Output};
use crate::observer::Observer;
use crate::time::Time;

/// A step that has begun, from [`Simulation::open_step`].
///
/// Messages reach a bag in the order of the calls to [`deliver`](Self::deliver) and
/// [`fire`](Self::fire). Dropping a step closes it; its error then comes from the next one.
#[must_use]
pub struct Step<'a, M: Model, O: Observer = ()> {
    sim: &'a mut Simulation<M, O>,
    is_requests: bool,
    fired: bool,
    closed: bool,
}

impl<M: Model, O: Observer> Simulation<M, O> {
    /// Begins a step at `time`, and routes the inputs injected for it. If requests are waiting, it
    /// is their step.
    ///
    /// # Errors
    /// If `time` is not between [`now`](Self::now) and [`next_time`](Self::next_time), after which
    /// the run can go on; or as [`step`](Self::step).
    pub fn open_step(&mut self, time: Time) -> Result<Step<'_, M, O>, Error> {
        let is_requests = self.has_requests();
        self.open(time, is_requests)
    }

    /// Begins a step of requests at `time`, for requests that come from another simulation. In
    /// it nothing fires.
    ///
    /// # Errors
    /// As [`open_step`](Self::open_step).
    pub fn open_request_step(&mut self, time: Time) -> Result<Step<'_, M, O>, Error> {
        self.open(time, true)
    }

    /// Takes up the step that [`Step::suspend`] set aside, if there is one.
    pub fn resume_step(&mut self) -> Option<Step<'_, M, O>> {
        let Suspended { is_requests, fired } = self.scratch.suspended.take()?;
        Some(Step { sim: self, is_requests, fired, closed: false })
    }

    fn open(&mut self, time: Time, is_requests: bool) -> Result<Step<'_, M, O>, Error> {
        self.check()?;
        if time < self.now || time > self.next_time() || time >= Time::OVERFLOW {
            let what = "a step must lie between the clock and the next event".to_string();
            return Err(self.error(ErrorKind::BadTime { time, what }));
        }
        self.scratch.signals.set(0);
        self.drive(|root, at| {
            if root.begin(time, at) && !is_requests {
                root.deliver_injected(at);
            }
        });
        self.check()?;
        Ok(Step { sim: self, is_requests, fired: false, closed: false })
    }
}

impl<M: Model, O: Observer> Step<'_, M, O> {
    /// Routes an input of the root.
    pub fn deliver(&mut self, message: Input<M>) {
        self.sim.drive(|root, at| root.deliver(message, at));
    }

    /// Fires what is imminent, or sends the requests. A second call does nothing.
    pub fn fire(&mut self) {
        if !core::mem::replace(&mut self.fired, true) {
            let is_requests = self.is_requests;
            self.sim
                .drive(|root, at| if is_requests { root.send_requests(at) } else { root.fire(at) });
        }
    }

    /// Takes the root's outputs so far. Those of Mealy models come when the step closes.
    pub fn drain_outputs(&mut self) -> impl ExactSizeIterator<Item = (Time, Output<M>)> {
        self.sim.drain_outputs()
    }

    /// Sets the step aside, for a caller that keeps steps of many simulations open. Until
    /// [`Simulation::resume_step`] takes it up again, the simulation refuses every other step.
    ///
    /// ```
    /// # use devs_core::prelude::*;
    /// # struct Sum(u32);
    /// # #[atomic(input(term: u32))]
    /// # impl Atomic for Sum {
    /// #     fn external(&mut self, _: Span, terms: Bag<SumIn>, _: &mut Context<Self>) {
    /// #         for SumIn::Term(term) in terms { self.0 += term }
    /// #     }
    /// # }
    /// let mut sim = Simulation::new(Sum(0));
    /// sim.open_step(Time::from_secs(1))?.suspend();
    /// assert!(sim.step().is_err());
    ///
    /// let mut step = sim.resume_step().unwrap();
    /// step.deliver(SumIn::Term(5));
    /// step.close()?;
    /// assert_eq!(sim.model().0, 5);
    /// # Ok::<(), devs_core::Error>(())
    /// ```
    pub fn suspend(mut self) {
        self.sim.scratch.suspended =
            Some(Suspended { is_requests: self.is_requests, fired: self.fired });
        self.closed = true;
    }

    /// Fires if that has not been done, settles, takes the transitions and restructures.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn close(mut self) -> Result<(), Error> {
        self.complete();
        self.sim.check()
    }

    fn complete(&mut self) {
        if !core::mem::replace(&mut self.closed, true) && self.sim.check().is_ok() {
            self.fire();
            self.sim.drive(|root, at| {
                if root.settle(at) {
                    root.transition(at);
                }
            });
        }
    }
}

impl<M: Model, O: Observer> Drop for Step<'_, M, O> {
    fn drop(&mut self) {
        self.complete();
    }
}

impl<M: Model, O: Observer> fmt::Debug for Step<'_, M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("time", &self.sim.now).finish_non_exhaustive()
    }
}
