use std::{cell::RefCell, rc::Rc};

use devs_core::{Event, EventKind, Observer, prelude::*};
use devs_examples::boiling::{
    Knob::{self, Off, On},
    Phase::{self, Boiling, Cold, Cooling, Heating, Overflow, Underflow},
    Physics, coarse, fine,
};
use proptest::{prelude::*, test_runner::RngSeed};

type Rows = Vec<(f64, Phase)>;

macro_rules! rows {
    ($version:ident, $turns:expr) => {{
        let mut sim = Simulation::new($version::Pot::new(Physics::default()));
        for &(seconds, knob) in $turns {
            sim.inject(Time::from_secs_f64(seconds), $version::PotIn::Knob(knob)).unwrap();
        }
        sim.run().unwrap();
        let rows = sim.drain_outputs();
        rows.map(|(time, $version::PotOut::Phase(phase))| (time.as_secs_f64(), phase))
            .collect::<Rows>()
    }};
}

#[track_caller]
fn assert_both(turns: &[(f64, Knob)], expected: &[(f64, Phase)]) {
    for found in [rows!(coarse, turns), rows!(fine, turns)] {
        let agree = found.iter().zip(expected).all(|(a, b)| a.1 == b.1 && (a.0 - b.0).abs() < 1e-6);
        assert!(agree && found.len() == expected.len(), "{found:?}\nfor {expected:?}");
    }
}

#[test]
fn left_on_it_boils_over_and_dry() {
    let boils = 20.0 * 5_f64.ln();
    let rows =
        [(0.0, Heating), (boils, Boiling), (boils + 100.0, Overflow), (boils + 1000.0, Underflow)];
    assert_both(&[(0.0, On), (2000.0, Off)], &rows);
}

#[test]
fn switched_off_it_cools() {
    let (boils, cold) = (20.0 * 5_f64.ln(), 50.0 + 50.0 * 160_f64.ln());
    assert_both(
        &[(0.0, On), (50.0, Off)],
        &[(0.0, Heating), (boils, Boiling), (50.0, Cooling), (cold, Cold)],
    );
}

#[test]
fn a_phase_that_begins_beyond_its_limit_ends_at_once() {
    assert_both(&[(1.0, On), (1.01, Off)], &[(1.0, Heating), (1.01, Cooling), (1.01, Cold)]);
}

#[test]
fn only_the_submodels_that_differ_are_replaced() {
    struct Starts(Rc<RefCell<Vec<String>>>);

    impl Observer for Starts {
        fn event(&mut self, event: &Event) {
            if matches!(event.kind, EventKind::Started) && event.time > Time::ZERO {
                let path = event.path.to_string();
                let name = path.rsplit(['.', '/']).next().unwrap();
                self.0.borrow_mut().push(format!("{:.0} {name}", event.time.as_secs_f64()));
            }
        }
    }

    let starts = Rc::default();
    let pot = fine::Pot::new(Physics::default());
    let mut sim = Simulation::builder(pot).observer(Starts(Rc::clone(&starts))).build();
    sim.inject(Time::from_secs(1), fine::PotIn::Knob(On)).unwrap();
    sim.run().unwrap();
    let expected =
        ["1 temperature", "33 temperature", "33 water", "33 foam", "133 foam", "1033 water"];
    assert_eq!(*starts.borrow(), expected);
}

/// The pot in closed form, from one limit or turn to the next.
fn closed_form(turns: &[(f64, Knob)]) -> Rows {
    let (mut now, mut phase, mut degrees, mut water, mut foam) =
        (0.0, Cold, 20.0_f64, 10.0_f64, 10.0_f64);
    let (mut rows, mut turns) = (Rows::new(), turns.iter().peekable());
    loop {
        let (wait, next) = match phase {
            Heating => (20.0 * ((120.0 - degrees) / 20.0).ln(), Boiling),
            Cooling => (50.0 * ((degrees - 20.0) / 0.5).ln(), Cold),
            Boiling if (12.0 - foam) / 0.02 < water / 0.01 => ((12.0 - foam) / 0.02, Overflow),
            Boiling | Overflow => (water / 0.01, Underflow),
            Cold | Underflow => (f64::INFINITY, phase),
        };
        let wait = wait.max(0.0);
        let turn = turns.next_if(|turn| turn.0 <= now + wait);
        let passed = turn.map_or(wait, |turn| turn.0 - now);
        if passed.is_infinite() {
            return rows;
        }
        match phase {
            Heating => degrees = 120.0 - (120.0 - degrees) * (-0.05 * passed).exp(),
            Cooling => {
                degrees = 20.0 + (degrees - 20.0) * (-0.02 * passed).exp();
                foam = water.max(foam - 0.02 * passed);
            }
            Boiling => (water, foam) = (water - 0.01 * passed, foam + 0.02 * passed),
            Overflow => water -= 0.01 * passed,
            Cold | Underflow => {}
        }
        now = turn.map_or(now + wait, |turn| turn.0);
        phase = match (phase, turn) {
            (_, None) => next,
            (Cold | Cooling, Some((_, On))) => Heating,
            (Heating | Boiling | Overflow, Some((_, Off))) => Cooling,
            _ => continue,
        };
        rows.push((now, phase));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_versions_follow_the_closed_form(gaps in prop::collection::vec(prop_oneof![Just(0), 1..200_u32, 1..400_000_u32], 1..12)) {
        let mut millis = 0;
        let turns = gaps.iter().zip([On, Off].into_iter().cycle()).map(|(gap, knob)| {
            millis += gap;
            (f64::from(millis) / 1000.0, knob)
        });
        let turns: Vec<_> = turns.collect();
        assert_both(&turns, &closed_form(&turns));
    }
}
