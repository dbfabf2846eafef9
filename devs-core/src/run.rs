//! The run state: a second tree, of the same shape as the user's model.
//!
//! While messages are routed both trees are shared, so a coupling can read any component and a
//! message can be pushed straight into its receiver's inbox. Transitions borrow both mutably.

pub mod atomic;
pub mod choice;
pub mod ends;
pub mod formalism;
pub mod leaf;
pub mod mealy;
pub mod members;
pub mod network;
pub mod plan;
pub(crate) mod prefetch;
mod queue;

pub mod schedule;

pub mod wrappers;

use core::marker::PhantomData;

pub use crate::env::At;
use crate::model::Component;
pub use crate::model::protocol::{Cause, CauseKind, Change, Needs, NoMember, Run, Status};
use crate::time::Time;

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

/// An operation on a component whose type only generated code knows.
pub trait Write {
    type Out;

    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> Self::Out;
}

/// Rules 5 and 6, as a [`Write`].
pub(crate) struct Transition<'a, const PLAIN: bool>(pub &'a At<'a, PLAIN>);

impl<const PLAIN: bool> Write for Transition<'_, PLAIN> {
    /// Whether there was anything to do, the next time as it was, and the new status.
    type Out = (bool, Time, Status);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> Self::Out {
        let before = run.status().next;
        (run.transition(model, self.0), before, run.status())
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

/// An operation that, if `F` is set, is compiled once for each type of component and not for each
/// component.
pub(crate) struct PerType<O, F>(O, PhantomData<F>);

impl<O, F> PerType<O, F> {
    #[inline(always)]
    pub fn new(op: O) -> Self {
        Self(op, PhantomData)
    }
}

impl<O: Write, F: Flag> Write for PerType<O, F> {
    type Out = O::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<C: Component>(self, model: &mut C, run: &mut C::Run) -> O::Out {
        #[inline(never)]
        fn call<O: Write, C: Component>(op: O, model: &mut C, run: &mut C::Run) -> O::Out {
            op.apply(model, run)
        }
        if const { F::SET } { call(self.0, model, run) } else { self.0.apply(model, run) }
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
