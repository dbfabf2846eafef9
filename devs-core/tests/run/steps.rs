//! Steps, whole and in parts.

use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_core::prelude::*;
use devs_core::{ErrorKind, Event, EventKind, Observer};

use crate::probe::{Act::*, *};
use crate::support::*;

#[test]
fn a_model_takes_the_transition_that_firing_and_input_call_for() {
    let acts = [(1, Hear(1)), (2, Wait(1)), (3, Wait(2)), (3, Hear(2)), (4, Hear(3)), (4, Hear(4))];
    let mut kinds = Vec::new();
    let observer = |event: &Event| {
        if let EventKind::Transition(kind) = event.kind {
            kinds.push(format!("{kind:?} until {}", event.next_time.unwrap().min(secs(99))));
        }
    };
    let mut sim = Simulation::builder(Probe::due(2)).observer(observer).build();
    acts.into_iter().for_each(|(time, act)| sim.inject(secs(time), ProbeIn::Act(act)).unwrap());
    sim.run_until(secs(9)).unwrap();
    let story = [
        "1s external after 1s [Hear(1)]",
        "2s confluent [Wait(1)]",
        "3s confluent [Wait(2), Hear(2)]",
        "4s external after 1s [Hear(3), Hear(4)]",
        "5s internal",
    ];
    assert_eq!(sim.into_model().story, story);
    let expected = "External until 2s, Confluent until 3s, Confluent until 5s, External until 5s";
    assert_eq!(kinds[..4].join(", "), expected);
}

#[test]
fn an_observer_of_events_is_told_of_each_step() {
    struct Steps<const EVENTS: bool>(Vec<Time>);

    impl<const EVENTS: bool> Observer for Steps<EVENTS> {
        const EVENTS: bool = EVENTS;

        fn event(&mut self, _: &Event) {}

        fn step(&mut self, time: Time) {
            self.0.push(time);
        }
    }

    fn told<const EVENTS: bool>() -> Vec<Time> {
        let sim = fed(Probe::due(3), [(1, ProbeIn::Act(Request(1)))]);
        let mut sim = sim.with_observer(Steps::<EVENTS>(Vec::new()));
        sim.open_step(secs(1)).unwrap().close().unwrap();
        sim.run().unwrap();
        sim.observer_mut().0.clone()
    }
    assert_eq!((told::<true>(), told::<false>()), ([1, 1, 3].map(secs).into(), vec![]));
}

#[test]
fn a_step_opens_between_the_clock_and_the_next_event_only() {
    let tick = Span::from_nanos(1);
    let mut sim = Simulation::new(Probe::due(5));
    sim.run_until(secs(2)).unwrap();
    for time in [secs(2) - tick, secs(5) + tick, Time::INFINITY] {
        let error = sim.open_step(time).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::BadTime { time: asked, .. } if *asked == time));
    }
    for time in [2, 3, 5] {
        sim.open_step(secs(time)).unwrap().close().unwrap();
        assert_eq!(sim.now(), secs(time));
    }
    assert!(sim.open_step(Time::INFINITY).is_err());
    assert_eq!(sim.model().story, ["5s internal"]);
}

#[test]
fn a_step_fires_once_and_closes_when_it_is_dropped() {
    let mut sim = fed(Probe::due(1), [(1, ProbeIn::Act(Hear(1)))]);
    let mut step = sim.open_step(secs(1)).unwrap();
    step.fire();
    step.fire();
    step.deliver(ProbeIn::Act(Hear(2)));
    drop(step);
    assert_eq!(outputs(&mut sim), [(1, ProbeOut::Y(0))]);
    assert_eq!(sim.model().story, ["1s confluent [Hear(1), Hear(2)]"]);
}

#[test]
fn a_suspended_step_goes_on_where_it_was() {
    for fires_first in [false, true] {
        let mut sim = Simulation::new(Probe::due(1));
        assert!(sim.resume_step().is_none());
        let mut step = sim.open_step(secs(1)).unwrap();
        if fires_first {
            step.fire();
        }
        step.suspend();
        assert!(sim.step().is_err() && sim.open_step(secs(1)).is_err());
        assert!(sim.model().story.is_empty());
        let mut step = sim.resume_step().unwrap();
        step.deliver(ProbeIn::Act(Hear(1)));
        step.close().unwrap();
        assert_eq!(outputs(&mut sim), [(1, ProbeOut::Y(0))]);
        assert_eq!(sim.model().story, ["1s confluent [Hear(1)]"]);
    }
}

#[test]
fn in_a_step_of_requests_nothing_fires_and_injected_inputs_wait() {
    let mut sim = fed(Probe::due(1), [(1, ProbeIn::Act(Hear(1)))]);
    let mut step = sim.open_request_step(secs(1)).unwrap();
    step.deliver(ProbeIn::Act(Request(7)));
    step.close().unwrap();
    assert!(sim.has_requests() && outputs(&mut sim).is_empty());
    for sent in [7, 0] {
        sim.open_step(secs(1)).unwrap().suspend();
        sim.resume_step().unwrap().close().unwrap();
        assert_eq!(outputs(&mut sim), [(1, ProbeOut::Y(sent))]);
    }
    assert_eq!(sim.model().story, ["1s external after 1s [Request(7)]", "1s confluent [Hear(1)]"]);
}

#[test]
fn a_step_whose_routing_fails_takes_no_transition() {
    coupled! {
        struct Row {
            input { to: usize }
            components { logs: [Log<usize>; 1] = Default::default() }
            couplings { input.to(at) -> logs[at].a; }
        }
    }
    let (mut whole, mut parts) =
        (fed(Row::new(), [0, 1].map(|at| (0, RowIn::To(at)))), Simulation::new(Row::new()));
    let mut step = parts.open_step(Time::ZERO).unwrap();
    (0..2).for_each(|at| step.deliver(RowIn::To(at)));
    assert_eq!(step.close().unwrap_err(), whole.run().unwrap_err());
    assert!(whole.model().logs[0].0.is_empty() && parts.model().logs[0].0.is_empty());
}

#[test]
fn a_fork_keeps_the_order_of_injected_inputs() {
    let mut sim = fed(Log::default(), (0..30).map(|n| (2 - n % 3, LogIn::A(n))));
    let mut fork = sim.fork().unwrap();
    fork.run().unwrap();
    assert!(
        fork.into_model().0.into_iter().eq([2, 1, 0].into_iter().flat_map(|n| (n..30).step_by(3)))
    );
}

#[test]
fn a_step_that_a_panic_drops_runs_no_more_of_the_model() {
    coupled! {
        struct Divider {
            input { by: u64 }
            output { y: u32 }
            components { probe: Probe = Probe::due(0) }
            couplings { input.by(n) -> probe.act(Wait(6 / n)); probe.y -> output.y; }
        }
    }
    let mut sim = Simulation::new(Divider::new());
    let divide = || sim.open_step(Time::ZERO).unwrap().deliver(DividerIn::By(0));
    assert!(catch_unwind(AssertUnwindSafe(divide)).is_err());
    assert!(outputs(&mut sim).is_empty() && sim.model().probe.story.is_empty());
}
