//! Short ways to run a model. Times are whole milliseconds.

use devs_core::{Event, EventKind, Input, Observer, Output, prelude::*};
use devs_examples::zeigler::{Job, Station, StationIn, StationOut};
use proptest::test_runner::{Config, RngSeed};

pub fn ms(millis: u64) -> Span {
    Span::from_millis(millis)
}

pub fn millis(time: Time) -> u64 {
    assert_eq!(time.as_nanos() % 1_000_000, 0, "{time} is not a whole millisecond");
    time.as_nanos() / 1_000_000
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1976), failure_persistence: None, ..Config::default() }
}

pub trait Inputs<M: Model>: IntoIterator<Item = (u64, Input<M>)> {}

impl<M: Model, I: IntoIterator<Item = (u64, Input<M>)>> Inputs<M> for I {}

pub fn inject<M: Model>(sim: &mut Simulation<M, impl Observer>, inputs: impl Inputs<M>) {
    for (time, input) in inputs {
        sim.inject(Time::from_millis(time), input).unwrap();
    }
}

pub fn start<M: Model>(model: M, inputs: impl Inputs<M>) -> Simulation<M> {
    let mut sim = Simulation::new(model);
    inject(&mut sim, inputs);
    sim
}

pub fn run<M: Model>(model: M, inputs: impl Inputs<M>, until: u64) -> Simulation<M> {
    let mut sim = start(model, inputs);
    sim.run_until(Time::from_millis(until)).unwrap();
    sim
}

pub fn outputs<M: Model>(model: M, inputs: impl Inputs<M>, until: u64) -> Vec<(u64, Output<M>)> {
    run(model, inputs, until).drain_outputs().map(|(time, output)| (millis(time), output)).collect()
}

/// When which job comes out of a station that gets jobs 1, 2, … at these times.
pub fn jobs_through(station: impl Model<Ports = Station>, arrivals: &[u64]) -> Vec<(u64, Job)> {
    let inputs = arrivals.iter().zip(1..).map(|(&time, job)| (time, StationIn::In(job)));
    let rows = outputs(station, inputs, 1_000_000);
    rows.into_iter().map(|(time, StationOut::Out(job))| (time, job)).collect()
}

/// An observed event, with an empty path if it is the root's.
#[derive(Debug)]
pub struct Seen {
    pub time: u64,
    pub path: String,
    pub what: What,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Output(&'static str),
    Transition,
    Switched(&'static str),
    Started,
    Finished,
}

pub fn watch<M: Model>(model: M, inputs: impl Inputs<M>, until: u64) -> Vec<Seen> {
    let mut seen = Vec::new();
    let observer = |event: &Event| {
        let what = match event.kind {
            EventKind::Output { port, .. } => What::Output(port.name),
            EventKind::Transition(_) => What::Transition,
            EventKind::Switched { from: Some(_), to, .. } => What::Switched(to),
            EventKind::Started => What::Started,
            EventKind::Finished => What::Finished,
            _ => return,
        };
        let path = event.path.parent().map_or_else(String::new, |_| event.path.to_string());
        seen.push(Seen { time: millis(event.time), path, what });
    };
    let mut sim = Simulation::builder(model).observer(observer).build();
    inject(&mut sim, inputs);
    sim.run_until(Time::from_millis(until)).unwrap();
    drop(sim);
    seen
}

/// Each change of structure state, as its time, the network's path and the new state.
pub fn switches<M: Model>(model: M, inputs: impl Inputs<M>, until: u64) -> Vec<String> {
    let describe = |Seen { time, path, what }| match what {
        What::Switched(state) if path.is_empty() => Some(format!("{time} {state}")),
        What::Switched(state) => Some(format!("{time} {path} {state}")),
        _ => None,
    };
    watch(model, inputs, until).into_iter().filter_map(describe).collect()
}
