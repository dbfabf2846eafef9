//! The run state: a second tree, of the same shape as the user's model.
//!
//! While messages are routed both trees are shared, so a coupling can read any component and a
//! message can be pushed straight into its receiver's inbox. Transitions borrow both mutably.

pub mod atomic;
pub mod choice;
mod env;

pub mod formalism;
pub mod leaf;
pub mod mealy;
pub mod members;
pub mod network;
pub mod plan;
pub(crate) mod prefetch;
mod queue;
pub mod route;
pub mod schedule;
pub mod settle;
mod tape;
pub mod wrappers;

pub(crate) use env::Suspended;
pub use env::{At, Env, Phase, Scratch, Signal, Watcher};
pub use tape::Tape;

use crate::key::Key;
use crate::model::{Component, Input, Output};
use crate::time::Time;
use crate::visit::Visited;

/// What the simulator keeps for a component `C`, and that component's part in a step.
///
/// `PLAIN` says that no observer watches and no Mealy model is settling.
pub trait Run<C: Component>: Default {
    fn status(&self) -> Status;

    /// Rules 2 and 3: sends what `cause` asks for, and routes it. What leaves `model` goes to `out`.
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &C,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn(C::Index, Output<C>),
    );

    /// Whether the component is known to take part in this step already.
    #[inline(always)]
    fn is_awake(&self) -> bool {
        false
    }

    /// Rule 3: routes a message that comes from outside.
    fn deliver<const PLAIN: bool>(
        &self,
        model: &C,
        index: C::Index,
        message: Input<C>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember>;

    /// `deliver` for many messages in a row.
    #[inline(always)]
    fn inlet<const PLAIN: bool>(
        &self,
        model: &C,
        at: &At<PLAIN>,
    ) -> impl Fn(C::Index, Input<C>) -> Result<(), NoMember> {
        move |index, message| self.deliver(model, index, message, at)
    }

    /// Rules 5 and 6. Returns false if there was nothing to do.
    fn transition<const PLAIN: bool>(&mut self, model: &mut C, at: &At<PLAIN>) -> bool;

    /// Applies `change` to the component and all that is in it.
    fn change(&mut self, model: &mut C, change: Change, at: &At<false>);
}

/// What a parent must know of a component between steps.
#[derive(Clone, Copy)]
pub struct Status {
    pub next: Time,
    pub requesting: bool,
}

impl Status {
    pub const IDLE: Self = Self { next: Time::INFINITY, requesting: false };
}

/// An index that names no member.
pub enum NoMember {
    Index { index: usize, len: usize },
    Key(Key),
}

/// What happens to a component outside the ordinary step.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    Start {
        seed: u64,
    },
    /// Stops the clock.
    Pause,
    Resume,
    Finish,
    /// Gives a clone random streams of its own.
    Reseed {
        seed: u64,
    },
    /// Writes continuous state, as of now, into the model.
    CatchUp,
    /// Reads an atomic model's time advance again.
    Reschedule,
    /// Takes a variable component into the current state.
    Enter {
        state: &'static str,
    },
    /// Takes a variable component out of the current state.
    Leave {
        park: bool,
    },
    Visit(&'a dyn Fn(&mut Visited)),
    Tape(&'a Tape<'a>),
}

impl Change<'_> {
    /// The same change, one level down.
    #[inline]
    pub(crate) fn branch(self, branch: u64) -> Self {
        match self {
            Self::Start { seed } => Self::Start { seed: crate::random::derive(seed, branch) },
            Self::Reseed { seed } => Self::Reseed { seed: crate::random::derive(seed, branch) },
            other => other,
        }
    }
}

/// Why a component is asked to send. A type, so that each cause has code of its own.
pub trait Cause: Copy {
    const KIND: CauseKind;

