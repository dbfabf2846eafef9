use devs_core::prelude::*;
use devs_examples::{
    gpt::{Gpt, GptOut},
    zeigler::{CrossingIn, CrossingOut, Job, Station, parallel::*},
};

use crate::support::{jobs_through, ms, outputs};

#[test]
fn buffer_takes_two_jobs_at_once_and_a_third_as_the_first_ends() {
    // Figure 11.
    let done = jobs_through(BufferedProcessor::new(ms(10)), &[0, 0, 10]);
    assert_eq!(done, [(10, 1), (20, 2), (30, 3)]);
}

#[test]
fn buffer_does_not_delay_the_job_in_work() {
    let done = jobs_through(BufferedProcessor::new(ms(10)), &[5, 8, 40]);
    assert_eq!(done, [(15, 1), (25, 2), (50, 3)]);
}

#[test]
fn pipeline_keeps_every_job_at_a_collision() {
    // Figure 12.
    let done = jobs_through(PipeSimple::of(Processor::new(ms(10))), &[0, 10, 20]);
    assert_eq!(done, [(30, 1), (40, 2), (50, 3)]);
}

coupled! {
    struct Cycle {
        input { first: Job, second: Job }
        output { out: Job }
        components { one: Processor = Processor::new(ms(10)), two: Processor = Processor::new(ms(10)) }
        couplings {
            input.first -> one.in;
            input.second -> two.in;
            one.out -> two.in;
            two.out -> one.in, output.out;
        }
    }
}

#[test]
fn cyclic_pipeline_swaps_two_jobs_without_loss() {
    let laps = outputs(Cycle::new(), [(0, CycleIn::First(1)), (0, CycleIn::Second(2))], 40);
    assert_eq!(laps, [(10, 2), (20, 1), (30, 2), (40, 1)].map(|(t, job)| (t, CycleOut::Out(job))));
}

#[test]
fn switch_takes_both_ports_at_once() {
    use {CrossingIn::*, CrossingOut::*};
    let inputs = [(0, In(1)), (0, In1(2)), (10, In(3)), (10, In1(4))];
    let expected = [(2, Out(1)), (2, Out1(2)), (12, Out1(3)), (12, Out(4))];
    assert_eq!(outputs(Switch::new(ms(2)), inputs, 100), expected);
}

#[test]
fn net_switch_works_on_simultaneous_jobs_side_by_side() {
    use NetSwitchIn::{In, In1};
    let inputs = [(0, In(1)), (0, In1(2)), (10, In(3)), (10, In1(4))];
    let expected = [(11, 1), (11, 2), (21, 4), (21, 3)].map(|(t, job)| (t, NetSwitchOut::Out(job)));
    assert_eq!(outputs(NetSwitch::new(ms(1), ms(10)), inputs, 100), expected);
}

#[test]
fn generator_goes_on_where_it_was_stopped() {
    let inputs = [(14, GeneratorIn::Stop(())), (50, GeneratorIn::Start(()))];
    let expected = [(10, 1), (56, 2), (66, 3)].map(|(t, job)| (t, GeneratorOut::Out(job)));
    assert_eq!(outputs(Generator::new(ms(10)), inputs, 70), expected);
}

#[test]
fn frame_reports_and_stops_its_generator() {
    use FrameOut::{Out, Throughput, Turnaround};
    let rows = outputs(Frame::new(ms(1000), ms(2500)), [(1500, FrameIn::In(1))], 10_000);
    assert_eq!(
        rows,
        [(1000, Out(1)), (2000, Out(2)), (2500, Throughput(0.4)), (2500, Turnaround(0.5))]
    );
}

/// Throughput and turnaround over 20 s, with a job every second from 1 s on.
fn measure(subject: impl Model<Ports = Station>) -> (f64, f64) {
    let experiment = Experiment::new(Frame::new(ms(1000), ms(20_000)), subject);
    match outputs(experiment, [], 100_000)[..] {
        [(20_000, ExperimentOut::Throughput(jobs)), (20_000, ExperimentOut::Turnaround(time))] => {
            (jobs, time)
        }
        ref rows => panic!("not one report: {rows:?}"),
    }
}

#[test]
fn frame_measures_any_model_with_the_right_ports() {
    let service = ms(1500);
    // The odd jobs, done at 2.5, 4.5, … 18.5.
    assert_eq!(measure(Processor::new(service)), (9.0 / 20.0, 1.5));
    // Job n is done at 1 + 1.5 n, so 12 are done, after 1 + 0.5 n each.
    assert_eq!(measure(BufferedProcessor::new(service)), (12.0 / 20.0, 1.0 + 0.5 * 6.5));
    // The odd jobs, done at 5.5, 7.5, … 19.5.
    assert_eq!(measure(PipeSimple::of(Processor::new(service))), (8.0 / 20.0, 4.5));
    // Every job, done at 2.75, 3.75, … 19.75.
    assert_eq!(
        measure(NetSwitchStation::new(NetSwitch::new(ms(250), service))),
        (18.0 / 20.0, 1.75)
    );
}

#[test]
fn the_flat_experiment_agrees_with_the_hierarchical_one() {
    for service in [250, 1000, 1500, 2000, 3750] {
        let (jobs, time) = measure(Processor::new(ms(service)));
        let flat = outputs(Gpt::new(ms(1000), ms(service), ms(20_000)), [], 100_000);
        assert_eq!(flat, [(20_000, GptOut::Throughput(jobs)), (20_000, GptOut::Turnaround(time))]);
    }
}

#[test]
fn balking_processor_turns_away_only_what_it_cannot_take() {
    use BalkingStationOut::{Balk, Out};
    let jobs = [(0, 1), (0, 2), (4, 3), (10, 4)].map(|(t, job)| (t, BalkingStationIn::In(job)));
    let rows = outputs(Balking::new(Processor::new(ms(10))), jobs, 100);
    assert_eq!(rows, [(0, Balk(2)), (4, Balk(3)), (10, Out(1)), (20, Out(4))]);
}

#[test]
fn balking_pipeline_reports_what_each_stage_turns_away() {
    use BalkingStationOut::{Balk, Out};
    let pipe = BalkingPipe::of([2, 5, 12].map(|time| Processor::new(ms(time))));
    let jobs =
        [(0, 1), (1, 2), (3, 3), (6, 4), (12, 5)].map(|(t, job)| (t, BalkingStationIn::In(job)));
    // Job 1 holds the stages until 2, 7 and 19; job 5 reaches the last as job 1 leaves it.
    let expected = [(1, Balk(2)), (5, Balk(3)), (13, Balk(4)), (19, Out(1)), (31, Out(5))];
    assert_eq!(outputs(pipe, jobs, 100), expected);
}
