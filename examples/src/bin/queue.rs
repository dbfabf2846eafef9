//! The M/M/c queue as a program.

use std::process::ExitCode;

use devs_examples::queue::Station;
use devs_lab::prelude::*;

/// An M/M/c queue: Poisson arrivals at one line before like servers.
#[derive(clap::Args)]
struct Params {
    /// Arrivals a second.
    #[arg(long, value_name = "RATE", default_value_t = 0.8, value_parser = rate, allow_negative_numbers = true)]
    arrival_rate: f64,
    /// Jobs that one server completes in a second.
    #[arg(long, value_name = "RATE", default_value_t = 1.0, value_parser = rate, allow_negative_numbers = true)]
    service_rate: f64,
    /// Number of servers.
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    servers: u32,
    /// Give every job the same service time (M/D/c).
    #[arg(long)]
    deterministic: bool,
}

/// Beyond these bounds, times would be rounded to nothing or outlast the clock.
fn rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (1e-9..=1e6).contains(rate));
    rate.ok_or("expected a rate from 1e-9 to 1e6")
}

fn main() -> ExitCode {
    Lab::new(|params: &Params| {
        let station = if params.deterministic { Station::mdc } else { Station::mmc };
        station(params.arrival_rate, params.service_rate, params.servers as usize)
    })
    .until(Time::from_secs(20_000))
    .measure("time_in_system", |measures| measures.value("sink.time_in_system"))
    .checkpoints()
    .run()
}
