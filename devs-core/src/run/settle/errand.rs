//! How a task reaches one Mealy model from the root.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::cmp::Ordering;

use super::graph::Id;
use crate::path::Path;
use crate::run::{Cause, CauseKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    /// Compute the outputs for the first time in this step, and offer them.
    Begin,
    Evaluate,
    /// Evaluate, and offer the outputs if they have changed.
    Renew,
    Send,
    Name,
}

/// Where a model's places begin in [`Addresses`].
pub type Address = u32;

/// What a Mealy model keeps to find its address again. It lapses when the addresses are cleared.
#[derive(Default)]
pub struct Ticket(Cell<u64>);

/// For each known model its number, then the places on its path from the root down. No address
/// needs a length, as none is the beginning of another.
#[derive(Default)]
pub(super) struct Addresses {
    words: RefCell<Vec<u32>>,
    known: Cell<Id>,
    /// How many words have been cleared.
    lapsed: Cell<u64>,
}

impl Addresses {
    #[inline(always)]
    pub fn find(&self, ticket: &Ticket, path: &Path) -> Address {
        if ticket.0.get() <= self.lapsed.get() {
            self.add(ticket, *path);
        }
        (ticket.0.get() - self.lapsed.get()) as Address
    }

    #[cold]
    fn add(&self, ticket: &Ticket, path: Path) {
        let words = &mut *self.words.borrow_mut();
        words.push(self.known.replace(self.known.get() + 1));
        let start = words.len();
        words.extend(path.links().filter_map(|link| link.place()));
        words[start..].reverse();
        assert!(words.len() < Address::MAX as usize / 2, "too many Mealy models settle at once");
        ticket.0.set(self.lapsed.get() + start as u64);
    }

    pub fn known(&self) -> usize {
        self.known.get() as usize
    }

    pub fn id(&self, address: Address) -> Id {
        self.words.borrow()[address as usize - 1]
    }

    /// Depth first, in declaration order.
    pub fn compare(&self, a: Address, b: Address) -> Ordering {
        let words = self.words.borrow();
        if a == b { Ordering::Equal } else { words[a as usize..].iter().cmp(&words[b as usize..]) }
    }

    pub fn clear(&self) {
        let words = &mut *self.words.borrow_mut();
        self.lapsed.update(|lapsed| lapsed + words.len() as u64);
        self.known.set(0);
        words.clear();
    }
}

/// A task for the one model at an address.
#[derive(Clone, Copy)]
pub struct Errand<'a> {
    pub(super) addresses: &'a Addresses,
    pub(super) address: usize,
    pub task: Task,
}

impl Cause for Errand<'_> {
    const KIND: CauseKind = CauseKind::Settle;

    #[inline(always)]
    fn errand(&self) -> Errand<'_> {
        *self
    }

    #[inline(always)]
    fn descend(self) -> (usize, Self) {
        let place = self.addresses.words.borrow_mut()[self.address];
        (place as usize, Self { address: self.address + 1, ..self })
    }
}
