//! The log of a step's offers, and the start of settling, which needs nothing else.
//!
//! As long as each offer goes to a model whose first round is the next, the log is also the list
//! of whom to ask: each is evaluated once, and offers at once. So it is in chains, trees and layers.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::errand::Address;
use super::graph::Stamp;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Means nothing in an enrolment.
    pub sender: Address,
    pub receiver: Address,
    /// The receiver had nothing else so far.
    pub is_first: bool,
}

#[derive(Default)]
pub(super) struct Relay {
    /// The models of the first round, then the offers.
    pub log: RefCell<Vec<Entry>>,
    pub enrolled: Cell<usize>,
    /// The entries before this have been followed.
    pub followed: Cell<usize>,
    /// Where the entries of the next round begin.
    pub round_end: Cell<usize>,

    /// An offer has gone to a model of this round or an earlier one.
    pub is_broken: Cell<bool>,
}

impl Relay {
    #[inline(always)]
    pub fn note(&self, entry: Entry) -> Stamp {
        let log = &mut *self.log.borrow_mut();
        log.push(entry);
        log.len() - 1
    }

    /// The next model to ask, if its address is below `known`.
    #[inline(always)]
    pub fn follow(&self, known: usize) -> Option<Address> {
        let log = self.log.borrow_mut();
        while !self.is_broken.get() {
            let at = self.followed.get();
            let entry = log.get(at).filter(|entry| (entry.receiver as usize) < known)?;
            if at == self.round_end.get() {
                self.round_end.set(log.len());
            }
            self.followed.set(at + 1);
            if entry.is_first {
                return Some(entry.receiver);
            }
        }
        None
    }

    /// Forgets this step, and returns how many entries were followed.
    pub fn clear(&self) -> usize {
        self.log.borrow_mut().clear();
        self.round_end.set(0);

        self.is_broken.set(false);
        self.followed.take()
    }
}
