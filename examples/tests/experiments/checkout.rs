use devs_core::prelude::*;
use devs_examples::checkout::{Checkout, Layout};
use devs_lab::experiment::Experiment;
use devs_lab::family::Choice;

use crate::{SURE, assert_agrees, mmc_time};

#[test]
fn choices_are_found_by_name_in_any_spelling() {
    let names: Vec<String> = Choice::<Layout>::all().map(|choice| choice.to_string()).collect();
    assert_eq!(names, ["one-line", "shortest", "in-turn", "at-random"]);
    for spelling in ["in-turn", "InTurn", "IN_TURN"] {
        assert_eq!(spelling.parse::<Choice<Layout>>().unwrap().variant(), "InTurn");
    }
    let error = "by-lot".parse::<Choice<Layout>>().unwrap_err().to_string();
    assert!(error.contains("by-lot") && error.contains("one-line, shortest"), "{error}");
}

#[test]
fn one_sweep_compares_every_layout() {
    let (gap, service) = (Span::from_secs(1), Span::from_secs(1));
    let results =
        Experiment::sweep("layout", Choice::all(), |&l| Checkout::new(l, 2, gap, service))
            .warm_up(Time::from_secs(50))
            .until(Time::from_secs(1550))
            .replications(12)
            .confidence(SURE)
            .run()
            .unwrap();
    let times: Vec<_> =
        results.points().iter().map(|p| p.estimate("exit.time_in_system")).collect();
    assert_agrees(times[0], mmc_time(1.0, 1.0, 2), 0.1);
    // In turn, each till is E2/M/1: its root of s = (1 / (2 - s))^2 is (3 - sqrt 5) / 2.
    assert_agrees(times[2], 1.0 / (1.0 - (3.0 - 5f64.sqrt()) / 2.0), 0.15);
    assert_agrees(times[3], mmc_time(0.5, 1.0, 1), 0.15);
    assert!(times.iter().map(|time| time.unwrap().mean).is_sorted(), "{times:?}");
}
