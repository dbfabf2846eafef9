//! Messages on their way to one federate over links with a delay.

use crate::federation::stamp::NEVER;
use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};

/// One FIFO a link. Messages leave by time, then by link, then in the order sent.
pub(super) struct Arrivals<T> {
    links: Vec<VecDeque<(u64, T)>>,
    /// The time of the first message of each link that has one.
    heads: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<T> Arrivals<T> {
    pub fn new(links: usize) -> Self {
        Self { links: (0..links).map(|_| VecDeque::new()).collect(), heads: BinaryHeap::new() }
    }

    /// On one link, times never decrease.
    pub fn push(&mut self, link: usize, time: u64, message: T) {
        if self.links[link].is_empty() {
            self.heads.push(Reverse((time, link)));
        }
        self.links[link].push_back((time, message));
    }

    #[inline]
    pub fn next_time(&self) -> u64 {
        self.heads.peek().map_or(NEVER, |head| head.0.0)
    }

    /// The next message, if it arrives at `time`.
    #[inline]
    pub fn pop_at(&mut self, time: u64) -> Option<T> {
        if self.next_time() != time {
            return None;
        }
        let mut head = self.heads.peek_mut()?;
        let link = &mut self.links[head.0.1];
        let (_, message) = link.pop_front()?;
        match link.front() {
            Some(&(next, _)) => head.0.0 = next,
            None => drop(PeekMut::pop(head)),
        }
        Some(message)
    }
}
