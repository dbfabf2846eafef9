//! A run that is saved or forked equals the unbroken one.

use devs_core::{ErrorKind, Event, EventKind};
use devs_lab::checkpoint::{from_bytes, to_bytes};
use devs_lab::prelude::*;

use crate::models::{END, Works, WorksIn, WorksState, rest, works};
use crate::plant::{Plant, plant};

/// Replaces the run by its copy after every step, and expects the unbroken run's outputs.
fn survives(copy: impl Fn(&mut Simulation<Works>) -> Simulation<Works>) {
    for seed in 0..6 {
        let (mut sim, mut outputs, mut requests) = (works(seed), Vec::new(), 0);
        while sim.next_time() <= END {
            sim.step().unwrap();
            requests += usize::from(sim.has_requests());
            let next = copy(&mut sim);
            outputs.extend(sim.drain_outputs());
            sim = next;
        }
        assert!(outputs.len() > 100 && requests > 0, "seed {seed} tries too little");
        assert_eq!(outputs, rest(&mut works(seed)), "seed {seed}");
    }
}

#[test]
fn a_run_can_be_saved_after_every_step() {
    survives(|sim| from_bytes(&to_bytes(sim).unwrap()).unwrap());
}

#[test]
fn so_can_one_with_parked_timers_and_continuous_state() {
    for seed in 0..3 {
        let (mut sim, mut unbroken, mut outputs) = (plant(seed), plant(seed), Vec::new());
        while sim.next_time() <= END {
            sim.step().unwrap();
            outputs.extend(sim.drain_outputs());
            sim = from_bytes::<Plant>(&to_bytes(&mut sim).unwrap()).unwrap();
        }
        unbroken.run_until(END).unwrap();
        assert!(outputs.len() > 100 && unbroken.drain_outputs().eq(outputs), "seed {seed}");
    }
}

#[test]
fn a_run_can_be_forked_after_every_step() {
    survives(|sim| sim.fork().unwrap());
}

#[test]
fn saving_and_forking_leave_the_original_as_it_was() {
    let mut sim = works(1);
    for millis in (0..40_000).step_by(1_700) {
        sim.run_until(Time::from_millis(millis)).unwrap();
        assert_eq!(from_bytes::<Works>(&to_bytes(&mut sim).unwrap()).unwrap().now(), sim.now());
        let mut what_if = sim.fork().unwrap();
        what_if.inject(what_if.now(), WorksIn::Order(4)).unwrap();
        rest(&mut what_if);
    }
    assert_eq!(rest(&mut sim), rest(&mut works(1)));
}

#[test]
fn a_reseeded_fork_has_a_future_of_its_own() {
    let mut sim = works(1);
    sim.run_until(Time::from_secs(8)).unwrap();
    let mut future = |seed| {
        let mut fork = sim.fork().unwrap();
        fork.reseed(seed);
        rest(&mut fork)
    };
    assert_eq!(future(5), future(5));
    assert_ne!(future(5), future(6));
}

#[test]
fn an_observer_joins_a_copy_and_sees_nothing_start_again() {
    let mut sim = works(1);
    sim.run_until(Time::from_secs(8)).unwrap();
    let mut switches = Vec::new();
    let watch = |event: &Event<'_>| {
        if let EventKind::Switched { to, .. } = event.kind {
            switches.push((event.time, to));
        }
    };
    sim.fork().unwrap().with_observer(watch).run_until(Time::from_secs(20)).unwrap();
    assert_eq!(switches, [(Time::from_secs(11), "Day"), (Time::from_secs(18), "Night")]);
}

#[test]
fn a_finished_run_is_not_copied() {
    let mut sim = works(1);
    sim.finish().unwrap();
    assert_eq!(*sim.fork().unwrap_err().kind(), ErrorKind::Finished);
    assert!(to_bytes(&mut sim).unwrap_err().to_string().contains("finished"));
}

#[test]
fn times_ports_and_states_are_readable_in_json() {
    let value =
        (Time::from_nanos(1_500_000_001), Span::INFINITY, WorksIn::Order(3), WorksState::Night);
    let json = serde_json::to_string(&value).unwrap();
    assert!(
        json.starts_with(r#"["1.500000001s","#) && json.ends_with(r#"{"Order":3},"Night"]"#),
        "{json}"
    );
    assert_eq!(serde_json::from_str::<(Time, Span, WorksIn, WorksState)>(&json).unwrap(), value);
}
