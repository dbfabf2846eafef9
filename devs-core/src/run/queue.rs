//! The future events of a collection, one at most for each member.
//!
//! A timing wheel takes what is near and evenly spread, in constant time. Whatever does not fit
//! goes to a heap, so no pattern of times costs more than a logarithm. When the misfits have cost
//! as much as a rebuild would, the wheel is sized anew from the recent delays.

use alloc::vec::Vec;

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

#[derive(Default)]
pub(super) struct Queue {
    entries: Vec<Entry>,
    /// The first entry of each bucket, whose list is in order of time. The wheel never holds more
    /// than one lap.
    heads: Vec<u32>,
    occupied: Vec<u64>,
    /// A bucket is `1 << shift` nanoseconds wide.
    shift: u32,
    in_wheel: usize,
    /// The wheel's earliest entry, if it has any.
    first: (u64, u32),
    heap: Vec<(u64, u32)>,
    /// How many recent delays had each number of bits.
    delays: Vec<u32>,
    waste: usize,
}

impl Queue {
    pub fn clear(&mut self) {
        if self.in_wheel > 0 {
            self.heads.fill(END);
            self.occupied.fill(0);
        }
        self.heap.clear();
        self.in_wheel = 0;
    }

    #[inline]
    pub fn earliest(&self) -> u64 {
        let wheel = if self.in_wheel > 0 { self.first.0 } else { NEVER };
        self.heap.first().map_or(wheel, |top| wheel.min(top.0))
    }

    /// Removes an entry for `now`, if there is one.
    #[inline]
    pub fn pop(&mut self, now: u64) -> Option<u32> {
        let id = if self.first.0 == now && self.in_wheel > 0 {
            self.first.1
        } else {
            self.heap.first().filter(|top| top.0 == now)?.1
        };
        self.remove(id);
        Some(id)
    }

    /// Adds a member that is not queued. There are `members` in all.
    #[inline]
    pub fn push(&mut self, id: u32, time: u64, now: u64, members: usize) {
        if id as usize >= self.entries.len() {
            self.grow(members);
        }
        let count = &mut self.delays[((time - now) | 1).ilog2() as usize];
        *count = count.saturating_add(1);
        if !self.push_wheel(id, time, now) {
            self.push_misfit(id, time, now);
        }
    }

    #[inline]
    pub fn remove(&mut self, id: u32) {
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
        if id == self.first.1 && self.in_wheel > 0 {
            self.find_first(bucket);
        }
    }

    #[cold]
    fn grow(&mut self, members: usize) {
        self.entries.resize(members, Entry { time: NEVER, before: END, after: END });
        self.heap.reserve(members - self.heap.len());
        self.delays.resize(64, 0);
    }

    #[inline]
    fn bucket(&self, time: u64) -> usize {
        (time >> self.shift) as usize & (self.heads.len() - 1)
    }

    #[inline]
    fn find_first(&mut self, bucket: usize) {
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

    #[inline]
    fn push_wheel(&mut self, id: u32, time: u64, now: u64) -> bool {
        if (time >> self.shift) - (now >> self.shift) >= self.heads.len() as u64
            || self.wants_tuning()
        {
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
        if self.in_wheel == 0 || time <= self.first.0 {
            self.first = (time, id);
        }
        self.in_wheel += 1;
        true
    }

    #[inline]
    fn wants_tuning(&self) -> bool {
        self.waste > 64 + self.heads.len() / 2 + 2 * self.in_wheel
    }

    #[inline(never)]
    fn push_misfit(&mut self, id: u32, time: u64, now: u64) {
        self.push_heap(id, time);
        self.waste += HEAP_COST;
        if self.wants_tuning() {
            self.tune(now);
        }
    }

    /// Gives the wheel four buckets an entry or so, and a lap that takes most recent delays.
    #[cold]
    fn tune(&mut self, now: u64) {
        self.waste = 0;
        let total: u64 = self.delays.iter().map(|&count| u64::from(count)).sum();
        let mut longer = 0;
        let longest = self.delays.iter().rposition(|&count| {
            longer += u64::from(count);
            longer > total / 16
        });
        self.delays.iter_mut().for_each(|count| *count /= 2);
        let lap_bits = longest.unwrap_or(0) as u32 + 2;
        let len = self.in_wheel + self.heap.len();
        let bucket_bits = ((4 * len).ilog2() + 1).min(lap_bits).max(6);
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
        self.heads.reserve((8 * self.entries.len()).max(64));
        self.heads.resize(1 << bucket_bits, END);
        self.occupied.clear();
        self.occupied.reserve(self.heads.capacity() / 64);
        self.occupied.resize(self.heads.len() / 64, 0);
        (self.shift, self.in_wheel) = (shift, 0);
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
