//! The inputs of one transition, and where they wait for it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::iter::FusedIterator;
use core::{fmt, mem, slice};

/// The messages that reach a model in one step. Iterating yields them by value.
///
/// Injected inputs come first; then the order is by sender, depth first in declaration order,
/// with Mealy senders after the others.
pub struct Bag<'a, T> {
    first: Option<T>,
    /// Turned round when `first` is taken, so that taking the next one is a `pop`.
    rest: Option<&'a mut Vec<T>>,
}

impl<'a, T> Bag<'a, T> {
    #[inline(always)]
    pub(crate) fn empty() -> Self {
        Self { first: None, rest: None }
    }

    /// What is not taken stays in `messages`.
    #[inline(always)]
    pub(crate) fn of(messages: &'a mut Vec<T>) -> Self {
        messages.reverse();
        Self { first: None, rest: Some(messages) }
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
    pub fn iter(&self) -> BagIter<'_, T> {
        let rest = self.rest.as_ref().map_or(&[][..], |rest| rest);
        BagIter { first: self.first.as_ref(), rest: rest.iter(), is_turned: self.first.is_none() }
    }
}

impl<T> Iterator for Bag<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let Some(first) = self.first.take() else { return self.rest.as_mut()?.pop() };
        if let Some(rest) = &mut self.rest {
            rest.reverse();
        }
        Some(first)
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
    type IntoIter = BagIter<'b, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for Bag<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// The messages of a [`Bag`], by reference.
#[derive(Debug)]
pub struct BagIter<'a, T> {
    first: Option<&'a T>,
    rest: slice::Iter<'a, T>,
    is_turned: bool,
}

impl<T> Clone for BagIter<'_, T> {
    fn clone(&self) -> Self {
        Self { rest: self.rest.clone(), ..*self }
    }
}

impl<'a, T> Iterator for BagIter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.first
            .take()
            .or_else(|| if self.is_turned { self.rest.next_back() } else { self.rest.next() })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::from(self.first.is_some()) + self.rest.len();
        (len, Some(len))
    }
}

impl<T> DoubleEndedIterator for BagIter<'_, T> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let last = if self.is_turned { self.rest.next() } else { self.rest.next_back() };
        last.or_else(|| self.first.take())
    }
}

impl<T> ExactSizeIterator for BagIter<'_, T> {}

impl<T> FusedIterator for BagIter<'_, T> {}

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
        match self.rest.take() {
            Some(mut rest) if rest.len() < rest.capacity() => {
                rest.push(message);
                // Nothing came in meanwhile, so there is nothing to drop.
                mem::forget(self.rest.replace(Some(rest)));
            }
            full => self.grow_and_push(full, message),
        }
    }

    #[cold]
    #[expect(clippy::box_collection)]
    fn grow_and_push(&self, rest: Option<Box<Vec<T>>>, message: T) {
        let mut rest = rest.unwrap_or_default();
        rest.push(message);
        self.rest.set(Some(rest));
    }

    #[inline(always)]
    pub fn bag(&mut self, several: bool) -> Bag<'_, T> {
        let rest = if several { self.rest.get_mut().as_deref_mut() } else { None };
        Bag { first: self.first.take(), rest }
    }

    /// Drops what the model left in a bag of several.
    #[inline]
    pub fn clear(&mut self) {
        if let Some(rest) = self.rest.get_mut() {
            rest.clear();
        }
    }
}