    fn errand(&self) -> settle::Errand<'_> {
        unreachable!("only a settling step has an errand")
    }

    /// The place of the child that the errand is for, and the errand as that child sees it.
    fn descend(self) -> (usize, Self) {
        unreachable!("only a settling step has an errand")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CauseKind {
    Fire,
    /// Imminent but not selected: only `after` transitions fall due.
    Timers,
    Requests,
    Settle,
}

impl CauseKind {
    pub(crate) const fn concerns(self, needs: Needs) -> bool {
        match self {
            Self::Fire => true,
            Self::Timers => needs.timers,
            Self::Requests => needs.requests,
            Self::Settle => needs.mealy,
        }
    }

    /// Whether a component with this status is asked at `now`.
    #[inline(always)]
    pub(crate) fn applies(self, status: Status, now: Time) -> bool {
        match self {
            Self::Fire | Self::Timers => status.next == now,
            Self::Requests => status.requesting,
            Self::Settle => true,
        }
    }
}

macro_rules! causes {
    ($($name:ident $kind:ident),*) => {$(
        #[derive(Clone, Copy)]
        pub struct $name;

        impl Cause for $name {
            const KIND: CauseKind = CauseKind::$kind;
        }
    )*};
}

causes!(Fire Fire, Timers Timers, SendRequests Requests);

/// What a component may contain. What it does not contain costs nothing.
#[derive(Clone, Copy)]
pub struct Needs {
    pub mealy: bool,
    pub requests: bool,
    pub timers: bool,
    pub continuous: bool,
    /// The cost of compiling its networks into its parent. Each level optimises those below it
    /// again, so a network counts double for each level that it lies down.
    pub bulk: u32,
}

impl Needs {
    pub const NONE: Self =
        Self { mealy: false, requests: false, timers: false, continuous: false, bulk: 0 };
    /// For what lies behind a `Box`, where asking would be a cycle of consts.
    pub const ALL: Self =
        Self { mealy: true, requests: true, timers: true, continuous: true, bulk: 0 };

    /// Whether a network is worth a call, and an indirect one for each output: see `network::exit`.
    pub const fn is_compiled_once(self) -> bool {
        cfg!(debug_assertions) || self.bulk > 100
    }

    pub const fn any(mut parts: &[Self]) -> Self {
        let mut all = Self::NONE;
        while let [part, rest @ ..] = parts {
            all.mealy |= part.mealy;
            all.requests |= part.requests;
            all.timers |= part.timers;
            all.continuous |= part.continuous;
            all.bulk += if part.is_compiled_once() { 0 } else { 2 * part.bulk };
            parts = rest;
        }
        all
    }
}

/// An operation on a component whose type only generated code knows.
pub trait Write {
    type Out;

    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> Self::Out;
}

/// Rules 5 and 6, as a [`Write`].
pub(crate) struct Transition<'a, const PLAIN: bool>(pub &'a At<'a, PLAIN>);

impl<const PLAIN: bool> Write for Transition<'_, PLAIN> {
    type Out = (bool, Status);

    #[inline(always)]
    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> Self::Out {
        (run.transition(model, self.0), run.status())
    }
}

/// A [`Change`], as a [`Write`].
pub(crate) struct Apply<'a>(pub Change<'a>, pub &'a At<'a, false>);

impl Write for Apply<'_> {
    type Out = Status;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> Status {
        run.change(model, self.0, self.1);
        run.status()
    }
}

/// Whether a run state has a field: [`Yes`] or [`No`].
pub trait Flag {
    type Field<T: Default>: Default;

    /// Code behind `if const { SET }` is not even compiled for a model without the field.
    const SET: bool;

    fn get<T: Default>(field: &Self::Field<T>) -> Option<&T>;
    fn get_mut<T: Default>(field: &mut Self::Field<T>) -> Option<&mut T>;
}

pub struct Yes;
pub struct No;

impl Flag for Yes {
    type Field<T: Default> = T;

    const SET: bool = true;

    #[inline(always)]
    fn get<T: Default>(field: &T) -> Option<&T> {
        Some(field)
    }

    #[inline(always)]
    fn get_mut<T: Default>(field: &mut T) -> Option<&mut T> {
        Some(field)
    }
}

impl Flag for No {
    type Field<T: Default> = ();

    const SET: bool = false;

    #[inline(always)]
    fn get<T: Default>((): &()) -> Option<&T> {
        None
    }

    #[inline(always)]
    fn get_mut<T: Default>((): &mut ()) -> Option<&mut T> {
        None
    }
}
