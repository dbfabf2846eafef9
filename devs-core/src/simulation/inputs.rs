//! Injected inputs that are still to come.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::time::Time;

pub(super) struct Inputs<T> {
    waiting: BinaryHeap<Injected<T>>,
    injected: u64,
    next: Time,
}

struct Injected<T> {
    /// The time, then the order of injection.
    turn: (Time, u64),
    message: T,
}

impl<T> Inputs<T> {
    pub fn new() -> Self {
        Self { waiting: BinaryHeap::new(), injected: 0, next: Time::INFINITY }
    }

    #[inline(always)]
    pub fn next_time(&self) -> Time {
        self.next
    }

    pub fn push(&mut self, time: Time, message: T) {
        self.waiting.push(Injected { turn: (time, self.injected), message });
        self.injected += 1;
        self.next = self.next.min(time);
    }

    /// In the order in which they will be delivered.
    pub fn in_order(&self) -> Vec<(Time, &T)> {
        let mut all: Vec<_> = self.waiting.iter().collect();
        all.sort_unstable_by_key(|injected| injected.turn);
        all.into_iter().map(|injected| (injected.turn.0, &injected.message)).collect()
    }

    pub fn pop(&mut self, now: Time) -> Option<T> {
        if self.next != now {
            return None;
        }
        let first = self.waiting.pop()?;
        self.next = self.waiting.peek().map_or(Time::INFINITY, |next| next.turn.0);
        Some(first.message)
    }
}

impl<T> Ord for Injected<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.turn.cmp(&self.turn)
    }
}

impl<T> PartialOrd for Injected<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Injected<T> {
    fn eq(&self, other: &Self) -> bool {
        self.turn == other.turn
    }
}

impl<T> Eq for Injected<T> {}
