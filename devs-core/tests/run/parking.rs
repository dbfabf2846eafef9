//! Components that leave, are parked, or are changed by an executive.

use devs_core::prelude::*;
use devs_core::{Event, Observer, Visited};

use crate::probe::{Act::*, *};
use crate::support::*;

structure_states! {
    #[derive(Clone)]
    struct Oven {
        input { act: Act }
        output { y: u32 }
        components { probe: Probe = Probe::due(7) }
        couplings { input.act -> probe.act; probe.y -> output.y; }
        state Cold() {}
        state Hot() {}
        transitions { start Cold; Cold -> Hot after span(5); }
    }
}

structure_states! {
    #[derive(Clone)]
    struct Kitchen {
        input { act: Act, switch: () }
        output { y: u32 }
        variable { #[park] oven: Oven = Oven::new() }
        state On(oven) { couplings { input.act -> oven.act; oven.y -> output.y; } }
        state Off() {}
        transitions { start On; On -> Off on input.switch; Off -> On on input.switch; }
    }
}

const SWITCH: KitchenIn = KitchenIn::Switch(());

#[test]
fn every_clock_in_a_parked_network_stops_in_a_fork_too() {
    let mut sim = fed(Kitchen::new(), [(2, SWITCH), (12, SWITCH), (13, KitchenIn::Act(Hear(1)))]);
    for time in [2, 12, 13, 15, 17] {
        sim = sim.fork().unwrap();
        assert_eq!(sim.step(), Ok(Some(secs(time))));
        let state = sim.model().oven().map(Oven::state);
        assert_eq!(state == Some(OvenState::Hot), time >= 15);
    }
    let story = &sim.model().oven().unwrap().probe.story;
    assert_eq!(story, &["13s external after 3s [Hear(1)]", "17s internal"]);
}

#[test]
fn requests_leave_with_their_component() {
    let mut sim = ran(Kitchen::new(), [(1, KitchenIn::Act(Request(9))), (1, SWITCH), (2, SWITCH)]);
    assert_eq!(outputs(&mut sim), [(8, KitchenOut::Y(0))]);
}

#[test]
fn no_after_falls_due_in_a_step_of_requests() {
    let mut sim = Simulation::new(Oven::new());
    let mut step = sim.open_request_step(secs(5)).unwrap();
    step.deliver(OvenIn::Act(Request(1)));
    step.close().unwrap();
    sim = sim.fork().unwrap();
    assert_eq!(sim.model().state(), OvenState::Cold);
    assert_eq!((sim.step(), sim.model().state()), (Ok(Some(secs(5))), OvenState::Hot));
}

#[test]
fn a_network_that_has_left_has_no_after_any_more() {
    structure_states! {
        struct Hire {
            variable { oven: Oven = Oven::new() }
            state Hired(oven) { couplings { oven.y -> _; } }
            state Returned() {}
            transitions { start Hired; Hired -> Returned after span(1); }
        }
    }
    let mut sim = Simulation::new(Hire::new());
    assert_eq!((sim.step(), sim.next_time()), (Ok(Some(secs(1))), Time::INFINITY));
}

/// Takes one action each second.
struct Warden(Vec<fn(&mut Structure<Yard>)>);

#[atomic]
impl Atomic for Warden {
    fn time_advance(&self) -> Span {
        if self.0.is_empty() { Span::INFINITY } else { span(1) }
    }

    fn internal(&mut self, _: &mut Context<Self>) {}
}

impl Executive<Yard> for Warden {
    fn restructure(&mut self, yard: &mut Structure<Yard>) {
        self.0.remove(0)(yard);
    }
}

structure_states! {
    struct Yard {
        output { y: u32 }
        components { #[executive] warden: Warden, row: [Log<u8>; 1] = Default::default() }
        variable { #[park] pool: Pool<Probe> = [Probe::due(9)].into_iter().collect() }
        state Open(pool) { couplings { pool[_].y -> output.y; } }
        state Shut() {}
        transitions { start Open; }
    }
}

#[derive(Default)]
struct Diary(Vec<String>);

impl Diary {
    fn note(&mut self, what: &str, component: &Visited) {
        self.0.push(format!("{} {} {what}", component.now(), component.path()));
    }
}

impl Observer for Diary {
    fn event(&mut self, event: &Event) {
        self.0.push(format!("{} {} {:?}", event.time, event.path, event.kind));
    }

    fn entering(&mut self, component: &mut Visited) {
        self.note("enters", component);
    }

    fn paused(&mut self, component: &mut Visited) {
        self.note("pauses", component);
    }

    fn finished(&mut self, component: &mut Visited) {
        self.note("finishes", component);
    }
}

#[test]
fn an_executive_edits_a_variable_pool_while_it_runs_and_takes_it_while_it_is_parked() {
    let warden = Warden(vec![
        |yard| assert_eq!(yard.pool().get().unwrap().len(), 1),
        |yard| {
            let key = yard.pool().edit().unwrap().insert(Probe::due(1));
            yard.pool().edit().unwrap().duplicate(key);
        },
        |yard| yard.switch(YardState::Shut),
        |yard| {
            assert!(yard.pool().get().is_none() && yard.pool().edit().is_none());
            assert_eq!(yard.pool().take().unwrap().len(), 3);
        },
    ]);
    let mut sim = Simulation::builder(Yard::new(warden)).observer(Diary::default()).build();
    sim.run().unwrap();
    assert_eq!(outputs(&mut sim), [(2, YardOut::Y(0)), (2, YardOut::Y(0))]);
    let mut diary = std::mem::take(&mut sim.observer_mut().0);
    diary.retain(|line| {
        !["Transition", "Output", "Switched"].iter().any(|kind| line.contains(kind))
    });
    let expected = "0s warden enters, 0s row[0] enters, 0s pool Started, 0s pool[0] Started, 0s pool[0] enters, \
        1s pool[1] Started, 1s pool[1] enters, 1s pool[2] Started, 1s pool[2] enters, \
        2s pool[0] pauses, 2s pool[1] pauses, 2s pool[2] pauses, 2s pool Parked, \
        3s pool[0] finishes, 3s pool[1] finishes, 3s pool[2] finishes, 3s pool Finished";
    assert_eq!(diary.join(", "), expected);
}
