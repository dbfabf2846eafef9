//! The future events of a collection, one at most for each member.
//!
//! A timing wheel takes what is near and evenly spread, in constant time. Whatever does not fit
//! goes to a heap, so no pattern of times costs more than a logarithm. When the misfits have cost
//! as much as a rebuild would, the wheel is sized anew from the recent delays.

use alloc::vec::Vec;
use core::hint;

const NEVER: u64 = u64::MAX;
const END: u32 = u32::MAX;
/// In `Entry::after`: the entry is in the heap, at the position in `before`.
const IN_HEAP: u32 = u32::MAX - 1;
/// How far an insertion walks along a bucket before it takes the heap.
const LONGEST_WALK: usize = 8;
const HEAP_COST: usize = 8;

#[derive(Clone, Copy)]
struct Entry {
    time: u64,
    before: u32,
    after: u32,
}

pub(super) struct Queue {
    entries: Vec<Entry>,
    /// The first entry of each bucket, whose list is in order of time. The wheel never holds more
    /// than one lap.
    heads: Vec<u32>,
    occupied: Vec<u64>,
    /// A bucket is `1 << shift` nanoseconds wide.
    shift: u32,
    in_wheel: usize,
    /// The wheel's earliest entry, or `NEVER`.
    first: (u64, u32),
    heap: Vec<(u64, u32)>,
    /// How many recent delays had each number of bits.
    delays: Vec<u64>,
    waste: usize,
    /// The waste that pays for the next rebuild.
    patience: usize,
}

impl Default for Queue {
    fn default() -> Self {
        let (entries, heads, occupied, heap, delays) = Default::default();
        Self {
            entries,
            heads,
            occupied,
            shift: 0,
            in_wheel: 0,
            first: (NEVER, END),
            heap,
            delays,
            waste: 0,
            patience: 32,
        }
    }
}

impl Queue {
    pub fn clear(&mut self) {
        if self.in_wheel > 0 {
            self.heads.fill(END);
            self.occupied.fill(0);
        }
        self.heap.clear();
        (self.in_wheel, self.first.0) = (0, NEVER);
    }

    #[inline]
    pub fn earliest(&self) -> u64 {
        self.heap.first().map_or(self.first.0, |top| self.first.0.min(top.0))
    }

    /// Removes an entry for `now`, if there is one.
    #[inline(always)]
    pub fn pop(&mut self, now: u64) -> Option<u32> {
        let id = if self.first.0 == now {
            self.first.1
        } else {
            self.heap.first().filter(|top| top.0 == now)?.1
        };
        self.remove(id);
        Some(id)
    }

    /// Adds a member that is not queued. There are `members` in all.
    #[inline(always)]
    pub fn push(&mut self, id: u32, time: u64, now: u64, members: usize) {
        if id as usize >= self.entries.len() || self.waste > self.patience {
            self.tend(members, now);
        }
        self.delays[((time - now) | 1).ilog2() as usize] += 1;
        if !self.push_wheel(id, time, now) {
            self.push_misfit(id, time);
        }
    }

    #[inline(never)]
    pub fn cancel(&mut self, id: u32) {
        self.remove(id);
    }

    #[inline(always)]
    fn remove(&mut self, id: u32) {
        let Entry { time, before, after } = self.entries[id as usize];
        if after == IN_HEAP {
            return self.remove_heap(before as usize);
        }
        self.in_wheel -= 1;
        if after != END {
            self.entries[after as usize].before = before;
        }
        if before != END {
            self.entries[before as usize].after = after;
            return;
        }
        let bucket = self.bucket(time);
        self.heads[bucket] = after;
        self.occupied[bucket / 64] ^= u64::from(after == END) << (bucket % 64);
        if id == self.first.1 {
            self.find_first(bucket);
        }
    }

    /// Makes room for new members, and tunes the wheel if it is time.
    #[cold]
    fn tend(&mut self, members: usize, now: u64) {
        if self.waste > self.patience {
            self.tune(now);
        }
        self.entries.resize(members, Entry { time: NEVER, before: END, after: END });
        self.heap.reserve(members - self.heap.len());
        self.delays.resize(64, 0);
    }

    #[inline]
    fn bucket(&self, time: u64) -> usize {
        (time >> self.shift) as usize & (self.heads.len() - 1)
    }

    #[inline(always)]
    fn find_first(&mut self, bucket: usize) {
        if self.in_wheel == 0 {
            self.first.0 = NEVER;
            return;
        }
        let mut word = bucket / 64;
        let mut bits = self.occupied[word] & (!0 << (bucket % 64));
        let mut skipped = 0;
        while bits == 0 {
            word = (word + 1) & (self.occupied.len() - 1);
            bits = self.occupied[word];
            skipped += 1;
        }
        self.waste += skipped / 4;
        let id = self.heads[word * 64 + bits.trailing_zeros() as usize];
        self.first = (self.entries[id as usize].time, id);
    }

