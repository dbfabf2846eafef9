use std::cell::RefCell;

use devs_core::prelude::*;
use devs_core::{ErrorKind, Event, EventKind};

use crate::components::Dice;
use crate::support::*;

thread_local!(static LIFE: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

/// Notes its life cycle.
struct Noted(&'static str);

impl Noted {
    fn note(&self, what: &str, cx: &Context<Self>) {
        LIFE.with_borrow_mut(|life| life.push(format!("{} {what} {}", self.0, cx.now())));
    }
}

#[atomic]
impl Atomic for Noted {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.note("starts", cx);
    }

    fn resume(&mut self, cx: &mut Context<Self>) {
        self.note("resumes", cx);
    }

    fn finish(&mut self, cx: &mut Context<Self>) {
        self.note("finishes", cx);
    }
}

#[test]
fn components_start_resume_and_finish_once() {
    structure_states! {
        struct Shift {
            variable { #[park] day: Noted = Noted("day"), night: Noted = Noted("night") }
            state Day(day) {}
            state Night(night) {}
            transitions { start Day; Day -> Night after span(2); Night -> Day after span(1); }
        }
    }
    let mut changes = Vec::new();
    let observer = |event: &Event| {
        if event.time == secs(2) || matches!(event.kind, EventKind::Resumed) {
            changes.push(format!("{} {:?}", event.path, event.kind));
        }
    };
    let mut sim = Simulation::builder(Shift::new()).observer(observer).build();
    sim.run_until(secs(5)).unwrap();
    assert!(sim.model().day().is_none() && sim.model().night().is_some());
    sim.finish().unwrap();
    sim.finish().unwrap();
    drop(sim);
    let life = "day starts 0s, night starts 2s, night finishes 3s, day resumes 3s, night starts 5s, day finishes 5s, night finishes 5s";
    assert_eq!(LIFE.take().join(", "), life);
    assert_eq!(
        changes,
        [
            "day Parked",
            r#"Shift Switched { from: Some("Day"), to: "Night" }"#,
            "night Started",
            "day Resumed"
        ]
    );
}

structure_states! {
    struct Relay {
        input { a: u32, turn: Vec<u32> }
        components { kept: Log<u32> = Log::default() }
        variable { old: Log<u32> = Log::default(), fresh: Log<u32> }
        state Old(old) { couplings { input.a -> old.a, kept.a; } }
        state New(fresh) {
            input { extra: u32 }
            couplings { input.a -> fresh.a; input.extra -> fresh.a; }
        }
        transitions {
            start Old;
            Old -> New on input.turn(more) if !more.is_empty() with { fresh: Log([old.0, more].concat()) };
            New -> New on input.turn with { fresh: Log(vec![fresh.0.iter().sum()]), kept: Log(vec![kept.0.len() as u32]) };
        }
    }
}

#[test]
fn with_builds_from_leaving_components_and_the_trigger() {
    let inputs = [
        (1, RelayIn::A(1)),
        (2, RelayIn::Turn(vec![])),
        (3, RelayIn::Turn(vec![3])),
        (3, RelayIn::Turn(vec![9])),
        (3, RelayIn::A(2)),
    ];
    let mut sim = ran(Relay::new(), inputs);
    assert_eq!(sim.model().state(), RelayState::New);
    assert_eq!(sim.model().fresh().unwrap().0, [1, 2, 3]);
    sim.inject(secs(4), RelayIn::Extra(4)).unwrap();
    sim.inject(secs(4), RelayIn::Turn(vec![])).unwrap();
    sim.run().unwrap();
    assert_eq!((&sim.model().fresh().unwrap().0, &sim.model().kept.0), (&vec![10], &vec![2]));
}

#[test]
fn a_message_to_an_absent_port_names_port_and_state() {
    let error = fed(Relay::new(), [(1, RelayIn::Extra(0))]).run().unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::ClosedInput { port: "extra", state: "Old" });
}

#[test]
fn states_that_chase_each_other_make_no_progress() {
    structure_states! {
        struct Chase {
            state A() {}
            state B() {}
            transitions { start A; A -> B after Span::ZERO; B -> A after Span::ZERO; }
        }
    }
    let error =
        Simulation::builder(Chase::new()).max_steps_per_instant(10).build().run().unwrap_err();
    assert_eq!(
        *error.kind(),
        ErrorKind::NoProgress { steps: 10, components: vec!["Chase".into()] }
    );
}

#[test]
fn a_component_that_enters_again_draws_new_numbers() {
    structure_states! {
        struct Again {
            variable { dice: Dice = Dice::default() }
            state In(dice) {}
            state Out() {}
            transitions { start In; In -> Out after span(1); Out -> In after span(1); }
        }
    }
    let mut sim = Simulation::new(Again::new());
    let first = sim.model().dice().unwrap().0.clone();
    sim.run_until(secs(2)).unwrap();
    assert_ne!(sim.model().dice().unwrap().0, first);
}

#[test]
fn an_executive_switches_with_a_hand_over() {
    struct Boss(Option<bool>);

    #[atomic(input(go: bool))]
    impl Atomic for Boss {
        fn external(&mut self, _: Span, mut inputs: Bag<BossIn>, _: &mut Context<Self>) {
            self.0 = inputs.next().map(|BossIn::Go(hand_over)| hand_over);
        }
    }

    structure_states! {
        struct Firm {
            input { go: bool }
            params { bonus: u32 }
            components { #[executive] boss: Boss = Boss(None) }
            variable { junior: Log<u32> = Log(vec![1]), senior: Log<u32> }
            couplings { input.go -> boss.go; }
            state Junior(junior) {}
            state Senior(senior) {}
            transitions { start Junior; }
        }
    }

    impl Executive<Firm> for Boss {
        fn restructure(&mut self, firm: &mut Structure<Firm>) {
            let Some(hand_over) = self.0 else { return };
            if hand_over {
                let (junior, bonus) = (firm.junior().take().unwrap(), *firm.bonus());
                firm.senior().replace(Log(vec![junior.0[0] + bonus]));
            }
            firm.switch(FirmState::Senior);
        }
    }

    assert_eq!(ran(Firm::new(5), [(1, FirmIn::Go(true))]).model().senior().unwrap().0, [6]);
    let error = fed(Firm::new(5), [(1, FirmIn::Go(false))]).run().unwrap_err();
    assert_eq!((error.path(), error.kind()), ("senior", &ErrorKind::NotBuilt { state: "Senior" }));
}

#[test]
fn with_can_read_through_self_what_it_also_hands_over() {
    structure_states! {
        struct Net {
            variable { old: Log<usize> = Log(vec![7, 8]), size: Log<usize>, heir: Log<usize> }
            state Before(old) {}
            state After(size, heir) {}
            transitions {
                start Before;
                Before -> After after span(1) with { size: Log(vec![self.old.0.len()]), heir: old };
            }
        }
    }
    let net = ran(Net::new(), []).into_model();
    assert_eq!((&net.size().unwrap().0, &net.heir().unwrap().0), (&vec![2], &vec![7, 8]));
}
