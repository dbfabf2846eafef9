//! A `ParallelVec` gives what a `Vec` gives, on several threads.
#![cfg(feature = "rayon")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Barrier};

use devs_core::ParallelVec;
use devs_core::prelude::*;

type Act = Arc<dyn Fn(&mut Context<Stirrer>) + Send + Sync>;

/// Hashes its inputs and random numbers, and does `act` in each internal transition.
struct Stirrer {
    hash: u64,
    act: Act,
}

#[atomic(input(take: u64), output(give: u64), random, requests)]
impl Atomic for Stirrer {
    fn time_advance(&self) -> Span {
        Span::from_secs(1 + self.hash % 2)
    }

    fn output(&self, out: &mut Outbox<StirrerOut>) {
        out.send(StirrerOut::Give(self.hash));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.hash ^= cx.rng().next_u64();
        if self.hash.is_multiple_of(3) {
            cx.request(StirrerOut::Give(self.hash / 3));
        }
        (self.act)(cx);
    }

    fn external(&mut self, _: Span, inputs: Bag<StirrerIn>, _: &mut Context<Self>) {
        for StirrerIn::Take(value) in inputs {
            self.hash = self.hash.wrapping_mul(31).wrapping_add(value);
        }
    }
}

macro_rules! ring {
    ($name:ident, $collection:ident) => {
        coupled! {
            struct $name {
                output { log: (usize, u64) }
                params { size: usize, act: Act }
                components {
                    all: $collection<Stirrer> = (0..self.size).map(|_| Stirrer { hash: 0, act: self.act.clone() }).collect(),
                }
                couplings {
                    all[i].give(value) -> all[value as usize % self.size].take, output.log((i, value));
                }
            }
        }
    };
}

ring!(Serial, Vec);
ring!(Shared, ParallelVec);

/// The outputs, the end and the error or panic of a run, as text.
fn story(model: impl Model) -> String {
    let mut sim = Simulation::builder(model).seed(3).name("ring").build();
    let result = catch_unwind(AssertUnwindSafe(|| sim.run_until(Time::from_secs(200))));
    let result = result.map_err(|panic| panic.downcast::<String>().unwrap());
    let outputs: Vec<_> = sim.drain_outputs().collect();
    format!("{outputs:?} {} {result:?}", sim.now())
}

#[test]
fn outputs_stops_faults_and_panics_are_those_of_a_vec() {
    let acts: [fn(&mut Context<Stirrer>); 4] =
        [|_| {}, |cx| cx.stop(), |cx| cx.fail("too hot"), |_| panic!("boiled over")];
    for (act, sign) in acts.into_iter().zip(["Ok(Ok(()))", "Ok(Ok(()))", "too hot", "boiled over"])
    {
        let act: Act = Arc::new(move |cx| {
            if cx.now() >= Time::from_secs(50) {
                act(cx);
            }
        });
        let expected = story(Serial::new(9, act.clone()));
        assert!(expected.len() > 2000 && expected.contains(sign), "{expected}");
        assert_eq!(story(Shared::new(9, act)), expected);
    }
}

#[test]
fn the_transitions_of_one_step_overlap() {
    let both = Barrier::new(2);
    let model = Shared::new(2, Arc::new(move |_| _ = both.wait()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert_eq!(pool.install(|| Simulation::new(model).step()), Ok(Some(Time::from_secs(1))));
}
