use devs_lab::blocks::*;
use devs_lab::measure::Histogram;
use devs_lab::rand::SeedableRng;
use devs_lab::rand::rngs::Xoshiro256PlusPlus;
use devs_lab::rand_distr::{Exp1, Gamma, Weibull};

use crate::{assert_close, at, drive, secs};

#[test]
fn sources_of_constants_and_lists() {
    assert_eq!(drive(Source::<u64>::new(secs(3)).limit(2), []).0, "3:Job(0) 6:Job(1)");
    let gaps = Timing::list([secs(0), secs(5), secs(0)]);
    assert_eq!(drive(Source::<u64>::new(gaps), []).0, "0:Job(0) 5:Job(1) 5:Job(2)");
    let list = Source::list([(at(9), 'c'), (at(2), 'a'), (at(2), 'b')]);
    assert_eq!(drive(list, []).0, "2:Job('a') 2:Job('b') 9:Job('c')");
    assert_eq!(drive(Source::<u64>::new(Timing::cycle([])), []).0, "");
}

#[test]
fn timings_have_their_means() {
    let timings = [
        (Timing::exponential(secs(4)), 4.0),
        (Timing::uniform(secs(2), secs(4)), 3.0),
        (Timing::triangular(secs(1), secs(2), secs(6)), 3.0),
        (Timing::log_normal(secs(5), secs(2)), 5.0),
        (Timing::cycle([secs(1), secs(3)]), 2.0),
        (Timing::empirical([secs(1), secs(1), secs(7)]), 3.0),
        (Timing::from(Gamma::new(2.0, 3.0).unwrap()), 6.0),
        (Timing::from(Weibull::new(2.0, 1.0).unwrap()).in_units_of(secs(60)), 120.0),
        (Timing::exponential(secs(2)).in_units_of(secs(60)), 120.0),
        (Timing::custom(Exp1), 1.0),
    ];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for (mut timing, mean) in timings {
        let sum: f64 = (0..20_000).map(|_| timing.draw(&mut rng).unwrap().as_secs_f64()).sum();
        assert!((sum / 20_000.0 / mean - 1.0).abs() < 0.03, "{timing:?}: {sum}");
    }
}

#[test]
fn jobs_overtake_in_a_delay() {
    let delay = Delay::new(Timing::cycle([secs(10), secs(2)]));
    let (out, measures) = drive(delay, [0, 1, 2, 10].map(|t| (t, DelayIn::Job(t))));
    assert_eq!(out, "3:Done(1) 10:Done(0) 12:Done(2) 12:Done(10)");
    assert_close(measures.value("inside"), 0.24);
}

#[test]
fn a_batch_leaves_when_full_or_timed_out() {
    let jobs = [0, 1, 2, 3, 8, 20].map(|t| (t, BatchIn::Job(t)));
    let (out, measures) = drive(Batch::new(3).timeout(secs(5)), jobs);
    assert_eq!(out, "2:Batch([0, 1, 2]) 8:Batch([3, 8]) 25:Batch([20])");
    assert_close(measures.value("size"), 2.0);
    assert_eq!(drive(Unbatch::new(), [(4, UnbatchIn::Batch(vec![1, 2]))]).0, "4:Job(1) 4:Job(2)");
}

#[test]
fn a_gate_holds_what_it_has_room_for() {
    let job = |second| (second, GateIn::Job(second));
    let inputs =
        [job(1), job(2), job(5), (5, GateIn::Open(true)), job(9), (9, GateIn::Open(false))];
    let (out, measures) = drive(Gate::closed().capacity(1), inputs);
    assert_eq!(out, "2:Rejected(2) 5:Passed(1) 5:Passed(5)");
    assert_close(measures.value("open"), 0.04);
}

#[test]
fn routers_follow_their_rules() {
    let job = |second| (second, RouterIn::Job(()));
    let (out, _) = drive(Router::round_robin(2), [job(1), job(1), job(2)]);
    assert_eq!(out, "1:Routed((0, ())) 1:Routed((1, ())) 2:Routed((0, ()))");
    let (out, _) =
        drive(Router::shortest_queue(2), [job(1), job(1), job(2), (2, RouterIn::Left(1))]);
    assert_eq!(out, "1:Routed((0, ())) 1:Routed((1, ())) 2:Routed((1, ()))");
    let (out, _) = drive(Router::weighted([1.0, 0.0, 3.0]), (0..4000).map(|_| job(1)));
    let sent_to = |branch| out.matches(&format!("(({branch},")).count();
    // Four standard deviations of the binomial count are 110.
    assert!(sent_to(0).abs_diff(1000) < 110 && sent_to(1) == 0, "{}", sent_to(0));
}

#[test]
fn a_sink_measures_the_time_in_system() {
    let ticket = |now, created| (now, SinkIn::Job(Ticket { number: 0, created: at(created) }));
    let sink = Sink::new().histogram(Histogram::new(secs(0)..secs(10), 2));
    let (_, measures) = drive(sink, [ticket(5, 3), ticket(20, 0)]);
    assert_close(measures.value("time_in_system"), 11.0);
    assert_close(measures.value("histogram[0..5]"), 1.0);
    assert_close(measures.value("histogram[10..]"), 1.0);
}
