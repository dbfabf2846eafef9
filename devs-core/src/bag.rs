//! The inputs of one transition, and where they wait for it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell, RefCell};
use core::iter::{Chain, FusedIterator, Rev};
use core::{fmt, option, slice};

/// The messages that reach a model in one step. Iterating yields them by value.
///
/// Injected inputs come first; then the order is by sender, depth first in declaration order,
/// with Mealy senders after the others.
pub struct Bag<'a, T> {
    first: Option<T>,
    /// Last message first, so that taking the next one is a `pop`.
    rest: Option<&'a mut Vec<T>>,
}

impl<'a, T> Bag<'a, T> {
    #[inline(always)]
    pub(crate) fn new(first: Option<T>, mut rest: Option<&'a mut Vec<T>>) -> Self {
        if let Some(rest) = &mut rest {
            rest.reverse();
        }
        Self { first, rest }
    }

    /// The number of messages not yet taken.
    #[inline]
    pub fn len(&self) -> usize {
        usize::from(self.first.is_some()) + self.rest.as_ref().map_or(0, |rest| rest.len())
    }

    /// Whether no message is left. Only a Mealy model gets an empty bag.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Looks at the messages without taking them.
    #[inline]
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        let rest = self.rest.as_ref().map_or(&[][..], |rest| rest);
        self.first.iter().chain(rest.iter().rev())
    }
}

impl<T> Iterator for Bag<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.first.take() {
            None => self.rest.as_mut()?.pop(),
            first => first,
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

impl<T> ExactSizeIterator for Bag<'_, T> {}

impl<T> FusedIterator for Bag<'_, T> {}

impl<'b, T> IntoIterator for &'b Bag<'_, T> {
    type Item = &'b T;
    type IntoIter = Chain<option::Iter<'b, T>, Rev<slice::Iter<'b, T>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for Bag<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// Holds the first message inline, and keeps the room that further ones needed.
pub(crate) struct Inbox<T> {
    first: Cell<Option<T>>,
    /// Boxed, as most components never need it.
    rest: OnceCell<Box<RefCell<Vec<T>>>>,
}

impl<T> Default for Inbox<T> {
    #[inline]
    fn default() -> Self {
        Self { first: Cell::new(None), rest: OnceCell::new() }
    }
}

impl<T> Inbox<T> {
    #[inline(always)]
    pub fn push_first(&self, message: T) {
        self.first.set(Some(message));
    }

    #[inline]
    pub fn push_further(&self, message: T) {
        self.rest.get_or_init(Box::default).borrow_mut().push(message);
    }

    #[inline(always)]
    pub fn bag(&mut self, several: bool) -> Bag<'_, T> {
        let rest = if several { self.rest.get_mut().map(|rest| rest.get_mut()) } else { None };
        Bag::new(self.first.take(), rest)
    }

    /// Drops what the model left in a bag of several.
    #[inline]
    pub fn clear(&mut self) {
        if let Some(rest) = self.rest.get_mut() {
            rest.get_mut().clear();
        }
    }
}
