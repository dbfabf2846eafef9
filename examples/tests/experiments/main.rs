//! The stochastic examples against queueing and percolation theory. Every run is seeded.

mod checkout;
mod clinic;
mod command_line;
mod epidemic;
mod queue;

use devs_lab::experiment::Estimate;

/// With this confidence a right model is hardly ever refuted.
const SURE: f64 = 0.999;

/// The interval must hold the truth, and be narrow enough for that to mean something.
#[track_caller]
fn assert_agrees(estimate: Option<Estimate>, truth: f64, relative_width: f64) {
    let estimate = estimate.expect("the row has values");
    assert!(estimate.covers(truth), "{estimate:?} misses {truth}");
    assert!(estimate.half_width.unwrap() < relative_width * truth, "{estimate:?} is too wide");
}

/// Erlang's B formula, by its recurrence: the share of jobs that find all servers busy and no room.
fn erlang_b(load: f64, servers: usize) -> f64 {
    (1..=servers).fold(1.0, |b, n| load * b / (n as f64 + load * b))
}

/// The mean time in an M/M/c system, from Erlang's C formula.
fn mmc_time(arrival_rate: f64, service_rate: f64, servers: usize) -> f64 {
    let (load, c) = (arrival_rate / service_rate, servers as f64);
    let b = erlang_b(load, servers);
    let must_wait = c * b / (c - load * (1.0 - b));
    must_wait / (c * service_rate - arrival_rate) + 1.0 / service_rate
}
