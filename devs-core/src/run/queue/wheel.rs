//! A timing wheel: for each stretch of time a bucket, which is a list of entries in order of time.

use alloc::vec::Vec;
use core::{hint, mem};

use super::{END, Entry, NEVER};

/// How far an insertion walks along a bucket before it gives up.
const LONGEST_WALK: usize = 8;

/// The number of buckets, and the bits of a bucket's width.
pub(super) type Shape = (usize, u32);

pub(super) struct Wheel {
    /// The first entry of each bucket. The wheel never holds more than one lap.
    heads: Vec<u32>,
    occupied: Vec<u64>,
    shift: u32,
    len: usize,

    /// The earliest entry, or `NEVER`.
    pub first: (u64, u32),
    /// The work that a better shape might have saved.
    pub waste: usize,
}

impl Default for Wheel {
    fn default() -> Self {
        let (heads, occupied) = Default::default();
        Self { heads, occupied, shift: 0, len: 0, first: (NEVER, END), waste: 0 }
    }
}

impl Wheel {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn shape(&self) -> Shape {
        (self.heads.len(), self.shift)
    }

    pub fn clear(&mut self) {
        if self.len > 0 {
            self.heads.fill(END);
            self.occupied.fill(0);
        }
        (self.len, self.first.0) = (0, NEVER);
    }

    /// Empties the wheel, and returns its entries in a chain through `after`.
    pub fn reshape(&mut self, entries: &mut [Entry], (buckets, shift): Shape) -> u32 {
        let mut chain = END;
        for mut id in self.heads.drain(..) {
            while id != END {
                (chain, id) = (id, mem::replace(&mut entries[id as usize].after, chain));
            }
        }
        // Room for any later shape, so that a steady run does not allocate.
        self.heads.reserve((16 * entries.len()).max(64));
        self.heads.resize(buckets, END);
        self.occupied.clear();
        self.occupied.reserve(self.heads.capacity() / 64);
        self.occupied.resize(buckets / 64, 0);
        (self.shift, self.len, self.first.0) = (shift, 0, NEVER);

        chain
    }

    #[inline(always)]
    fn bucket(&self, time: u64) -> usize {
        (time >> self.shift) as usize & (self.heads.len() - 1)
    }

    /// Returns false if the entry does not fit.
    #[inline(always)]
    pub fn push(&mut self, entries: &mut [Entry], id: u32, time: u64, now: u64) -> bool {
        if (time >> self.shift) - (now >> self.shift) >= self.heads.len() as u64 {
            return false;
        }
        let bucket = self.bucket(time);
        let (mut before, mut after) = (END, self.heads[bucket]);
        let mut walked = 0;
        while after != END && entries[after as usize].time < time {
            if walked == LONGEST_WALK {
                return false;
            }
            (before, after) = (after, entries[after as usize].after);
            walked += 1;
            self.waste += walked / 2;
        }
        self.first = hint::select_unpredictable(time <= self.first.0, (time, id), self.first);
        if after != END {
            entries[after as usize].before = id;
        }
        entries[id as usize] = Entry { time, before, after };
        if before == END {
            self.heads[bucket] = id;
            self.occupied[bucket / 64] |= 1 << (bucket % 64);
        } else {
            entries[before as usize].after = id;
        }
        self.len += 1;
        true
    }

    /// Removes the first entry.
    #[inline(always)]
    pub fn pop(&mut self, entries: &mut [Entry]) -> u32 {
        let (time, id) = self.first;
        let (bucket, after) = (self.bucket(time), entries[id as usize].after);
        self.behead(entries, bucket, after);
        self.first = (NEVER, END);
        if self.len > 0 {
            let next = self.next_occupied(bucket);
            let id = self.heads[next];
            self.first = (entries[id as usize].time, id);
        }
        id
    }

    pub fn remove(&mut self, entries: &mut [Entry], id: u32) {
        let Entry { time, before, after } = entries[id as usize];
        if (time, id) == self.first {
            self.pop(entries);
        } else if before == END {
            self.behead(entries, self.bucket(time), after);
        } else {
            entries[before as usize].after = after;
            if after != END {
                entries[after as usize].before = before;
            }
            self.len -= 1;
        }
    }

    #[inline(always)]
    fn behead(&mut self, entries: &mut [Entry], bucket: usize, after: u32) {
        if after != END {
            entries[after as usize].before = END;
        }
        self.heads[bucket] = after;
        self.occupied[bucket / 64] ^= u64::from(after == END) << (bucket % 64);
        self.len -= 1;
    }

    /// The first bucket from `bucket` on that has an entry. There must be one.
    #[inline(always)]
    fn next_occupied(&mut self, bucket: usize) -> usize {
        let mut word = bucket / 64;
        let mut bits = self.occupied[word] & (!0 << (bucket % 64));
        let mut skipped = 0;
        while bits == 0 {
            word = (word + 1) & (self.occupied.len() - 1);
            bits = self.occupied[word];
            skipped += 1;
            self.waste += usize::from(skipped % 4 == 0);
        }
        word * 64 + bits.trailing_zeros() as usize
    }
}
