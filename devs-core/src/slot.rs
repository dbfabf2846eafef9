//! A value that `output` can move out.

use core::cell::{Ref, RefCell};
use core::fmt;

/// An `Option` that can be taken through `&self`, so that `output` can send a value that is not
/// `Clone`. That is sound because `output` runs exactly once a firing, except in a Mealy model.
///
/// ```
/// # use devs_core::prelude::*;
/// let mut slot = Slot::empty();
/// slot.put(String::from("job"));
/// let shared = &slot;
/// assert_eq!(shared.take().as_deref(), Some("job"));
/// assert!(slot.is_none());
/// ```
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Slot<T>(RefCell<Option<T>>);

impl<T> Slot<T> {
    /// A slot that holds `value`.
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(Some(value)))
    }

    /// A slot that holds nothing.
    pub const fn empty() -> Self {
        Self(RefCell::new(None))
    }

    /// Moves the value out.
    ///
    /// # Panics
    /// While the result of [`get`](Self::get) is still held.
    #[inline]
    pub fn take(&self) -> Option<T> {
        self.0.take()
    }

    /// Stores `value`, and returns what was there.
    #[inline]
    pub fn put(&mut self, value: T) -> Option<T> {
        self.0.get_mut().replace(value)
    }

    /// Looks at the value.
    #[inline]
    pub fn get(&self) -> Option<Ref<'_, T>> {
        Ref::filter_map(self.0.borrow(), Option::as_ref).ok()
    }

    /// The value, to change it in place.
    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.get_mut().as_mut()
    }

    /// Whether the slot holds a value.
    #[inline]
    pub fn is_some(&self) -> bool {
        self.0.borrow().is_some()
    }

    /// Whether the slot holds nothing.
    #[inline]
    pub fn is_none(&self) -> bool {
        !self.is_some()
    }
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<T> From<Option<T>> for Slot<T> {
    fn from(value: Option<T>) -> Self {
        Self(RefCell::new(value))
    }
}

impl<T: fmt::Debug> fmt::Debug for Slot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Slot").field(&self.get()).finish()
    }
}
