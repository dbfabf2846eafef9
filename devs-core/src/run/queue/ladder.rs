//! The queue of a collection that has outgrown the cache: a radix heap.
//!
//! It keeps nothing under a member's id that an ordinary event would have to read, since each such
//! read waits for memory. Events are appended to buckets, whose width grows with the distance, and
//! only the nearest few are sorted. A cancelled event stays until its turn, or until a sweep.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cell::Cell;
use core::cmp::Reverse;
use core::mem;

use super::NEVER;
use super::buckets::{BUCKETS, Buckets, Event};
use super::neighbours::Neighbours;

/// A bucket with more events is spread over narrower ones.
const MOST_SORTED: usize = 512;
/// How many events before its turn a member is fetched.
const LEAD: usize = 8;

#[derive(Default)]
pub(super) struct Ladder {
    /// Later events are in `buckets`, and the others in `near` or `added`.
    cursor: u64,
    buckets: Buckets,
    /// Latest first.
    near: Vec<Event>,
    /// Where the events begin whose members have been fetched.
    fetched: usize,
    added: BinaryHeap<Reverse<Event>>,
    epoch: u32,
    /// For each member, the epoch that its last cancellation began.
    cancelled: Vec<u32>,
    stale: usize,
    /// Cancellations, and events that missed the buckets, since the last sweep.
    waste: usize,
    /// How many members have fired in this step, and the last of them.
    fired: (usize, u32),
    neighbours: Neighbours,
}

impl Ladder {
    /// Events for `now` can be popped as soon as they are pushed.
    pub fn starting_at(now: u64) -> Self {
        Self { cursor: now, ..Self::default() }
    }

    #[inline]
    pub fn make_room(&mut self, members: usize) {
        if members > self.cancelled.len() {
            self.grow(members);
        }
    }

    fn grow(&mut self, members: usize) {
        self.cancelled.resize(members, 0);
        self.buckets.make_room(2 * members);
        self.near.reserve(members);
        self.added.reserve(members);
    }

    #[inline]
    pub fn push(&mut self, id: u32, time: u64) {
        self.file(Event { time, id, epoch: self.epoch });
    }

    /// Learns from a step in which one member fired, and sent to the others in `active`.
    pub fn note_step(&mut self, active: &[Cell<u32>]) {
        if let (1, sender) = self.fired {
            for receiver in active.iter().map(Cell::get).filter(|&id| id != sender) {
                self.neighbours.note(sender, receiver);
            }
        }
    }

    #[inline(always)]
    fn file(&mut self, event: Event) {
        if event.time > self.cursor {
            // The highest byte in which the time differs from the cursor, and its value.
            let level = (event.time ^ self.cursor).ilog2() as usize / 8;
            self.buckets.push(level * 256 + usize::from((event.time >> (8 * level)) as u8), event);
        } else {
            self.added.push(Reverse(event));
            self.waste += 1;
        }
    }

    pub fn cancel(&mut self, id: u32) {
        (self.epoch, self.stale, self.waste) = (self.epoch + 1, self.stale + 1, self.waste + 1);
        self.cancelled[id as usize] = self.epoch;
    }

    /// Whether the event has been cancelled. If so, the caller drops it.
    #[inline(always)]
    fn lapses(&mut self, event: Event) -> bool {
        let lapses = self.stale > 0 && event.epoch < self.cancelled[event.id as usize];
        self.stale -= usize::from(lapses);
        lapses
    }

    /// The earliest event before the cursor, and whether it is in `near`.
    #[inline(always)]
    fn top(&self) -> Option<(Event, bool)> {
        match (self.near.last(), self.added.peek()) {
            (Some(&near), Some(&Reverse(added))) if near.time <= added.time => Some((near, true)),
            (_, Some(&Reverse(added))) => Some((added, false)),
            (near, None) => Some((*near?, true)),
        }
    }

    #[inline(always)]
    fn drop_top(&mut self, is_near: bool) {
        if is_near {
            self.near.pop();
        } else {
            self.added.pop();
        }
    }

    pub fn pop(&mut self, now: u64) -> Option<u32> {
        loop {
            let (event, is_near) = self.top().filter(|(event, _)| event.time == now)?;
            self.drop_top(is_near);
            if !self.lapses(event) {
                self.fired = (self.fired.0 + 1, event.id);
                return Some(event.id);
            }
        }
    }

    /// Adds the members in `due` for `now`, and has `pop` take all for `now` in order of id.
    pub fn line_up(&mut self, due: impl Iterator<Item = u32>, now: u64) {
        due.for_each(|id| self.added.push(Reverse(Event { time: now, id, epoch: self.epoch })));
        while let Some(event) = self.near.pop_if(|event| event.time == now) {
            self.added.push(Reverse(event));
        }
    }

    pub fn earliest(&mut self, now: u64) -> u64 {
        self.fired.0 = 0;
        if self.waste > self.cancelled.len() / 2 {
            self.sweep(now);
        }
        loop {
            match self.top() {
                Some((event, is_near)) if self.lapses(event) => self.drop_top(is_near),
                Some((event, _)) => return event.time,
                None if self.advance() => {}
                None => return NEVER,
            }
        }
    }

    /// Shows the members whose turn has come close since the last call, and their likely receivers.
    #[inline(always)]
    pub fn approaching(&mut self, mut each: impl FnMut(u32)) {
        let from = self.near.len().saturating_sub(LEAD);
        let to = mem::replace(&mut self.fetched, from).clamp(from, self.near.len());
        for event in &self.near[from..to] {
            each(event.id);
            self.neighbours.of(event.id).for_each(&mut each);
        }
    }

    /// Moves the cursor into the first bucket. Returns false if there is none.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        let Some(mut bucket) = self.buckets.take_first() else { return false };
        let is_small = bucket.len <= MOST_SORTED;
        self.cursor = bucket.earliest;
        while let Some(event) = self.buckets.take_event(&mut bucket) {
            if is_small || event.time == self.cursor {
                self.near.push(event);
            } else {
                self.file(event);
            }
        }
        if is_small {
            self.near.sort_unstable_by_key(|event| Reverse(event.time));
            self.cursor = self.near[0].time;
        }
        self.fetched = self.near.len();
        true
    }

    /// Drops the cancelled events, and takes the cursor back to `now`.
    #[cold]
    fn sweep(&mut self, now: u64) {
        self.cursor = now;
        self.near.extend(self.added.drain().map(|Reverse(event)| event));
        self.buckets.set_aside();
        for place in 0..BUCKETS {
            let mut bucket = self.buckets.take_aside(place);
            while let Some(event) = self.buckets.take_event(&mut bucket) {
                self.keep(event);
            }
        }
        while let Some(event) = self.near.pop() {
            self.keep(event);
        }
        self.cancelled.fill(0);
        (self.epoch, self.waste) = (0, 0);
    }

    fn keep(&mut self, event: Event) {
        if !self.lapses(event) {
            self.file(Event { epoch: 0, ..event });
        }
    }
}
