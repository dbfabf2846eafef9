use devs_examples::gpt::{Gpt, GptOut};

use crate::support::{ms, outputs};

fn report(period: u64, service: u64, window: u64) -> Vec<(u64, GptOut)> {
    outputs(Gpt::new(ms(period), ms(service), ms(window)), [], u64::from(u32::MAX))
}

#[test]
fn a_fast_processor_does_every_job() {
    // Jobs come at 2, 4, … and are done at 3, 5, … 99.
    let expected = [(100_000, GptOut::Throughput(0.49)), (100_000, GptOut::Turnaround(1.0))];
    assert_eq!(report(2000, 1000, 100_000), expected);
}

#[test]
fn a_slow_processor_does_every_third_job() {
    // It takes the jobs of 1, 4, 7, … and is done at 3.5, 6.5, … 99.5.
    let expected = [(100_000, GptOut::Throughput(0.33)), (100_000, GptOut::Turnaround(2.5))];
    assert_eq!(report(1000, 2500, 100_000), expected);
}

#[test]
fn there_is_no_turnaround_without_a_job() {
    assert_eq!(report(1000, 9000, 5000), [(5000, GptOut::Throughput(0.0))]);
}

#[test]
fn the_whole_model_takes_under_a_hundred_lines() {
    assert!(include_str!("../../src/gpt.rs").lines().count() < 100);
}
