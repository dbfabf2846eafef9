//! The ports at the ends of couplings as types, and the values that pass between them.

use core::marker::PhantomData;

/// A port enum has the port whose name has this hash.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no port of this name",
    label = "no such port"
)]
pub trait Port<const ID: u64>: Sized {
    type Payload;

    fn wrap(value: Self::Payload) -> Self;
    fn take(self) -> Result<Self::Payload, Self>;
}

/// Names a type in a bound, where it may be private, and not in an associated type.
pub trait Is {
    type Same;

    fn into_same(self) -> Self::Same;
    fn from_same(same: Self::Same) -> Self;
}

impl<T> Is for T {
    type Same = T;

    #[inline(always)]
    fn into_same(self) -> T {
        self
    }

    #[inline(always)]
    fn from_same(same: T) -> T {
        same
    }
}

/// The port `ID` of the enum `M`, on a component with the index type `I`.
pub struct PortOf<M, I, const ID: u64>(PhantomData<(M, I)>);

/// One end of a coupling.
#[diagnostic::on_unimplemented(message = "this component has no such port", label = "no such port")]
pub trait End {
    type Message;
    type Index;
    type Payload;

    fn wrap(value: Self::Payload) -> Self::Message;
    fn take(message: Self::Message) -> Result<Self::Payload, Self::Message>;
}

impl<M: Port<ID>, I, const ID: u64> End for PortOf<M, I, ID> {
    type Message = M;
    type Index = I;
    type Payload = M::Payload;

    #[inline(always)]
    fn wrap(value: M::Payload) -> M {
        M::wrap(value)
    }

    #[inline(always)]
    fn take(message: M) -> Result<M::Payload, M> {
        message.take()
    }
}

/// For a port that nothing observes.
#[inline(always)]
pub fn unobserved<I, T>(_: I, value: T) -> T {
    value
}

/// A binding, for a translation that may or may not consume it while others still need the message.
pub struct Spare<'a, T>(pub &'a T);

impl<T: Clone> Spare<'_, T> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0.clone()
    }
}

/// What [`Spare::get`] means for a type that is not `Clone`.
pub trait Lend<'a, T> {
    fn get(self) -> &'a T;
}

impl<'a, T> Lend<'a, T> for Spare<'a, T> {
    #[inline(always)]
    fn get(self) -> &'a T {
        self.0
    }
}
