//! A component that exists in some structure states only.

use core::fmt;
use core::ops::Deref;

use crate::env::At;
use crate::error::ErrorKind;
use crate::flow::Flow;
use crate::model::{Component, Input, Output};
use crate::observer::EventKind;
use crate::random::derive;
use crate::run::members::finish;
use crate::run::{Cause, Change, Needs, NoMember, Run, Status};
use crate::table::{ModelInfo, Shape};

/// A component in the `variable` section of [`structure_states!`](crate::structure_states).
///
/// In a coupling, `self.name` dereferences to the component, and panics while that is absent.
#[derive(Clone, PartialEq)]
pub struct Variable<C> {
    pub(crate) model: Option<C>,
    pub(crate) presence: Presence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    /// Not started: there is no model, or one that waits to enter.
    Outside,
    Running,
    Parked,
}

impl<C> Variable<C> {
    #[doc(hidden)]
    pub const fn absent() -> Self {
        Self { model: None, presence: Presence::Outside }
    }

    #[doc(hidden)]
    pub const fn present(model: C) -> Self {
        Self { model: Some(model), presence: Presence::Running }
    }

    #[doc(hidden)]
    pub const fn waiting(model: C) -> Self {
        Self { model: Some(model), presence: Presence::Outside }
    }

    #[doc(hidden)]
    pub const fn is_unbuilt(this: &Self) -> bool {
        this.model.is_none()
    }

    /// The component, unless it is absent or parked. Not a method, so as not to hide the component's own.
    #[inline(always)]
    pub fn running(this: &Self) -> Option<&C> {
        this.model.as_ref().filter(|_| this.presence == Presence::Running)
    }
}

impl<C> Deref for Variable<C> {
    type Target = C;

    #[track_caller]
    fn deref(&self) -> &C {
        self.model.as_ref().expect("this variable component is absent in the current state")
    }
}

impl<C: fmt::Debug> fmt::Debug for Variable<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.model, self.presence) {
            (Some(model), Presence::Running) => model.fmt(f),
            (Some(model), Presence::Parked) => f.debug_tuple("Parked").field(model).finish(),
            _ => f.write_str("Absent"),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<C: Component> Component for Variable<C> {
    type Interface = C::Interface;
    type Index = C::Index;
    type Run = VariableRun<C>;

    const TABLE: &'static ModelInfo = C::TABLE;
    const SHAPE: Shape = C::SHAPE;
    const NEEDS: Needs = C::NEEDS;
    const FLOW: &'static Flow = C::FLOW;

    #[inline]
    fn places(&self) -> usize {
        self.model.as_ref().map_or(0, C::places)
    }

    #[inline]
    fn index_at(&self, place: usize) -> Option<C::Index> {
        self.model.as_ref()?.index_at(place)
    }
}

/// The inner run state is idle while the component is not running, and keeps its buffers.
#[doc(hidden)]
pub struct VariableRun<C: Component> {
    pub(crate) inner: C::Run,
    seed: u64,
    starts: u64,
}

impl<C: Component> Default for VariableRun<C> {
    fn default() -> Self {
        Self { inner: C::Run::default(), seed: 0, starts: 0 }
    }
}

impl<C: Component> VariableRun<C> {
    fn start(&mut self, model: &mut C, at: &At<false>) {
        self.starts = self.starts.wrapping_add(1);
        at.report(|| EventKind::Started);
        self.inner.change(model, Change::Start { seed: derive(self.seed, self.starts) }, at);
    }

    /// Ends the component, running or parked, and gives it away.
    pub(crate) fn remove(&mut self, variable: &mut Variable<C>, at: &At<false>) -> Option<C> {
        match (&mut variable.model, variable.presence) {
            (Some(model), Presence::Running) => finish(model, &mut self.inner, at),
            (Some(model), Presence::Parked) => {
                self.inner.change(model, Change::Finish, at);
                at.report(|| EventKind::Finished);
            }
            _ => {}
        }
        variable.presence = Presence::Outside;
        variable.model.take()
    }
}

impl<C: Component> Run<Variable<C>> for VariableRun<C> {
    #[inline(always)]
    fn status(&self) -> Status {
        self.inner.status()
    }

    #[inline(always)]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        variable: &Variable<C>,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn(C::Index, Output<C>),
    ) {
        if let Some(model) = &variable.model {
            self.inner.emit(model, cause, at, out);
        }
    }

    #[inline(always)]
    fn deliver<const PLAIN: bool>(
        &self,
        variable: &Variable<C>,
        index: C::Index,
        message: Input<C>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        self.inner.deliver(variable, index, message, at)
    }

    #[inline(always)]
    fn transition<const PLAIN: bool>(
        &mut self,
        variable: &mut Variable<C>,
        at: &At<PLAIN>,
    ) -> bool {
        variable.model.as_mut().is_some_and(|model| self.inner.transition(model, at))
    }

    fn change(&mut self, variable: &mut Variable<C>, change: Change, at: &At<false>) {
        match change {
            Change::Start { seed } => (self.seed, self.starts) = (seed, 0),
            Change::Reseed { seed } => self.seed = seed,
            Change::Tape(tape) => {
                tape.word(&mut self.seed);
                tape.word(&mut self.starts);
                if tape.is_in_state.get() != (variable.presence == Presence::Running) {
                    tape.reject();
                }
            }
            _ => {}
        }
        let Some(model) = &mut variable.model else {
            if let Change::Enter { state } = change {
                at.fail(ErrorKind::NotBuilt { state });
            }
            return;
        };
        match (change, variable.presence) {
            (Change::Start { .. }, Presence::Running)
            | (Change::Enter { .. }, Presence::Outside) => {
                variable.presence = Presence::Running;
                self.start(model, at);
            }
            // It was parked in another run, whose clock is gone.
            (Change::Start { .. }, _) => variable.presence = Presence::Outside,
            (Change::Enter { .. }, Presence::Parked) => {
                variable.presence = Presence::Running;
                at.report(|| EventKind::Resumed);
                self.inner.change(model, Change::Resume, at);
            }
            (Change::Leave { park: true }, Presence::Running) => {
                variable.presence = Presence::Parked;
                self.inner.change(model, Change::Pause, at);
                at.report(|| EventKind::Parked);
            }
            (Change::Leave { .. }, Presence::Running) => drop(self.remove(variable, at)),
            (Change::Enter { .. }, _) | (_, Presence::Outside) => {}
            (Change::Tape(tape), Presence::Parked) => {
                self.inner.change(model, change, at);
                if self.inner.status().next.is_finite() {
                    tape.reject();
                }
            }
            (_, Presence::Running) | (Change::Finish | Change::Reseed { .. }, Presence::Parked) => {
                self.inner.change(model, change, at);
            }
            (_, Presence::Parked) => {}
        }
    }
}
