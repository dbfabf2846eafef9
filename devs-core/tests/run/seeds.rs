//! The random streams of components that come during the run.

use std::cell::RefCell;
use std::collections::BTreeSet;

use devs_core::prelude::*;

use crate::support::*;

thread_local!(static DRAWS: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) });

#[derive(Clone)]
struct Die;

#[atomic(random)]
impl Atomic for Die {
    fn start(&mut self, cx: &mut Context<Self>) {
        DRAWS.with_borrow_mut(|draws| draws.push(cx.rng().next_u64()));
    }

    fn resume(&mut self, cx: &mut Context<Self>) {
        self.start(cx);
    }
}

#[derive(Clone)]
struct Croupier;

#[atomic]
impl Atomic for Croupier {
    fn time_advance(&self) -> Span {
        span(2)
    }

    fn internal(&mut self, _: &mut Context<Self>) {}
}

structure_states! {
    #[derive(Clone)]
    struct Casino {
        components { #[executive] croupier: Croupier = Croupier, fixed: Die = Die, pool: Pool<Die> = Pool::new() }
        variable { guest: Die = Die, #[park] regular: Die = Die }
        state Open(guest, regular) {}
        state Closed() {}
        transitions { start Open; Open -> Closed after span(3); Closed -> Open after span(2); }
    }
}

impl Executive<Casino> for Croupier {
    fn restructure(&mut self, casino: &mut Structure<Casino>) {
        casino.fixed().replace(Die);
        let passing = casino.pool().insert(Die);
        casino.pool().remove(passing);
        casino.pool().insert(Die);
        let first = casino.pool().keys().next().unwrap();
        casino.pool().replace(first, Die);
    }
}

fn casino(seed: u64, until: u64) -> Simulation<Casino> {
    let mut sim = Simulation::builder(Casino::new()).seed(seed).build();
    sim.run_until(secs(until)).unwrap();
    sim
}

fn further_draws(mut sim: Simulation<Casino>) -> Vec<u64> {
    DRAWS.take();
    sim.run_until(secs(20)).unwrap();
    DRAWS.take()
}

#[test]
fn no_two_components_share_a_stream_within_a_run_or_across_seeds() {
    let draws = [1, 2].map(|seed| further_draws(casino(seed, 0))).concat();
    // Ten turns of the croupier, and four openings.
    assert_eq!(BTreeSet::from_iter(draws).len(), 2 * (10 * 4 + 4 * 2));
}

#[test]
fn a_fork_draws_what_the_original_does() {
    for time in 0..8 {
        let mut sim = casino(1, time);
        assert_eq!(further_draws(sim.fork().unwrap()), further_draws(sim));
    }
}

#[test]
fn reseeding_leaves_nothing_of_the_old_seed() {
    for time in [1, 4] {
        let [first, second] = [1, 2].map(|seed| {
            let mut sim = casino(seed, time);
            sim.reseed(7);
            further_draws(sim)
        });
        assert_eq!(first, second);
    }
}
