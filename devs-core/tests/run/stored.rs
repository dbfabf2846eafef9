//! A snapshot whose parts do not fit together is refused.

use devs_core::Input;
use devs_core::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::*;

/// The parts of a snapshot, in their order.
#[derive(Serialize, Deserialize)]
struct Parts<M> {
    model: M,
    inputs: Vec<()>,
    name: Option<String>,
    now: Time,
    steps_and_limits: [u64; 3],
    words: Vec<u64>,
}

impl<M: Model + Serialize + DeserializeOwned> Parts<M>
where
    Input<M>: Serialize + DeserializeOwned,
{
    fn at(model: M, time: u64) -> Self {
        let mut sim = Simulation::new(model);
        sim.run_until(secs(time)).unwrap();
        postcard::from_bytes(&postcard::to_allocvec(&sim.snapshot().unwrap()).unwrap()).unwrap()
    }

    fn fit(&self) -> bool {
        postcard::from_bytes::<Simulation<M>>(&postcard::to_allocvec(self).unwrap()).is_ok()
    }
}

#[derive(Serialize, Deserialize)]
struct Ticker;

#[atomic(random)]
impl Atomic for Ticker {
    fn time_advance(&self) -> Span {
        span(5)
    }

    fn internal(&mut self, _: &mut Context<Self>) {}
}

structure_states! {
    #[derive(Serialize, Deserialize)]
    struct Shift {
        variable { #[park] ticker: Ticker = Ticker }
        state Work(ticker) {}
        state Rest() {}
        state Over() {}
        transitions { start Work; Work -> Rest after span(2); Rest -> Over after span(3); }
    }
}

#[test]
fn the_clock_may_not_be_past_an_event_or_an_after() {
    for (now, fits) in [(4, true), (5, true), (6, false)] {
        assert_eq!(Parts { now: secs(now), ..Parts::at(Ticker, 3) }.fit(), fits);
        assert_eq!(Parts { now: secs(now), ..Parts::at(Shift::new(), 3) }.fit(), fits);
    }
}

#[test]
fn the_running_state_must_be_that_of_the_models_structure_state() {
    let at = |time| Parts::at(Shift::new(), time);
    assert!([1, 3, 6].into_iter().all(|time| at(time).fit()));
    for (model, rest) in [(1, 3), (3, 1), (6, 3)] {
        assert!(!Parts { model: at(model).model, ..at(rest) }.fit());
    }
}

#[test]
fn a_stream_of_zeros_is_refused() {
    let mut parts = Parts::at(Ticker, 0);
    parts.words.iter_mut().rev().take(4).for_each(|word| *word = 0);
    assert!(!parts.fit());
}
