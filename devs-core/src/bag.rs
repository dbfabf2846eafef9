//! The inputs of one transition, and where they wait for it.

use alloc::boxed::Box;
use alloc::vec::{Drain, Vec};
use core::cell::Cell;
use core::iter::{Chain, FusedIterator};
use core::{fmt, mem, option, slice};

/// The messages that reach a model in one step. Iterating yields them by value.
///
/// Injected inputs come first; then the order is by sender, depth first in declaration order,
/// with Mealy senders after the others.
pub struct Bag<'a, T> {
    first: Option<T>,
    rest: Option<Drain<'a, T>>,
}

impl<'a, T> Bag<'a, T> {
    #[inline(always)]
    pub(crate) fn new(first: Option<T>, rest: Option<&'a mut Vec<T>>) -> Self {
        Self { first, rest: rest.map(|rest| rest.drain(..)) }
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
        let rest = self.rest.as_ref().map_or(&[][..], Drain::as_slice);
        self.first.iter().chain(rest)
    }
}

impl<T> Iterator for Bag<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.first.take() {
            None => self.rest.as_mut()?.next(),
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
    type IntoIter = Chain<option::Iter<'b, T>, slice::Iter<'b, T>>;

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
    #[expect(clippy::box_collection)]
    rest: Cell<Option<Box<Vec<T>>>>,
}

impl<T> Default for Inbox<T> {
    #[inline]
    fn default() -> Self {
        Self { first: Cell::new(None), rest: Cell::new(None) }
    }
}

impl<T> Inbox<T> {
    #[inline(always)]
    pub fn push_first(&self, message: T) {
        self.first.set(Some(message));
    }

    #[inline(always)]
    pub fn push_further(&self, message: T) {
        let mut rest = self.rest.take().unwrap_or_default();
        rest.push(message);
        // Nothing came in meanwhile, so there is nothing to drop.
        mem::forget(self.rest.replace(Some(rest)));
    }

    #[inline(always)]
    pub fn bag(&mut self, several: bool) -> Bag<'_, T> {
        let rest = if several { self.rest.get_mut().as_deref_mut() } else { None };
        Bag::new(self.first.take(), rest)
    }
}
