//! How a task reaches one Mealy model from the root.

use alloc::vec::Vec;
use core::cell::{Cell, Ref, RefCell};
use core::cmp::Ordering;

use crate::path::Path;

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

/// A model's number among those that have an address.
pub type Id = u32;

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
    /// Those that have been added while an errand reads `words`.
    added: RefCell<Vec<u32>>,
    known: Cell<Id>,
    /// How many words have been cleared.
    lapsed: Cell<u64>,
}

impl Addresses {
    /// A new address can be read only after [`merge`](Self::merge).
    #[inline(always)]
    pub fn of(&self, ticket: &Ticket, path: &Path) -> Address {
        if ticket.0.get() > self.lapsed.get() {
            (ticket.0.get() - self.lapsed.get()) as Address
        } else {
            self.add(ticket, *path)
        }
    }

    #[cold]
    fn add(&self, ticket: &Ticket, path: Path) -> Address {
        let added = &mut *self.added.borrow_mut();
        added.push(self.known.replace(self.known.get() + 1));
        let start = added.len();
        added.extend(path.links().filter_map(|link| link.place()));
        added[start..].reverse();
        let address = self.words.borrow().len() + start;
        assert!(address < Address::MAX as usize, "too many Mealy models settle at once");
        ticket.0.set(self.lapsed.get() + address as u64);
        address as Address
    }

    #[inline]
    pub fn merge(&self) {
        let added = &mut *self.added.borrow_mut();
        if !added.is_empty() {
            self.words.borrow_mut().append(added);
        }
    }

    #[inline(always)]
    pub fn words(&self) -> Ref<'_, [u32]> {
        Ref::map(self.words.borrow(), Vec::as_slice)
    }

    pub fn known(&self) -> usize {
        self.known.get() as usize
    }

    #[inline]
    pub fn id(&self, address: Address) -> Id {
        self.words.borrow()[address as usize - 1]
    }

    /// Depth first, in declaration order.
    #[inline(never)]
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
    /// The places that are still to be passed, and whatever follows them.
    pub(super) places: &'a [u32],
    pub task: Task,
}

impl Errand<'_> {
    /// The place of the child that the errand is for, and the errand as that child sees it.
    #[inline(always)]
    pub fn descend(self) -> (usize, Self) {
        (self.places[0] as usize, Self { places: &self.places[1..], ..self })
    }
}
