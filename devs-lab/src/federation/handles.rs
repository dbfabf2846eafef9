//! Typed names for the parts of a federation.

use std::fmt;
use std::marker::PhantomData;

/// Names a federate whose model is an `M`.
pub struct Federate<M> {
    pub(super) federation: u64,
    pub(super) index: usize,
    pub(super) model: PhantomData<fn() -> M>,
}

/// Names a value that [`Federation::readout`](super::Federation::readout) takes from a final state.
pub struct Readout<T> {
    pub(super) federate: Federate<()>,
    pub(super) index: usize,
    pub(super) value: PhantomData<fn() -> T>,
}

impl<M> Federate<M> {
    /// Its number in the federation that has this id.
    #[track_caller]
    pub(super) fn index_in(self, federation: u64) -> usize {
        assert!(self.federation == federation, "this federate belongs to another federation");
        self.index
    }
}

/// Deriving these would ask the same of the parameter.
macro_rules! handles {
    ($($name:ident),*) => {$(
        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T> Copy for $name<T> {}

        impl<T> fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.index).finish()
            }
        }
    )*};
}

handles!(Federate, Readout);
