//! What is refused, and how faults end a run.

use crate::cells::{Cell, PipeIn, PipeOut, Relay};
use crate::models::{Clock, ClockOut, Diary, DiaryIn, secs};
use devs_core::prelude::*;
use devs_lab::federation::{Error, ErrorKind, Federation, pick};
use serde::{Deserialize, Serialize};
use std::io;

/// A clock that does `act` at 5 s, beside one that would tick for ever.
pub fn with_fault(act: fn(&mut Context<Clock>), delay: Option<Span>) -> Federation<u64> {
    let mut all = Federation::new();
    let endless = all.federate("endless", || Clock::every(1));
    let diary = all.federate("diary", Diary::default);
    let faulty = all.federate("faulty", move || Clock::every(1).at_tick(5, act));
    if let Some(delay) = delay {
        all.link(faulty, pick!(ClockOut::Tick), diary, DiaryIn::Note, delay);
    }
    all.output(endless, pick!(ClockOut::Tick, 0..100));
    all
}

#[test]
fn a_fault_ends_the_run_with_its_federate_and_cause() {
    for delay in [None, Some(Span::ZERO), Some(Span::from_secs(2))] {
        for threads in 1..=3 {
            let mut ticks = Vec::new();
            let note = |_, tick| {
                ticks.push(tick);
                Ok(())
            };
            let all = with_fault(|cx| cx.fail("spring broke"), delay);
            let error = all.run_with(threads, Time::INFINITY, note).unwrap_err();
            assert_eq!((error.kind(), error.federate()), (ErrorKind::Failed, Some("faulty")));
            assert_eq!(error.time(), Some(secs(5)));
            assert!(error.to_string().contains("spring broke"), "{error}");
            assert!([1, 2, 3, 4].starts_with(&ticks), "{ticks:?} reaches past the fault");

            let all = with_fault(|_| panic!("cuckoo"), delay);
            let error = all.run(threads, Time::INFINITY).unwrap_err();
            assert_eq!((error.kind(), error.federate()), (ErrorKind::Panicked, Some("faulty")));
            assert!(error.to_string().contains("cuckoo"), "{error}");
        }
    }
}

#[test]
fn a_fault_does_not_wait_for_a_federate_that_is_stuck() {
    let mut all = Federation::<()>::new();
    all.federate("stuck", || {
        Clock::every(1).at_tick(1, |_| {
            loop {
                std::thread::park()
            }
        })
    });
    all.federate("faulty", || Clock::every(2).at_tick(1, |cx| cx.fail("broke")));
    assert_eq!(all.run(2, Time::INFINITY).unwrap_err().federate(), Some("faulty"));
}

#[test]
fn a_panic_while_building_names_the_federate() {
    let mut all = Federation::<()>::new();
    all.federate("endless", || Clock::every(1));
    let late = all.federate::<Clock>("late", || panic!("no parts"));
    all.join_at(late, secs(3));
    let error = all.run(2, Time::INFINITY).unwrap_err();
    assert_eq!(error.to_string(), format!("federate `late` panicked at {}: no parts", secs(3)));
}

#[test]
fn a_failing_reader_ends_an_endless_run() {
    let mut all = Federation::new();
    for name in ["a", "b"] {
        let clock = all.federate(name, || Clock::every(1));
        all.output(clock, pick!(ClockOut::Tick));
    }
    let error = all.run_with(2, Time::INFINITY, |_, _| Err(io::Error::other("disk full")));
    assert_eq!(error.unwrap_err().to_string(), "cannot write an output: disk full");
}

#[test]
fn a_value_that_does_not_read_back_is_an_error() {
    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Loose {
        Number(u64),
    }
    let mut all = Federation::<()>::new();
    let clock = all.federate("clock", || Clock::every(1));
    let diary = all.federate("diary", Diary::default);
    let pick = |ClockOut::Tick(tick): &ClockOut| Some(Loose::Number(*tick));
    all.link(clock, pick, diary, |Loose::Number(tick)| DiaryIn::Note(tick), Span::from_secs(1));
    let error = all.run(1, secs(5)).unwrap_err().to_string();
    assert!(error.contains("Loose` cannot cross a link"), "{error}");
}

#[test]
fn an_arrival_past_the_clock_fails_only_a_run_that_gets_there() {
    let run = |until| {
        let mut all = Federation::<()>::new();
        let clock = all.federate("clock", || Clock::every(1).at_tick(1, |cx| cx.stop()));
        let diary = all.federate("diary", Diary::default);
        all.link(
            clock,
            pick!(ClockOut::Tick),
            diary,
            DiaryIn::Note,
            Span::from_nanos(u64::MAX - 5),
        );
        all.run(2, until)
    };
    assert!(run(secs(100)).is_ok());
    assert!(run(Time::INFINITY).unwrap_err().to_string().contains("clock overflow"));
}

fn refusal(links: &[(usize, usize)]) -> Error {
    let mut all = Federation::<()>::new();
    let cells = ["a", "b", "c"].map(|name| all.federate::<Cell<Relay>>(name, || unreachable!()));
    for &(from, to) in links {
        all.link(cells[from], pick!(PipeOut::Give), cells[to], PipeIn::Take, Span::ZERO);
    }
    let error = all.run(1, secs(1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Refused);
    error
}

#[test]
fn what_cannot_cross_a_link_is_refused_before_anything_is_built() {
    let feedback = refusal(&[(0, 1), (1, 2), (2, 0)]).to_string();
    assert!(feedback.starts_with("cannot link `c` to `a`") && feedback.contains("feedback"));
    assert!(refusal(&[(2, 1)]).to_string().contains("declare `c` before `b`"));
    assert!(refusal(&[(1, 1)]).to_string().contains("to itself needs a delay"));
}

#[test]
fn a_declaration_that_makes_no_sense_is_refused() {
    let mut twins = Federation::<()>::new();
    twins.federate("twin", Diary::default);
    twins.federate("twin", Diary::default);
    assert_eq!(twins.run(1, secs(1)).unwrap_err().to_string(), "two federates are named `twin`");
    assert_eq!(Federation::<()>::new().run(0, secs(1)).unwrap_err().kind(), ErrorKind::Refused);
    assert!(Federation::<()>::new().run(4, Time::INFINITY).unwrap().outputs().is_empty());
}

#[test]
#[should_panic(expected = "another federation")]
fn an_outcome_refuses_the_readout_of_another_federation() {
    let counting = || {
        let mut all = Federation::<()>::new();
        let sink = all.federate("sink", devs_lab::blocks::Sink::<u8>::new);
        (all.readout(sink, |sink| sink.received()), all)
    };
    let ((own, first), (foreign, _)) = (counting(), counting());
    let outcome = first.run(1, Time::ZERO).unwrap();
    assert_eq!(outcome.readout(own), Some(0));
    outcome.readout(foreign);
}
