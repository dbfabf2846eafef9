//! Joining, resigning, stopping, and how far the workers run between synchronisations.

use crate::models::{Clock, ClockOut, Diary, DiaryIn, secs};
use devs_core::prelude::*;
use devs_lab::federation::{Federate, Federation, Standing, pick};

/// A diary that gets a clock's ticks, one a second, `delay` seconds late, until 8 s.
fn diary(
    delay: u64,
    last: u64,
    arrange: fn(&mut Federation, Federate<Diary>),
) -> (String, Standing) {
    let [alone, apart] = [1, 2].map(|threads| {
        let mut all = Federation::new();
        let clock = all.federate("clock", || Clock::every(1));
        let diary = all.federate("diary", move || Diary { last, ..Diary::default() });
        all.link(clock, pick!(ClockOut::Tick), diary, DiaryIn::Note, Span::from_secs(delay));
        arrange(&mut all, diary);
        let entries = all.readout(diary, |diary| diary.entries.join(" "));
        let outcome = all.run(threads, secs(8)).unwrap();
        assert_eq!(outcome.standing(clock).unwrap().steps(), 8);
        (outcome.readout(entries).unwrap_or_default(), outcome.standing(diary).unwrap().clone())
    });
    assert_eq!(alone, apart);
    alone
}

#[test]
fn a_federate_is_there_from_joining_until_just_before_resigning() {
    let arrange =
        |all: &mut Federation, diary| _ = all.join_at(diary, secs(4)).resign_at(diary, secs(6));
    let (entries, standing) = diary(2, 0, arrange);
    assert_eq!(entries, "start@4 2@4 3@5 finish@6");
    assert_eq!((standing.joined(), standing.resigned()), (Some(secs(4)), Some(secs(6))));
    assert_eq!(standing.missed(), 4);

    let (entries, standing) = diary(0, 0, arrange);
    assert_eq!(entries, "start@4 4@4 5@5 finish@6");
    assert_eq!(standing.missed(), 6);
}

#[test]
fn a_federate_can_join_on_its_first_message() {
    let (entries, standing) = diary(6, 0, |all, diary| _ = all.join_on_message(diary));
    assert_eq!(entries, "start@7 1@7 2@8 finish@8");
    assert_eq!(
        (standing.joined(), standing.resigned(), standing.missed()),
        (Some(secs(7)), None, 0)
    );

    let (entries, standing) = diary(8, 0, |all, diary| _ = all.join_on_message(diary));
    assert_eq!((entries.as_str(), standing.joined()), ("", None));
}

#[test]
fn stop_ends_only_its_own_federate() {
    for delay in [0, 1] {
        let (entries, standing) = diary(delay, 2, |_, _| {});
        assert_eq!(entries, format!("start@0 1@{} 2@{1} finish@{1}", 1 + delay, 2 + delay));
        assert_eq!((standing.resigned(), standing.missed()), (Some(secs(2 + delay)), 6 - delay));
    }
}

#[test]
fn what_a_federate_sent_arrives_after_it_has_resigned() {
    let mut all = Federation::<()>::new();
    let clock = all.federate("clock", || Clock::every(1).at_tick(2, |cx| cx.stop()));
    let diary = all.federate("diary", Diary::default);
    all.link(clock, pick!(ClockOut::Tick), diary, DiaryIn::Note, Span::from_secs(10));
    let entries = all.readout(diary, |diary| diary.entries.join(" "));
    let outcome = all.run(2, Time::INFINITY).unwrap();
    assert_eq!(outcome.readout(entries).unwrap(), "start@0 1@11 2@12 finish@12");
}

fn synchronisations(period: u64, delay: Span, until: u64) -> u64 {
    let mut all = Federation::<()>::new();
    let clock = all.federate("clock", move || Clock::every(period));
    let diary = all.federate("diary", Diary::default);
    all.link(clock, pick!(ClockOut::Tick), diary, DiaryIn::Note, delay);
    all.run(2, secs(until)).unwrap().synchronisations()
}

#[test]
fn a_delay_gives_whole_windows_and_idle_time_is_skipped() {
    // A busy machine cuts some windows short, hence the margins.
    assert!(synchronisations(1, Span::from_secs(100), 1000) < 50);
    assert!(synchronisations(1_000_000, Span::from_nanos(1), 10_000_000) < 50);
}
