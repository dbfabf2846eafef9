//! Every job that goes into a block comes out of some port, once, or is still inside.

use std::collections::BTreeSet;

use devs_core::prelude::*;
use devs_core::{Input, Output};
use devs_lab::blocks::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Task, at, secs};

/// A gap, and either a job's priority or a command. Whole seconds make many events coincide.
type Script = Vec<(u64, Result<i32, usize>)>;

fn script() -> impl Strategy<Value = Script> {
    let action = prop_oneof![4 => (0..3).prop_map(Ok), 1 => (0..4usize).prop_map(Err)];
    prop::collection::vec((0..3u64, action), 0..40)
}

fn timing(least: u64) -> impl Strategy<Value = Timing> {
    prop_oneof![
        prop::collection::vec((least..6).prop_map(secs), 1..4).prop_map(Timing::cycle),
        (1..6u64).prop_map(|mean| Timing::exponential(secs(mean))),
    ]
}

prop_compose! {
    fn queue()(
        servers in 0..4usize,
        service in timing(0),
        capacity in prop::option::of(0..4usize),
        discipline in prop::sample::select(&[Discipline::Fifo, Discipline::Lifo, Discipline::Priority]),
        preemption in prop::option::of(
            prop::sample::select(&[Preemption::Resume, Preemption::Restart, Preemption::Eject])
        ),
        patience in prop::option::of(timing(0)),
        breakdowns in prop::option::of((timing(1), timing(0))),
    ) -> Queue<Task> {
        let mut queue = Queue::new(servers, service).discipline(discipline);
        queue = capacity.into_iter().fold(queue, Queue::capacity);
        queue = preemption.into_iter().fold(queue, Queue::preemption);
        queue = patience.into_iter().fold(queue, Queue::patience);
        breakdowns.into_iter().fold(queue, |queue, (up, repair)| queue.breakdowns(up, repair))
    }
}

fn conserves<M: Model>(
    block: M,
    script: Script,
    job: fn(Task) -> Input<M>,
    command: fn(usize) -> Option<Input<M>>,
    unpack: fn(Output<M>) -> Vec<Task>,
    inside: fn(&M) -> usize,
) {
    let mut sim = Simulation::new(block);
    let (mut second, mut arrivals) = (0, Vec::new());
    for (gap, action) in script {
        second += gap;
        let input = match action {
            Ok(priority) => {
                arrivals.push(at(second));
                Some(job(Task(arrivals.len() as u32, priority)))
            }
            Err(number) => command(number),
        };
        input.into_iter().for_each(|input| sim.inject(at(second), input).unwrap());
    }
    let mut left = BTreeSet::new();
    while sim.next_time() <= at(second + 30) {
        sim.step().unwrap();
        let entered = arrivals.partition_point(|&arrival| arrival <= sim.now());
        for Task(name, _) in sim.drain_outputs().flat_map(|(_, output)| unpack(output)) {
            assert!(name as usize <= entered && left.insert(name), "job {name} is early or twice");
        }
        assert_eq!(left.len() + inside(sim.model()), entered, "at {}", sim.now());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn in_a_queue(queue in queue(), script in script()) {
        use QueueOut::{Done, Preempted, Rejected, Reneged};
        let unpack = |(Done(job) | Rejected(job) | Reneged(job) | Preempted(job))| vec![job];
        conserves(queue, script, QueueIn::Job, |n| Some(QueueIn::Servers(n)), unpack, Queue::inside);
    }

    #[test]
    fn in_a_delay(timing in timing(0), script in script()) {
        let unpack = |DelayOut::Done(job)| vec![job];
        conserves(Delay::new(timing), script, DelayIn::Job, |_| None, unpack, Delay::inside);
    }

    #[test]
    fn in_a_batch(size in 1..5usize, timeout in prop::option::of(0..5u64), script in script()) {
        let batch = Batch::new(size).timeout(timeout.map_or(Span::INFINITY, secs));
        let unpack = |BatchOut::Batch(jobs)| jobs;
        conserves(batch, script, BatchIn::Job, |_| None, unpack, Batch::inside);
    }

    #[test]
    fn in_an_unbatch(script in script()) {
        let (job, empty) = (|job| UnbatchIn::Batch(vec![job]), |_| Some(UnbatchIn::Batch(vec![])));
        let unpack = |UnbatchOut::Job(job)| vec![job];
        conserves(Unbatch::new(), script, job, empty, unpack, Unbatch::inside);
    }

    #[test]
    fn in_a_gate(capacity in 0..6usize, script in script()) {
        let unpack = |(GateOut::Passed(job) | GateOut::Rejected(job))| vec![job];
        let command = |n| Some(GateIn::Open(n == 0));
        conserves(Gate::open().capacity(capacity), script, GateIn::Job, command, unpack, Gate::inside);
    }

    #[test]
    fn in_a_router(rule in 0..3, script in script()) {
        let router = match rule {
            0 => Router::weighted([1.0, 2.0]),
            1 => Router::round_robin(3),
            _ => Router::shortest_queue(3),
        };
        let unpack = |RouterOut::Routed((_, job))| vec![job];
        conserves(router, script, RouterIn::Job, |_| None, unpack, Router::inside);
    }
}
