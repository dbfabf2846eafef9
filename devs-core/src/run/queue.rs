//! The future events of a collection, one at most for each member.
//!
//! A timing wheel takes what is near and evenly spread, in constant time. Whatever does not fit
//! goes to a heap, so no pattern of times costs more than a logarithm. When the misfits have cost
//! as much as a rebuild would, the wheel is sized anew from the recent delays.
//! A large collection has a [`Ladder`] instead.

mod buckets;
mod heap;
mod ladder;
mod neighbours;
#[cfg(test)]
mod tests;
mod wheel;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;

use heap::Heap;
use ladder::Ladder;
use wheel::Wheel;

const NEVER: u64 = u64::MAX;
const END: u32 = u32::MAX;
/// In `Entry::after`: the entry is in the heap, at the position in `before`.
const IN_HEAP: u32 = u32::MAX - 1;
const HEAP_COST: usize = 8;
/// With this many members, one has left the cache by the time its turn comes.
const LARGE: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Entry {
    time: u64,
    before: u32,
    after: u32,
}

#[derive(Default)]
pub(super) struct Queue {
    entries: Vec<Entry>,
    wheel: Wheel,
    heap: Heap,
    /// How many recent delays had each number of bits.
    delays: Vec<u64>,
    /// The waste that pays for the next rebuild.
    patience: usize,
    /// While there is one, all the rest is empty.
    ladder: Option<Box<Ladder>>,
}

impl Queue {
    pub fn clear(&mut self) {
        self.wheel.clear();
        self.heap.clear();
        self.ladder = None;
    }

    /// Must come between a change and the next `pop`. In a large queue, `fetch` is shown the
    /// members whose turn comes soon.
    #[inline(always)]
    pub fn earliest(&mut self, now: u64, mut fetch: impl FnMut(usize)) -> u64 {
        if let Some(ladder) = &mut self.ladder {
            let earliest = ladder.earliest(now);
            ladder.approaching(|id| fetch(id as usize));
            return earliest;
        }
        self.heap.top().map_or(self.wheel.first.0, |top| self.wheel.first.0.min(top.0))
    }

    /// Shows a large queue who takes part in this step.
    #[inline(always)]
    pub fn note_step(&mut self, active: &[Cell<u32>]) {
        if let Some(ladder) = &mut self.ladder {
            ladder.note_step(active);
        }
    }

    /// Removes an entry for `now`, if there is one.
    #[inline(always)]
    pub fn pop(&mut self, now: u64) -> Option<u32> {
        if self.wheel.first.0 == now {
            return Some(self.wheel.pop(&mut self.entries));
        }
        if let Some(ladder) = &mut self.ladder {
            return ladder.pop(now);
        }
        let (_, id) = self.heap.top().filter(|top| top.0 == now)?;
        self.heap.remove(&mut self.entries, 0);
        Some(id)
    }

    /// Adds the members in `due` for `now`, then removes the lowest of all entries for `now`.
    pub fn pop_lowest(
        &mut self,
        due: impl Iterator<Item = u32>,
        now: u64,
        members: usize,
    ) -> Option<u32> {
        self.make_room(members, now);
        if let Some(ladder) = &mut self.ladder {
            ladder.line_up(due, now);
            return ladder.pop(now);
        }
        due.for_each(|id| self.heap.push(&mut self.entries, id, now));
        while self.wheel.first.0 == now {
            let id = self.wheel.pop(&mut self.entries);
            self.heap.push(&mut self.entries, id, now);
        }
        self.pop(now)
    }

    /// Adds a member that is not queued. There are `members` in all.
    #[inline(always)]
    pub fn push(&mut self, id: u32, time: u64, now: u64, members: usize) {
        if id as usize >= self.entries.len() || self.wheel.waste > self.patience {
            return self.tend_and_push(id, time, now, members);
        }
        self.note_and_file(id, time, now);
    }

