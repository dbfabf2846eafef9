//! Blocks, measures, replications and families, through the public interface.

mod blocks;
mod collector;
mod conservation;
mod queue;
mod replications;

use devs_core::prelude::*;
use devs_core::{Input, Output};
use devs_lab::blocks::Job;
use devs_lab::measure::{Collector, Measures};

/// A job that is not `Clone`, with a name and a priority.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Task(u32, i32);

impl Job for Task {
    fn priority(&self) -> i32 {
        self.1
    }
}

const fn at(seconds: u64) -> Time {
    Time::from_secs(seconds)
}

const fn secs(seconds: u64) -> Span {
    Span::from_secs(seconds)
}

/// Runs a model for 100 s. Gives each output as `second:Port(value)`, and the measures.
fn drive<M: Model>(
    model: M,
    inputs: impl IntoIterator<Item = (u64, Input<M>)>,
) -> (String, Measures)
where
    Output<M>: std::fmt::Debug,
{
    let mut sim = Simulation::builder(model).observer(Collector::new()).build();
    for (second, input) in inputs {
        sim.inject(at(second), input).unwrap();
    }
    sim.run_until(at(100)).unwrap();
    let outputs: Vec<_> =
        sim.drain_outputs().map(|(time, out)| format!("{}:{out:?}", time.as_secs_f64())).collect();
    (outputs.join(" "), Collector::read(&mut sim))
}

#[track_caller]
fn assert_close(found: Option<f64>, expected: f64) {
    assert!(found.is_some_and(|found| (found - expected).abs() < 1e-9), "{found:?} != {expected}");
}
