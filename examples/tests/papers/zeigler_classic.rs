use std::num::NonZeroU64;

use devs_core::prelude::*;
use devs_examples::zeigler::{CrossingIn, CrossingOut, Station, StationIn, StationOut, classic::*};

use crate::support::{jobs_through, millis, ms, outputs};

fn answers(
    model: impl Model<Ports = Scalar>,
    inputs: &[(u64, f64)],
    until: u64,
) -> Vec<(u64, f64)> {
    let rows = outputs(model, inputs.iter().map(|&(time, x)| (time, ScalarIn::In(x))), until);
    rows.into_iter().map(|(time, ScalarOut::Out(y))| (time, y)).collect()
}

#[test]
fn passive_never_answers() {
    assert_eq!(answers(Passive, &[(1, 1.0), (2, 0.0)], 100), []);
}

#[test]
fn storage_answers_a_zero_with_the_last_value() {
    let inputs = [(1, 4.0), (2, 7.0), (10, 0.0), (20, 0.0)];
    assert_eq!(answers(Storage::new(ms(5)), &inputs, 100), [(15, 7.0), (25, 7.0)]);
}

#[test]
fn storage_is_deaf_while_it_answers() {
    let inputs = [(1, 4.0), (10, 0.0), (12, 9.0), (13, 0.0), (20, 0.0)];
    assert_eq!(answers(Storage::new(ms(5)), &inputs, 100), [(15, 4.0), (25, 4.0)]);
}

#[test]
fn storage_hears_an_input_that_comes_as_it_has_answered() {
    let inputs = [(1, 4.0), (10, 0.0), (15, 9.0), (20, 0.0)];
    assert_eq!(answers(Storage::new(ms(5)), &inputs, 100), [(15, 4.0), (25, 9.0)]);
}

#[test]
fn generator_gives_a_one_every_period() {
    assert_eq!(
        outputs(Generator::new(ms(3)), [], 10),
        [3, 6, 9].map(|t| (t, GeneratorOut::Out(1.0)))
    );
}

#[test]
fn binary_counter_answers_every_second_one() {
    let inputs = [(1, 1.0), (2, 0.0), (3, 1.0), (4, 1.0), (5, 0.0), (6, 1.0), (7, 1.0)];
    assert_eq!(answers(NCounter::binary(), &inputs, 100), [(3, 1.0), (6, 1.0)]);
}

#[test]
fn n_counter_answers_every_nth_one_even_within_an_instant() {
    let counter = NCounter::new(NonZeroU64::new(3).unwrap());
    let inputs = [1, 2, 3, 4, 5, 5, 5, 5, 5, 6].map(|time| (time, 1.0));
    assert_eq!(answers(counter, &inputs, 100), [(3, 1.0), (5, 1.0), (5, 1.0)]);
}

#[test]
fn infinite_counter_tells_its_count() {
    let inputs = [(1, 0.0), (2, 5.0), (3, -1.0), (4, 0.0), (4, 2.0), (6, 0.0)];
    assert_eq!(answers(InfiniteCounter::default(), &inputs, 100), [(1, 0.0), (4, 2.0), (6, 3.0)]);
}

#[test]
fn ramp_follows_slopes_that_change_between_its_steps() {
    let positions = answers(Ramp::new(ms(1000)), &[(500, 2.0), (2250, -4.0)], 4000);
    assert_eq!(positions, [(1000, 1.0), (2000, 3.0), (3000, 0.5), (4000, -3.5)]);
}

#[test]
fn processor_ignores_jobs_while_busy() {
    assert_eq!(jobs_through(Processor::new(ms(10)), &[0, 4, 12]), [(10, 1), (22, 3)]);
}

#[test]
fn switch_toggles_at_each_job_that_it_takes() {
    use {CrossingIn::*, CrossingOut::*};
    let inputs = [(0, In(1)), (1, In(9)), (10, In(2)), (20, In1(3)), (30, In1(4))];
    let expected = [(2, Out(1)), (12, Out1(2)), (22, Out1(3)), (32, Out(4))];
    assert_eq!(outputs(Switch::new(ms(2)), inputs, 100), expected);
}

#[test]
fn select_keeps_the_job_when_the_downstream_processor_goes_first() {
    let mut sim = Simulation::new(PipeSimple::new(ms(10)));
    assert_eq!(feed_in_step(&mut sim), [(30, 1), (40, 2), (50, 3)]);
}

#[test]
fn select_loses_the_job_when_the_upstream_processor_goes_first() {
    // At 20 ms job 2 reaches processor1, which is imminent but still holds job 1.
    let mut sim = Simulation::new(LossyPipe::new(ms(10)));
    assert_eq!(feed_in_step(&mut sim), [(30, 1), (50, 3)]);
}

/// Gives a pipeline jobs 1 to 3 at its own pace, each once the events of its instant are over.
fn feed_in_step<M: Model<Ports = Station>>(sim: &mut Simulation<M>) -> Vec<(u64, u64)> {
    for job in 1..=3 {
        let time = Time::from_millis((job - 1) * 10);
        sim.run_until(time).unwrap();
        sim.inject(time, StationIn::In(job)).unwrap();
    }
    sim.run().unwrap();
    sim.drain_outputs().map(|(time, StationOut::Out(job))| (millis(time), job)).collect()
}

#[test]
fn without_a_collision_select_makes_no_difference() {
    let expected = [(30, 1), (41, 2), (52, 3)];
    assert_eq!(jobs_through(PipeSimple::new(ms(10)), &[0, 11, 22]), expected);
    assert_eq!(jobs_through(LossyPipe::new(ms(10)), &[0, 11, 22]), expected);
}

#[test]
fn net_switch_keeps_up_with_twice_a_processor_s_pace() {
    let done = jobs_through(NetSwitch::new(ms(1), ms(10)), &[0, 5, 10, 15]);
    assert_eq!(done, [(11, 1), (16, 2), (21, 3), (26, 4)]);
}
