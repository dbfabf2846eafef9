//! A binary heap of times and ids, whose entries know their positions.

use alloc::vec::Vec;

use super::{END, Entry, IN_HEAP, NEVER};

#[derive(Default)]
pub(super) struct Heap(Vec<(u64, u32)>);

impl Heap {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn make_room(&mut self, len: usize) {
        self.0.reserve(len - self.0.len());
    }

    pub fn drain(&mut self) -> impl Iterator<Item = u32> {
        self.0.drain(..).map(|(_, id)| id)
    }

    #[inline(always)]
    pub fn top(&self) -> Option<(u64, u32)> {
        self.0.first().copied()
    }

    #[inline(never)]
    pub fn push(&mut self, entries: &mut [Entry], id: u32, time: u64) {
        entries[id as usize] = Entry { time, before: END, after: IN_HEAP };
        self.0.push((time, id));
        self.sift(entries, self.0.len() - 1);
    }

    #[inline(never)]
    pub fn remove(&mut self, entries: &mut [Entry], position: usize) {
        self.0.swap_remove(position);
        if position < self.0.len() {
            self.sift(entries, position);
        }
    }

    /// Moves the item at `position` to where it belongs.
    fn sift(&mut self, entries: &mut [Entry], mut position: usize) {
        let item = self.0[position];
        loop {
            let (parent, left) = (position.saturating_sub(1) / 2, 2 * position + 1);
            let other = |at: usize| self.0.get(at).copied().unwrap_or((NEVER, END));
            let child = left + usize::from(other(left + 1) < other(left));
            let next = match () {
                () if position > 0 && other(parent) > item => parent,
                () if other(child) < item => child,
                () => break,
            };
            self.place(entries, position, self.0[next]);
            position = next;
        }
        self.place(entries, position, item);
    }

    fn place(&mut self, entries: &mut [Entry], position: usize, item: (u64, u32)) {
        self.0[position] = item;
        entries[item.1 as usize].before = position as u32;
    }
}