    #[inline(never)]
    fn tend_and_push(&mut self, id: u32, time: u64, now: u64, members: usize) {
        self.make_room(members, now);
        if let Some(ladder) = &mut self.ladder {
            return ladder.push(id, time);
        }
        if self.wheel.waste > self.patience {
            self.tune(now);
        }
        self.note_and_file(id, time, now);
    }

    #[inline(always)]
    fn note_and_file(&mut self, id: u32, time: u64, now: u64) {
        self.delays[((time - now) | 1).ilog2() as usize] += 1;
        self.file(id, time, now);
    }

    #[inline(always)]
    fn file(&mut self, id: u32, time: u64, now: u64) {
        if !self.wheel.push(&mut self.entries, id, time, now) {
            self.heap.push(&mut self.entries, id, time);
            self.wheel.waste += HEAP_COST;
        }
    }

    #[inline(never)]
    pub fn cancel(&mut self, id: u32) {
        if let Some(ladder) = &mut self.ladder {
            return ladder.cancel(id);
        }
        match self.entries[id as usize] {
            Entry { after: IN_HEAP, before, .. } => {
                self.heap.remove(&mut self.entries, before as usize)
            }
            _ => self.wheel.remove(&mut self.entries, id),
        }
    }

    #[inline]
    fn make_room(&mut self, members: usize, now: u64) {
        match &mut self.ladder {
            Some(ladder) => ladder.make_room(members),
            None => self.grow(members, now),
        }
    }

    fn grow(&mut self, members: usize, now: u64) {
        if members >= LARGE {
            let mut ladder = Box::new(Ladder::starting_at(now));
            ladder.make_room(members);
            let mut chain = self.take_all((0, 0));
            while chain != END {
                let Entry { time, after, .. } = self.entries[chain as usize];
                ladder.push(core::mem::replace(&mut chain, after), time);
            }
            *self = Self { ladder: Some(ladder), ..Self::default() };
            return;
        }
        self.patience = self.patience.max(4 * HEAP_COST);
        self.entries.resize(members, Entry { time: NEVER, before: END, after: END });
        self.heap.make_room(members);
        self.delays.resize(64, 0);
    }

    /// Gives the wheel several buckets an entry, and a lap that takes most recent delays.
    fn tune(&mut self, now: u64) {
        let total: u64 = self.delays.iter().sum();
        let mut longer = 0;
        let longest = self.delays.iter().rposition(|&count| {
            longer += count;
            longer > total / 16
        });
        self.delays.iter_mut().for_each(|count| *count /= 2);
        let lap_bits = longest.unwrap_or(0) as u32 + 2;
        // The first time, most members are probably still to be queued.
        let is_first = self.wheel.shape().0 == 0;
        let len = if is_first { self.entries.len() } else { self.wheel.len() + self.heap.len() };
        let per_entry = if len < 1 << 12 { 16 } else { 8 };
        let bucket_bits = (per_entry * len + 1).ilog2().min(lap_bits).max(6);
        let shape = (1 << bucket_bits, lap_bits.saturating_sub(bucket_bits));
        self.patience = 64 + shape.0 / 4 + 2 * len;
        if shape != self.wheel.shape() {
            self.rebuild(shape, now);
        }
        self.wheel.waste = 0;
    }

    /// Takes all entries out, in a chain through `after` that needs no other memory.
    fn take_all(&mut self, shape: wheel::Shape) -> u32 {
        let mut chain = self.wheel.reshape(&mut self.entries, shape);
        for id in self.heap.drain() {
            self.entries[id as usize].after = core::mem::replace(&mut chain, id);
        }
        chain
    }

    fn rebuild(&mut self, shape: wheel::Shape, now: u64) {
        let mut chain = self.take_all(shape);
        while chain != END {
            let Entry { time, after, .. } = self.entries[chain as usize];
            self.file(chain, time, now);
            chain = after;
        }
    }
}
