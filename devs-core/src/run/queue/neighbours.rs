//! Guesses whom a member will send to, so that the receiver can be fetched in time.
//!
//! In a ring or a lattice, a few differences of index recur. The frequent ones are found as in
//! Misra and Gries, "Finding Repeated Elements". In an irregular graph none is.

const SLOTS: usize = 12;
const TRUSTED: u8 = 4;
const MOST_VOTES: u8 = 16;
/// One in so many differences is looked at; a prime, so that each of a sender's receivers has its turn.
const SAMPLING: u32 = 17;

#[derive(Default)]
pub(super) struct Neighbours {
    /// Wrapped differences of index, and their votes.
    candidates: [(u32, u8); SLOTS],
    trusted: [u32; SLOTS],
    trusted_len: usize,
    seen: u32,
}

impl Neighbours {
    /// `receiver` has had input in a step in which only `sender` fired.
    #[inline]
    pub fn note(&mut self, sender: u32, receiver: u32) {
        self.seen = self.seen.wrapping_add(1);
        if self.seen.is_multiple_of(SAMPLING) {
            self.vote(receiver.wrapping_sub(sender));
        }
    }

    fn vote(&mut self, difference: u32) {
        let slots = &mut self.candidates;
        let known = slots.iter().position(|&(candidate, _)| candidate == difference);
        match known.or_else(|| slots.iter().position(|&(_, votes)| votes == 0)) {
            Some(slot) => slots[slot] = (difference, MOST_VOTES.min(slots[slot].1 + 1)),
            None => slots.iter_mut().for_each(|(_, votes)| *votes -= 1),
        }
        self.trusted_len = 0;
        for &(difference, _) in slots.iter().filter(|&&(_, votes)| votes >= TRUSTED) {
            self.trusted[self.trusted_len] = difference;
            self.trusted_len += 1;
        }
    }

    /// Some may be out of range.
    #[inline(always)]
    pub fn of(&self, member: u32) -> impl Iterator<Item = u32> {
        self.trusted[..self.trusted_len].iter().map(move |&by| member.wrapping_add(by))
    }
}
