use devs_core::prelude::*;
use devs_examples::clinic::{Clinic, ClinicState, Shift};
use devs_lab::experiment::Experiment;
use devs_lab::measure::Collector;

use crate::{SURE, assert_agrees, mmc_time};

fn shift(minutes: u64, doctors: usize) -> Shift {
    Shift { gap: Span::from_minutes(minutes), doctors }
}

fn hour(hours: u64) -> Time {
    Time::ZERO + Span::from_hours(hours)
}

#[test]
fn no_patient_and_no_measure_is_lost_at_a_change_of_shift() {
    let clinic = Clinic::new(shift(6, 4), shift(15, 1));
    let mut sim = Simulation::builder(clinic).observer(Collector::new()).build();
    for hours in 1..=100 {
        sim.run_until(hour(hours)).unwrap();
        let measures = Collector::read(&mut sim);
        let count = |names: [&str; 2]| -> f64 {
            names.iter().filter_map(|name| measures.value(name)).sum()
        };
        let clinic = sim.model();
        let is_day = hours % 24 < 16;
        assert_eq!(clinic.state(), if is_day { ClinicState::Day } else { ClinicState::Night });
        let doctors = clinic.day().or(clinic.night()).unwrap();
        assert_eq!(doctors.servers(), if is_day { 4 } else { 1 });
        let inside = (clinic.triage.inside() + doctors.inside()) as f64;
        let gone = count(["day.done", "night.done"]) + clinic.walkouts.received() as f64;
        assert_eq!(count(["day_arrivals.sent", "night_arrivals.sent"]), inside + gone);
    }
    assert!(sim.model().walkouts.received() > 0);
}

#[test]
fn critical_patients_have_the_doctors_to_themselves() {
    // Triage puts out a Poisson stream (Burke), of which a tenth pre-empts all others: two M/M/c
    // queues in a row, whose times the changes of shift must not disturb.
    let results = Experiment::new(|| Clinic::new(shift(15, 1), shift(15, 1)))
        .warm_up(hour(24))
        .until(hour(24 * 60))
        .replications(12)
        .confidence(SURE)
        .run()
        .unwrap();
    let minutes = mmc_time(1.0 / 15.0, 1.0 / 5.0, 2) + mmc_time(0.1 / 15.0, 1.0 / 30.0, 1);
    assert_agrees(results.estimate("discharge.critical"), minutes, 0.12);
}

#[test]
fn the_same_patients_stay_less_long_with_more_doctors() {
    let results = Experiment::sweep("doctors", [4, 6], |&n| Clinic::new(shift(7, n), shift(20, 2)))
        .until(hour(24 * 7))
        .run()
        .unwrap();
    let [four, six] = results.points() else { panic!("two points") };
    assert_eq!(four.difference(six, "triage.wait").unwrap().interval(), Some((0.0, 0.0)));
    assert!(four.difference(six, "discharge.minor").unwrap().interval().unwrap().0 > 0.0);
}
