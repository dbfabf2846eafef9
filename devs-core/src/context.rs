//! What a transition can ask of the simulator.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use crate::env::{At, Signal};
use crate::error::ErrorKind;
use crate::model::{Model, Output};
use crate::path::Link;
use crate::random::RandomStream;
use crate::time::Time;

/// What a transition of the atomic model `M` can ask of the simulator.
pub struct Context<'a, M: Model> {
    pub(crate) at: At<'a, false>,
    pub(crate) now: Time,
    pub(crate) stream: Option<&'a mut RandomStream>,
    pub(crate) requests: Option<&'a mut Vec<Output<M>>>,
}

#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` calls `rng`, but has no random stream",
    label = "needs the flag `random`",
    note = "add it to the attribute: `#[atomic(…, random)]`"
)]
pub trait Random {}

#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` calls `request`, but does not declare that it makes requests",
    label = "needs the flag `requests`",
    note = "add it to the attribute: `#[atomic(…, requests)]`"
)]
pub trait Requests {}

impl<M: Model> Context<'_, M> {
    /// The current time.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// Ends the run after this step, with an [`Error`](crate::Error) that gives the time, this
    /// component and `reason`.
    #[cold]
    pub fn fail(&mut self, reason: impl fmt::Display) {
        self.at.fail(ErrorKind::Failed(reason.to_string()));
    }

    /// Returns from the run after this step. It can be run on. While the simulation is built there is
    /// no run to return from, and only [`is_stopped`](crate::Simulation::is_stopped) tells of it.
    #[inline]
    pub fn stop(&mut self) {
        self.at.env.raise(Signal::STOP);
    }

    /// Removes the nearest enclosing pool member, which may be this model, after this step's
    /// transitions. Outside a pool it ends the run with an error.
    #[inline]
    pub fn retire(&mut self) {
        if self.at.path.links().any(|link| matches!(link, Link::Key(_))) {
            self.at.env.retiring.set(true);
        } else {
            self.at.fail(ErrorKind::RetiredOutsidePool);
        }
    }

    /// Sends `message` in a step of its own, before any other at this instant, so that the
    /// structure that it asks for is in place before the next ordinary output.
    ///
    /// Needs `#[atomic(…, requests)]`.
    #[inline]
    pub fn request(&mut self, message: Output<M>)
    where
        M: Requests,
    {
        let Some(requests) = &mut self.requests else { unreachable!("the flag gives both") };
        requests.push(message);
    }

    /// This component's own random stream. It follows from the run's seed, the component's path
    /// and how often that path has been started.
    ///
    /// Needs `#[atomic(…, random)]`.
    #[inline]
    pub fn rng(&mut self) -> &mut RandomStream
    where
        M: Random,
    {
        let Some(stream) = &mut self.stream else { unreachable!("the flag gives both") };
        stream
    }
}

impl<M: Model> fmt::Debug for Context<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("now", &self.now)
            .field("path", &self.at.path)
            .finish_non_exhaustive()
    }
}
