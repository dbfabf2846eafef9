//! Running a model.

mod builder;
mod copy;
mod held;
mod inputs;
mod root;
#[cfg(feature = "serde")]
mod snapshot;
mod step;

use alloc::string::ToString;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt;

pub use builder::Builder;
use held::Held;
use inputs::Inputs;
use root::Root;
#[cfg(feature = "serde")]
pub use snapshot::Snapshot;
pub use step::Step;

use crate::env::{At, Env, Scratch, Signal, Watcher};
use crate::error::{Error, ErrorKind};
use crate::model::{Input, Model, Output};
use crate::observer::{Event, Observer};
use crate::path::{Path, RootName};
use crate::run::{Change, Run};
use crate::time::Time;
use crate::visit::Visited;

/// A run of the model `M`, watched by the observer `O`.
///
/// After an error the model can still be inspected, and running on gives the same error again. A
/// panic in a model's own code unwinds through the run, with the component and the time added to
/// its message; the run cannot go on after it.
///
/// The [crate's documentation](crate) has an example.
pub struct Simulation<M: Model, O = ()> {
    root: Held<Root<M>>,
    name: RootName,
    now: Time,
    scratch: Scratch,
    observer: RefCell<O>,
}

impl<O: Observer> Watcher for RefCell<O> {
    fn is_present(&self) -> bool {
        O::PRESENT
    }

    fn event(&self, event: &Event) {
        self.borrow_mut().event(event);
    }

    fn step(&self, time: Time) {
        self.borrow_mut().step(time);
    }

    fn entering(&self, component: &mut Visited) {
        self.borrow_mut().entering(component);
    }

    fn paused(&self, component: &mut Visited) {
        self.borrow_mut().paused(component);
    }

    fn finished(&self, component: &mut Visited) {
        self.borrow_mut().finished(component);
    }
}

impl<M: Model> Simulation<M> {
    /// Starts `model` at time zero, with seed 0. If that fails, the first step returns the error.
    pub fn new(model: M) -> Self {
        Self::builder(model).build()
    }

    /// For a seed, an observer or other limits.
    pub fn builder(model: M) -> Builder<M> {
        Builder::new(model)
    }
}

impl<M: Model, O: Observer> Simulation<M, O> {
    /// Schedules an input. It joins the first ordinary step at `time` that is still to come.
    ///
    /// # Errors
    /// If `time` is past or infinite. The run can go on.
    pub fn inject(&mut self, time: Time, message: Input<M>) -> Result<(), Error> {
        if time < self.now || time >= Time::OVERFLOW {
            let why = if time < self.now { "is in the past" } else { "is past the clock's end" };
            return Err(self.error(ErrorKind::BadTime {
                time,
                what: alloc::format!("the input {message:?} {why}"),
            }));
        }
        self.root.inputs.push(time, message);
        Ok(())
    }

    /// Runs until nothing is left to happen, or a model calls [`stop`](crate::Context::stop).
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn run(&mut self) -> Result<(), Error> {
        self.run_until(Time::INFINITY)
    }

