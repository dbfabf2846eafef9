//! What a component's run state does for its parent.

use super::{Component, Input, Output};
use crate::env::At;
use crate::key::Key;
use crate::settle::Errand;
use crate::tape::Tape;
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

    fn errand(&self) -> Errand<'_> {
        unreachable!("only a settling step has an errand")
    }

    /// The place of the child that the errand is for, and the errand as that child sees it.
    fn descend(self) -> (usize, Self) {
        unreachable!("only a settling step has an errand")
    }
}

impl Cause for Errand<'_> {
    const KIND: CauseKind = CauseKind::Settle;

    #[inline(always)]
    fn errand(&self) -> Errand<'_> {
        *self
    }

    #[inline(always)]
    fn descend(self) -> (usize, Self) {
        Errand::descend(self)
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
