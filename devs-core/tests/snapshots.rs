//! Runs that use the optional features go on from a snapshot as if nothing had happened.
#![cfg(all(feature = "serde", feature = "stiff", feature = "rayon"))]

use devs_core::prelude::*;
use devs_core::{Input, ParallelVec};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The outputs and the final bytes of a run that stops at every step and between steps.
fn story<M: Model + Serialize + DeserializeOwned>(model: M, reloads: bool) -> (Vec<String>, Vec<u8>)
where
    Input<M>: Serialize + DeserializeOwned,
{
    let bytes = |sim: &mut Simulation<M>| postcard::to_allocvec(&sim.snapshot().unwrap()).unwrap();
    let (mut sim, mut outputs) = (Simulation::builder(model).seed(3).build(), Vec::new());
    for end in (1..=20).map(|part| Time::from_millis(370 * part)) {
        while sim.now() < end || sim.next_time() == end {
            sim.run_steps(end, 1).unwrap();
            outputs.extend(sim.drain_outputs().map(|output| format!("{output:?}")));
            if reloads {
                sim = postcard::from_bytes(&bytes(&mut sim)).unwrap();
            }
        }
    }
    (outputs, bytes(&mut sim))
}

/// Van der Pol's oscillator, whose period is about 1.63 s at this stiffness.
#[derive(Serialize, Deserialize)]
struct Oscillator([f64; 2]);

#[atomic(output(speed: f64))]
impl Hybrid for Oscillator {
    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates.copy_from_slice(&[x[1], 1e4 * ((1.0 - x[0] * x[0]) * x[1] - x[0])]);
    }

    fn solver(&self) -> Solver {
        Solver::implicit().tolerances(1e-5, 1e-5)
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<()>) {
        watch.either((), x[0]);
    }

    fn crossing_output(&self, (): (), x: &[f64], out: &mut Outbox<OscillatorOut>) {
        out.send(OscillatorOut::Speed(x[1]));
    }
}

#[test]
fn a_stiff_model_resumes_bit_for_bit() {
    let unbroken = story(Oscillator([2.0, 0.0]), false);
    assert_eq!(unbroken.0.len(), 9, "two crossings a period");
    assert_eq!(story(Oscillator([2.0, 0.0]), true), unbroken);
}

#[derive(Serialize, Deserialize)]
struct Stirrer(u64);

#[atomic(input(take: u64), output(give: u64), random)]
impl Atomic for Stirrer {
    fn time_advance(&self) -> Span {
        Span::from_millis(100 + 100 * (self.0 % 3))
    }

    fn output(&self, out: &mut Outbox<StirrerOut>) {
        out.send(StirrerOut::Give(self.0));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.0 ^= cx.rng().next_u64();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<StirrerIn>, _: &mut Context<Self>) {
        for StirrerIn::Take(value) in inputs {
            self.0 = self.0.wrapping_mul(31).wrapping_add(value ^ elapsed.as_nanos());
        }
    }
}

macro_rules! ring {
    ($name:ident, $collection:ident) => {
        coupled! {
            #[derive(Serialize, Deserialize)]
            struct $name {
                ports = Log;
                components { all: $collection<Stirrer> = (0..9).map(Stirrer).collect() }
                couplings { all[i].give(value) -> all[value as usize % 9].take, output.log((i, value)); }
            }
        }
    };
}

ports! { struct Log { output { log: (usize, u64) } } }
ring!(Serial, Vec);
ring!(Shared, ParallelVec);

#[test]
fn a_parallel_vec_resumes_as_an_unbroken_vec_runs() {
    let unbroken = story(Serial::new(), false);
    assert!(unbroken.0.len() > 100);
    assert_eq!(story(Shared::new(), true), unbroken);
}
