use devs_core::prelude::*;
use devs_examples::queue::Station;
use devs_lab::blocks::{Discipline, Preemption, Queue, Timing};
use devs_lab::experiment::{Experiment, Results};

use crate::{SURE, assert_agrees, erlang_b, mmc_time};

const TIME: &str = "sink.time_in_system";

fn study(build: impl Fn() -> Station + Sync) -> Results {
    Experiment::new(build)
        .warm_up(Time::from_secs(100))
        .until(Time::from_secs(2100))
        .replications(16)
        .confidence(SURE)
        .measure("lost", |m| Some(m.value("servers.rejected")? / m.value("servers.arrived")?))
        .run()
        .unwrap()
}

fn mean_one() -> Timing {
    Timing::exponential(Span::from_secs(1))
}

#[test]
fn mmc_agrees_with_erlang_c() {
    let results = study(|| Station::mmc(2.0, 1.0, 3));
    let time = mmc_time(2.0, 1.0, 3);
    assert!((time - 13.0 / 9.0).abs() < 1e-12);
    assert_agrees(results.estimate(TIME), time, 0.08);
    assert_agrees(results.estimate("servers.utilisation"), 2.0 / 3.0, 0.04);
    // Little's law.
    assert_agrees(results.estimate("servers.waiting"), 2.0 * (time - 1.0), 0.25);
}

#[test]
fn mm1_times_are_exponential() {
    let results = study(|| Station::mmc(0.5, 1.0, 1));
    assert_agrees(results.estimate("sink.time_in_system.p50"), 2.0 * 2f64.ln(), 0.12);
    assert_agrees(results.estimate("sink.time_in_system.p95"), 2.0 * 20f64.ln(), 0.2);
}

#[test]
fn md1_agrees_with_pollaczek_khinchine() {
    let load = 0.6;
    let results = study(|| Station::mdc(load, 1.0, 1));
    assert_agrees(results.estimate(TIME), 1.0 + load / (2.0 * (1.0 - load)), 0.08);
}

#[test]
fn a_queue_without_room_agrees_with_erlang_b() {
    let results = study(|| Station::poisson(2.0, Queue::new(3, mean_one()).capacity(0)));
    assert_agrees(results.estimate("lost"), erlang_b(2.0, 3), 0.08);
}

#[test]
fn preemptive_lifo_is_insensitive_to_the_service_distribution() {
    let lifo = || Queue::new(1, Span::from_secs(1)).discipline(Discipline::Lifo);
    let results = study(|| Station::poisson(0.5, lifo().preemption(Preemption::Resume)));
    assert_agrees(results.estimate(TIME), 1.0 / (1.0 - 0.5), 0.1);
}

#[test]
fn reneging_at_the_service_rate_gives_the_infinite_server_queue() {
    let results = study(|| Station::poisson(2.0, Queue::new(1, mean_one()).patience(mean_one())));
    // The number present is Poisson with mean 2.
    assert_agrees(results.estimate("servers.waiting"), 2.0 - (1.0 - (-2f64).exp()), 0.06);
}

#[test]
fn breakdowns_agree_with_mean_value_analysis() {
    let (arrival, failure, repair) = (0.4, 0.2, 1.0);
    let uptime = || Timing::exponential(Span::from_secs(5));
    let results = study(|| {
        Station::poisson(arrival, Queue::new(1, mean_one()).breakdowns(uptime(), mean_one()))
    });
    let down = failure / (failure + repair);
    assert_agrees(results.estimate("servers.down"), down, 0.08);
    // A job needs the server up for its own work and that of the L jobs it finds, and waits out a
    // repair under way: W = (L + 1) / (1 - down) + down / repair, with L = arrival * W.
    let time = (1.0 / (1.0 - down) + down / repair) / (1.0 - arrival / (1.0 - down));
    assert_agrees(results.estimate(TIME), time, 0.12);
}

#[test]
fn intervals_of_95_percent_cover_the_truth_about_that_often() {
    let covers = |&seed: &u64| {
        let experiment = Experiment::new(|| Station::mmc(0.3, 1.0, 1)).seed(seed).replications(5);
        let experiment = experiment.warm_up(Time::from_secs(20)).until(Time::from_secs(420));
        experiment.threads(1).run().unwrap().estimate(TIME).unwrap().covers(1.0 / 0.7)
    };
    // Binomial(300, 0.95) has a standard deviation of 3.8. The normal quantile in place of
    // Student's would cover 88%, which is 264.
    let covered = (0..300).filter(covers).count();
    assert!((273..=296).contains(&covered), "{covered} of 300");
}