    #[inline(always)]
    fn push_wheel(&mut self, id: u32, time: u64, now: u64) -> bool {
        if (time >> self.shift) - (now >> self.shift) >= self.heads.len() as u64 {
            return false;
        }
        let bucket = self.bucket(time);
        let (mut before, mut after, mut walked) = (END, self.heads[bucket], 0);
        while after != END && self.entries[after as usize].time < time {
            if walked == LONGEST_WALK {
                return false;
            }
            (before, after, walked) = (after, self.entries[after as usize].after, walked + 1);
        }
        self.waste += walked / 2 * 4;
        self.entries[id as usize] = Entry { time, before, after };
        if after != END {
            self.entries[after as usize].before = id;
        }
        if before == END {
            self.heads[bucket] = id;
            self.occupied[bucket / 64] |= 1 << (bucket % 64);
        } else {
            self.entries[before as usize].after = id;
        }
        self.first = hint::select_unpredictable(time <= self.first.0, (time, id), self.first);
        self.in_wheel += 1;
        true
    }

    #[inline(never)]
    fn push_misfit(&mut self, id: u32, time: u64) {
        self.push_heap(id, time);
        self.waste += HEAP_COST;
    }

    /// Gives the wheel eight buckets an entry or so, and a lap that takes most recent delays.
    #[cold]
    fn tune(&mut self, now: u64) {
        self.waste = 0;
        let total: u64 = self.delays.iter().sum();
        let mut longer = 0;
        let longest = self.delays.iter().rposition(|&count| {
            longer += count;
            longer > total / 16
        });
        self.delays.iter_mut().for_each(|count| *count /= 2);
        let lap_bits = longest.unwrap_or(0) as u32 + 2;
        // The first time, most members are probably still to be queued.
        let len = if self.heads.is_empty() {
            self.entries.len()
        } else {
            self.in_wheel + self.heap.len()
        };
        let bucket_bits = ((8 * len + 1).ilog2() + u32::from(len < 1 << 12)).min(lap_bits).max(6);
        self.patience = 64 + (1 << bucket_bits) / 4 + 2 * len;
        let shift = lap_bits.saturating_sub(bucket_bits);
        if (self.heads.len(), self.shift) == (1 << bucket_bits, shift) {
            return;
        }

        // Chain all entries through `after`, so that rebuilding needs no other memory.
        let mut chain = END;
        for mut id in self.heads.drain(..) {
            while id != END {
                let after = core::mem::replace(&mut self.entries[id as usize].after, chain);
                (chain, id) = (id, after);
            }
        }
        for (_, id) in self.heap.drain(..) {
            self.entries[id as usize].after = core::mem::replace(&mut chain, id);
        }
        self.heads.reserve((16 * self.entries.len()).max(64));
        self.heads.resize(1 << bucket_bits, END);
        self.occupied.clear();
        self.occupied.reserve(self.heads.capacity() / 64);
        self.occupied.resize(self.heads.len() / 64, 0);
        (self.shift, self.in_wheel, self.first.0) = (shift, 0, NEVER);
        while chain != END {
            let Entry { time, after, .. } = self.entries[chain as usize];
            if !self.push_wheel(chain, time, now) {
                self.push_heap(chain, time);
            }
            (chain, self.waste) = (after, 0);
        }
    }

    fn push_heap(&mut self, id: u32, time: u64) {
        self.entries[id as usize] = Entry { time, before: END, after: IN_HEAP };
        self.heap.push((time, id));
        self.sift(self.heap.len() - 1, (time, id));
    }

    #[inline(never)]
    fn remove_heap(&mut self, position: usize) {
        self.heap.swap_remove(position);
        if let Some(&moved) = self.heap.get(position) {
            self.sift(position, moved);
        }
    }

    /// Moves `item` from the hole at `position` to where it belongs.
    fn sift(&mut self, mut position: usize, item: (u64, u32)) {
        loop {
            let (parent, left) = (position.saturating_sub(1) / 2, 2 * position + 1);
            let time = |at: usize| self.heap.get(at).map_or(NEVER, |other| other.0);
            let child = left + usize::from(time(left + 1) < time(left));
            let next = match () {
                () if position > 0 && time(parent) > item.0 => parent,
                () if time(child) < item.0 => child,
                () => break,
            };
            self.place(position, self.heap[next]);
            position = next;
        }
        self.place(position, item);
    }

    fn place(&mut self, position: usize, item: (u64, u32)) {
        self.heap[position] = item;
        self.entries[item.1 as usize].before = position as u32;
    }
}
