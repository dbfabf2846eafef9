//! Both kinds of queue against a sorted set.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::{LARGE, NEVER, Queue};
use crate::random::RandomStream;

struct Twins {
    queue: Queue,
    set: BTreeSet<(u64, u32)>,
    times: Vec<u64>,
    now: u64,
}

impl Twins {
    fn new(members: usize, now: u64) -> Self {
        Self { queue: Queue::default(), set: BTreeSet::new(), times: vec![NEVER; members], now }
    }

    fn schedule(&mut self, id: u32, time: u64) {
        if self.set.remove(&(self.times[id as usize], id)) {
            self.queue.cancel(id);
        }
        self.times[id as usize] = time;
        if time != NEVER {
            self.set.insert((time, id));
            self.queue.push(id, time, self.now, self.times.len());
        }
    }

    /// Goes to the next event or to `latest`, and returns who is due.
    fn advance(&mut self, latest: u64, one_by_one: bool) -> Vec<u32> {
        let earliest = self.queue.earliest(self.now, |_| {});
        assert_eq!(earliest, self.set.first().map_or(NEVER, |first| first.0));
        self.now = earliest.min(latest);
        let mut due = Vec::new();
        while let Some(id) = match one_by_one {
            true => self.queue.pop_lowest([].into_iter(), self.now, self.times.len()),
            false => self.queue.pop(self.now),
        } {
            due.push(id);
        }
        assert!(due.is_sorted() || !one_by_one);
        due.sort_unstable();
        due.iter().for_each(|&id| assert_eq!(self.set.pop_first(), Some((self.now, id))));
        assert!(self.set.first().is_none_or(|first| first.0 > self.now));
        due
    }

    /// Delays are below `2^bits`, or else equal, clustered, far off or infinite.
    fn churn(&mut self, random: &mut RandomStream, bits: u32, changes: usize) {
        let mut left = changes;
        while left > 0 {
            let burst =
                left.min(1 + ((random.next_u64() % 2000) >> (random.next_u64() % 16)) as usize);
            for _ in 0..burst {
                let (draw, id) =
                    (random.next_u64(), (random.next_u64() as u32) % self.times.len() as u32);
                let delay = match draw >> 60 {
                    0 => NEVER,
                    1 => (draw % (1 << bits)) << 12,
                    2 => (1 << bits) + draw % 64,
                    3..6 => 1 << bits,
                    _ => draw % (1 << bits),
                };
                let id = if draw >> 56 & 3 == 0 { id % 64 } else { id };
                self.schedule(id, self.now.saturating_add(delay).saturating_add(1));
            }
            left -= burst;
            self.advance(self.now + (1 << bits), left.is_multiple_of(5));
        }
    }

    fn drain(mut self) {
        while !self.set.is_empty() {
            self.advance(NEVER - 1, false);
        }
        assert_eq!(self.queue.earliest(self.now, |_| {}), NEVER);
    }
}

#[test]
fn events_come_in_order_as_the_scale_of_delays_changes() {
    for (seed, members) in [(1, 70), (2, 5_000), (3, LARGE)] {
        let (mut twins, mut random) = (Twins::new(members, 0), RandomStream::new(seed));
        for bits in [20, 3, 34, 0, 12, 27] {
            twins.churn(&mut random, bits, 25_000);
        }
        twins.drain();
    }
}

#[test]
fn events_outlast_the_growth_of_their_collection() {
    let (mut twins, mut random) = (Twins::new(100, NEVER - (1 << 44)), RandomStream::new(4));
    for members in [LARGE - 1, LARGE, 2 * LARGE] {
        twins.churn(&mut random, 18, 10_000);
        twins.times.resize(members, NEVER);
        twins.schedule(members as u32 - 1, NEVER - 1);
    }
    twins.churn(&mut random, 18, 10_000);
    twins.drain();
}

#[test]
fn a_cleared_queue_is_empty_and_serves_again() {
    let (mut queue, mut random) = (Queue::default(), RandomStream::new(6));
    for members in [300, 70, LARGE, 70] {
        let mut twins = Twins { queue, ..Twins::new(members, 0) };
        twins.churn(&mut random, 10, 2_000);
        (1..9).for_each(|id| twins.schedule(id, twins.now + (1 << (5 * id))));
        queue = twins.queue;
        queue.clear();
    }
}

#[test]
fn what_is_due_stays_due_when_its_collection_becomes_large() {
    for one_by_one in [false, true] {
        let mut queue = Queue::default();
        queue.push(3, 10, 0, 5);
        assert_eq!(queue.earliest(0, |_| {}), 10);
        // While other members are due, no one asks for the earliest again.
        let popped = if one_by_one {
            queue.pop_lowest([4].into_iter(), 10, LARGE)
        } else {
            queue.push(9, 20, 10, LARGE);
            queue.pop(10)
        };
        assert_eq!(popped, Some(3));
    }
}

#[test]
fn the_members_of_a_large_ring_are_fetched_before_they_receive() {
    let (mut twins, mut random) = (Twins::new(LARGE, 0), RandomStream::new(5));
    (0..LARGE as u32).step_by(2).for_each(|id| twins.schedule(id, 1 + (random.next_u64() >> 32)));
    let (mut fetched, mut missed) = (vec![false; LARGE], 0);
    for _ in 0..10_000 {
        twins
            .queue
            .earliest(twins.now, |id| fetched.get_mut(id).into_iter().for_each(|is| *is = true));
        for id in twins.advance(NEVER, false) {
            let receiver = (id + 101) % LARGE as u32;
            missed += usize::from(!fetched[id as usize] || !fetched[receiver as usize]);
            twins.queue.note_step(&[id, receiver].map(core::cell::Cell::new));
            twins.schedule(receiver, twins.now + (1 << 32));
        }
    }
    assert!(missed < 200, "{missed}");
}