    /// Runs every step at or before `end`, and leaves the clock there. If a model calls
    /// [`stop`](crate::Context::stop), or `end` is infinite, the clock stays at the last step.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn run_until(&mut self, end: Time) -> Result<(), Error> {
        let ran = self.run_steps(end, u64::MAX).map(drop);
        self.catch_up();
        ran
    }

    /// Writes the continuous state of every hybrid model, as of now, into its fields.
    fn catch_up(&mut self) {
        if M::NEEDS.continuous && self.scratch.continuous.get() {
            self.drive(|root, at| root.change(Change::CatchUp, at));
        }
    }

    /// As [`run_until`](Self::run_until), but returns after `most` steps at the latest, with the
    /// clock at the last one. Returns the number of steps taken.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn run_steps(&mut self, end: Time, most: u64) -> Result<u64, Error> {
        self.check()?;
        self.scratch.signals.set(0);
        let taken = self.drive(|root, at| {
            if const { O::EVENTS } {
                root.run(end, most, at)
            } else {
                root.run(end, most, &at.plain())
            }
        });
        self.check()?;
        if taken < most && !self.is_stopped() && end < Time::OVERFLOW && end > self.now {
            (self.now, self.root.steps_at_instant) = (end, 0);
        }
        Ok(taken)
    }

    /// Takes one step and returns its time, or `None` if nothing is left to happen.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn step(&mut self) -> Result<Option<Time>, Error> {
        Ok((self.run_steps(Time::INFINITY, 1)? == 1).then_some(self.now))
    }

    /// The time of the next step; [`Time::INFINITY`] if nothing is left to happen.
    pub fn next_time(&self) -> Time {
        self.root.next_time(self.now)
    }

    /// Whether the next step is one of [requests](crate::Context::request).
    pub fn has_requests(&self) -> bool {
        self.root.run.status().requesting
    }

    /// The clock.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Whether a model called [`stop`](crate::Context::stop) in the last step.
    pub fn is_stopped(&self) -> bool {
        self.scratch.signals.get() & Signal::STOP != 0
    }

    /// Takes the root's outputs so far, in order. They are kept until they are taken.
    pub fn drain_outputs(&mut self) -> impl ExactSizeIterator<Item = (Time, Output<M>)> {
        self.root.outputs.get_mut().drain(..)
    }

    /// The model, in its current state.
    pub fn model(&self) -> &M {
        &self.root.model
    }

    /// Ends the run and returns the model. It does not call [`finish`](Self::finish).
    pub fn into_model(mut self) -> M {
        self.catch_up();
        self.root.into_inner().model
    }

    /// The observer.
    pub fn observer_mut(&mut self) -> &mut O {
        self.observer.get_mut()
    }

    /// Shows every running component to `visitor`, depth first in declaration order.
    pub fn visit(&mut self, visitor: impl FnMut(&mut Visited<'_>)) {
        self.drive(|root, at| root.visit(at, visitor));
    }

    /// Calls `finish` on every atomic model, parked ones included. A second call does nothing, and
    /// the run cannot go on.
    ///
    /// # Errors
    /// If the run has failed, or a model fails now.
    pub fn finish(&mut self) -> Result<(), Error> {
        drop(self.resume_step());
        if !core::mem::replace(&mut self.root.finished, true) {
            self.drive(|root, at| {
                if M::NEEDS.continuous {
                    root.change(Change::CatchUp, at);
                }
                root.change(Change::Finish, at);
            });
        }
        self.scratch.fault.get_mut().clone().map_or(Ok(()), Err)
    }

    /// Whether [`finish`](Self::finish) has been called.
    pub fn is_finished(&self) -> bool {
        self.root.finished
    }

    fn error(&self, kind: ErrorKind) -> Error {
        Error::new(self.now, Path::root(&self.name).to_string(), kind)
    }

    #[inline]
    fn check(&mut self) -> Result<(), Error> {
        match self.scratch.fault.get_mut() {
            Some(error) => Err(error.clone()),
            None if self.root.finished => Err(self.error(ErrorKind::Finished)),
            None if self.scratch.suspended.is_some() => {
                let what = "a suspended step must be closed first".to_string();
                Err(self.error(ErrorKind::BadTime { time: self.now, what }))
            }
            None => Ok(()),
        }
    }

    /// Runs code that calls into the model.
    #[inline]
    fn drive<R>(&mut self, code: impl FnOnce(&mut Root<M>, &At<false>) -> R) -> R {
        let env = Env::new(self.now, &self.scratch, &self.observer, O::EVENTS);
        let at = At { env: &env, path: Path::root(&self.name) };
        let result = naming_panics(&env, || code(&mut self.root, &at));
        self.now = env.now.get();
        result
    }
}

#[cfg(not(feature = "std"))]
#[inline]
fn naming_panics<R>(_: &Env, code: impl FnOnce() -> R) -> R {
    code()
}

#[cfg(feature = "std")]
#[inline]
fn naming_panics<R>(env: &Env, code: impl FnOnce() -> R) -> R {
    use alloc::boxed::Box;
    use alloc::string::String;
    use std::panic;

    #[cold]
    fn rethrow(env: &Env, payload: Box<dyn core::any::Any + Send>) -> ! {
        let text = payload
            .downcast_ref::<&str>()
            .copied()
            .or_else(|| payload.downcast_ref::<String>().map(|text| &**text));
        let culprit = env.scratch.panicked.take();
        let path = culprit.as_ref().map(|(path, _)| path.clone()).unwrap_or_default();
        env.fail(path, ErrorKind::Failed(alloc::format!("panicked: {}", text.unwrap_or_default())));
        match (culprit, text) {
            (Some((path, time)), Some(text)) => panic!("at {time}, in `{path}`: {text}"),
            (Some((path, time)), None) => std::eprintln!("the panic came at {time}, in `{path}`"),
            (None, _) => {}
        }
        panic::resume_unwind(payload)
    }

    panic::catch_unwind(panic::AssertUnwindSafe(code))
        .unwrap_or_else(|payload| rethrow(env, payload))
}

impl<M: Model, O> fmt::Debug for Simulation<M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("model", &M::TABLE.name)
            .field("now", &self.now)
            .finish_non_exhaustive()
    }
}

type Outputs<M> = RefCell<Vec<(Time, Output<M>)>>;
