//! Whether a type has a trait, as a `const`; and types that hold a check.

use core::marker::PhantomData;

use crate::model::Component;
use crate::run::ends::End;
use crate::structure::{Executive, Managed};

/// `T`, once the check in `PASSED` has been evaluated.
pub type Checked<T, const PASSED: bool> = <Gate<PASSED> as Pass<T>>::Type;

pub struct Gate<const PASSED: bool>;

pub trait Pass<T> {
    type Type;
}

impl<T, const PASSED: bool> Pass<T> for Gate<PASSED> {
    type Type = T;
}

/// Facts about concrete types. An inherent const, where it exists, hides that of [`Otherwise`].
pub struct Facts<A, B = ()>(PhantomData<(A, B)>);

pub trait Otherwise {
    const IS_COMPONENT: bool = false;
    const IS_CLONE: bool = false;
    const IS_PARTIAL_EQ: bool = false;
    const IS_EXECUTIVE: bool = false;
    const ARE_SAME: bool = false;
    const CARRY_THE_SAME: bool = false;
}

impl<A, B> Otherwise for Facts<A, B> {}

impl<A: Component> Facts<A> {
    pub const IS_COMPONENT: bool = true;
}

impl<A: Clone> Facts<A> {
    pub const IS_CLONE: bool = true;
}

impl<A: PartialEq> Facts<A> {
    pub const IS_PARTIAL_EQ: bool = true;
}

impl<A: Executive<N>, N: Managed> Facts<A, N> {
    pub const IS_EXECUTIVE: bool = true;
}

impl<A> Facts<A, A> {
    pub const ARE_SAME: bool = true;
}

impl<A: End, B: End<Payload = A::Payload>> Facts<A, B> {
    pub const CARRY_THE_SAME: bool = true;
}

#[track_caller]
#[inline]
pub const fn require(holds: bool, complaint: &str) -> bool {
    assert!(holds, "{}", complaint);
    true
}
