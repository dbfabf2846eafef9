//! Unordered lists of events that share their memory, in chunks.

use alloc::vec::Vec;
use core::mem;

use super::NEVER;
use crate::run::prefetch::prefetch;

/// One for each value of each byte of a time.
pub(super) const BUCKETS: usize = 8 * 256;
const CHUNK: usize = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event {
    pub time: u64,
    pub id: u32,
    /// How many cancellations came before it.
    pub epoch: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Bucket {
    pub len: usize,
    pub earliest: u64,
    /// Its newest chunk. The older ones are full.
    chunk: usize,
}

const EMPTY: Bucket = Bucket { len: 0, earliest: NEVER, chunk: 0 };

struct Chunk {
    events: [Event; CHUNK],
    older: usize,
}

pub(super) struct Buckets {
    buckets: Vec<Bucket>,
    occupied: [u64; BUCKETS / 64],
    aside: Vec<Bucket>,
    chunks: Vec<Chunk>,
    free: Vec<usize>,
}

impl Default for Buckets {
    fn default() -> Self {
        let buckets = alloc::vec![EMPTY; BUCKETS];
        let (occupied, chunks, free) = Default::default();
        Self { aside: buckets.clone(), buckets, occupied, chunks, free }
    }
}

impl Buckets {
    pub fn make_room(&mut self, events: usize) {
        let chunks = events / CHUNK + BUCKETS;
        self.chunks.reserve(chunks.saturating_sub(self.chunks.len()));
        self.free.reserve(chunks.saturating_sub(self.free.len()));
    }

    #[inline(always)]
    pub fn push(&mut self, place: usize, event: Event) {
        if self.buckets[place].len.is_multiple_of(CHUNK) {
            self.add_chunk(place);
        }
        let bucket = &mut self.buckets[place];
        self.chunks[bucket.chunk].events[bucket.len % CHUNK] = event;
        (bucket.len, bucket.earliest) = (bucket.len + 1, bucket.earliest.min(event.time));
    }

    #[inline(never)]
    fn add_chunk(&mut self, place: usize) {
        let chunk = self.free.pop().unwrap_or_else(|| {
            self.chunks.push(Chunk { events: [Event::default(); CHUNK], older: 0 });
            self.chunks.len() - 1
        });
        self.chunks[chunk].older = mem::replace(&mut self.buckets[place].chunk, chunk);
        self.occupied[place / 64] |= 1 << (place % 64);
    }

    pub fn take_first(&mut self) -> Option<Bucket> {
        let (word, bits) = self.occupied.iter_mut().enumerate().find(|(_, bits)| **bits != 0)?;
        let place = word * 64 + bits.trailing_zeros() as usize;
        *bits &= *bits - 1;
        Some(mem::replace(&mut self.buckets[place], EMPTY))
    }

    /// Empties all buckets. Each must then be had from `take_aside`.
    pub fn set_aside(&mut self) {
        mem::swap(&mut self.buckets, &mut self.aside);
        self.occupied.fill(0);
    }

    pub fn take_aside(&mut self, place: usize) -> Bucket {
        mem::replace(&mut self.aside[place], EMPTY)
    }

    /// Removes an event from a bucket that has been taken.
    #[inline(always)]
    pub fn take_event(&mut self, bucket: &mut Bucket) -> Option<Event> {
        bucket.len = bucket.len.checked_sub(1)?;
        let Chunk { events, older } = &self.chunks[bucket.chunk];
        prefetch(&self.chunks[*older].events, bucket.len % CHUNK);
        if bucket.len.is_multiple_of(CHUNK) {
            self.free.push(mem::replace(&mut bucket.chunk, *older));
        }
        Some(events[bucket.len % CHUNK])
    }
}
