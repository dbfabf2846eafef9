//! Ownership of a model that may be too deep to drop.

use core::ops::{Deref, DerefMut};

/// What was refused as too deep is leaked, as dropping it could overflow the stack.
pub(super) struct Held<T> {
    value: Option<T>,
    pub is_too_deep: bool,
}

impl<T> Held<T> {
    pub fn new(value: T) -> Self {
        Self { value: Some(value), is_too_deep: false }
    }

    pub fn into_inner(mut self) -> T {
        self.value.take().unwrap_or_else(|| unreachable!())
    }
}

impl<T> Deref for Held<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.value.as_ref().unwrap_or_else(|| unreachable!())
    }
}

impl<T> DerefMut for Held<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().unwrap_or_else(|| unreachable!())
    }
}

impl<T> Drop for Held<T> {
    fn drop(&mut self) {
        if self.is_too_deep {
            core::mem::forget(self.value.take());
        }
    }
}
