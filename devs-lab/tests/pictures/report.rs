use devs_core::prelude::*;
use devs_lab::events::Deadline;
use devs_lab::report::{Recorder, Report};
use serde_json::{Value, json};

use crate::data;
use crate::models::{Desk, DeskIn, Mill, desk_report};

fn page(recorder: &Recorder) -> String {
    let mut report = Report::new("Test");
    report.set_run(recorder);
    report.to_html()
}

fn all<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[field]).collect()
}

#[test]
fn a_short_run_is_kept_whole() {
    let html = desk_report().to_html();
    let run = &data(&html)["run"];
    assert_eq!(
        all(&run["steps"], "time"),
        ["0.000", "1.000", "2.000", "10.000", "11.000", "14.000"]
    );
    assert_eq!(all(&run["steps"], "restructures"), [false, false, false, true, false, false]);
    assert_eq!(all(&run["lanes"], "path"), ["", "fast", "slow"]);
    assert_eq!(run["lanes"][0]["bands"], json!([[0.0, 0, 1], [10.0, 1, 1]]));
    assert_eq!(run["lanes"][1]["presence"], json!([[0.0, "live"], [10.0, "parked"]]));
    assert_eq!(run["lanes"][2]["presence"], json!([[0.0, "absent"], [10.0, "live"]]));
    // Busy from an external transition at 11 s to an internal one at 14 s.
    assert_eq!(run["lanes"][2]["marks"], json!([[11.0, 11.0, 2, 0, 1], [14.0, 14.0, 1, 0, 0]]));
    assert!(!html.contains(r#"id="thinned""#));
}

#[test]
fn a_long_run_gives_a_small_page_that_keeps_its_extremes_and_says_what_is_missing() {
    let recorder = Recorder::of::<Mill>();
    let mut sim = Simulation::builder(Mill::new(12)).observer(recorder.clone()).build();
    recorder.run_until(&mut sim, Time::from_secs(10)).unwrap();
    let html = page(&recorder);
    assert!(html.len() < 4_500_000, "{} bytes", html.len());
    for note in ["of 10,000 steps", "merged into one mark", "(all others)", "1,000 of 10,000 rows"]
    {
        assert!(html.contains(note), "{note}");
    }
    let run = &data(&html)["run"];
    let transitions =
        all(&run["lanes"], "transitions").iter().map(|n| n.as_u64().unwrap()).sum::<u64>();
    assert_eq!(transitions, 12 * 10_000);
    assert_eq!(all(&run["plots"], "name"), ["level", "saws.level"]);
    assert!(
        run["plots"][0]["curves"][0]["points"]
            .as_array()
            .unwrap()
            .contains(&json!([2.345, 1000.0]))
    );
}

#[test]
fn deadlines_are_met_late_or_never_answered() {
    let recorder = Recorder::of::<Desk>();
    let mut sim = Simulation::builder(Desk::new()).observer(recorder.clone()).build();
    // The second answer takes 3 s, and the third question comes while the desk is busy.
    for asked in [1, 11, 12] {
        sim.inject(Time::from_secs(asked), DeskIn::Ask("?".into())).unwrap();
        recorder.add_deadline(Deadline::new(
            Time::from_secs(asked),
            Time::from_secs(asked + 2),
            Some(0),
        ));
    }
    recorder.run_until(&mut sim, Time::INFINITY).unwrap();
    assert_eq!(sim.now(), Time::from_secs(14));
    let html = page(&recorder);
    assert!(html.contains("1 met, 2 missed") && html.contains("−1.000"));
    assert_eq!(html.matches("no answer").count(), 1);
}

/// Takes one silent transition after a second.
struct Once(Span);

#[atomic]
impl Atomic for Once {
    fn time_advance(&self) -> Span {
        self.0
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = Span::INFINITY;
    }
}

#[test]
fn silent_steps_of_one_instant_stay_apart() {
    coupled! {
        #[classic]
        struct Pair {
            components { a: Once = Once(Span::from_secs(1)), b: Once = Once(Span::from_secs(1)) }
        }
    }

    let recorder = Recorder::of::<Pair>();
    let mut sim = Simulation::builder(Pair::new()).observer(recorder.clone()).build();
    recorder.run_until(&mut sim, Time::INFINITY).unwrap();
    assert_eq!(all(&data(&page(&recorder))["run"]["steps"], "time"), ["0.000", "1.000", "1.000"]);
}
