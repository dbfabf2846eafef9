//! A pool of servers that grows and shrinks with a bursty load.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::autoscale::{Autoscale, Demand, Policy};
use devs_lab::Lab;

/// A pool of servers that grows and shrinks with a bursty load.
#[derive(clap::Args)]
struct Params {
    /// Servers that are kept even when idle.
    #[arg(long, default_value_t = Policy::default().min)]
    min_servers: usize,
    /// The most servers.
    #[arg(long, default_value_t = Policy::default().max, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    max_servers: usize,
    /// Time for a new server to get ready.
    #[arg(long, default_value_t = Policy::default().boot)]
    boot: Span,
    /// Time that a server may stand idle.
    #[arg(long, default_value_t = Policy::default().linger)]
    linger: Span,
    /// Mean time between requests in a burst.
    #[arg(long, default_value_t = Demand::default().burst_gap)]
    burst_gap: Span,
    /// Mean work of a request.
    #[arg(long, default_value_t = Demand::default().work)]
    work: Span,
}

fn cloud(p: &Params) -> Autoscale {
    let demand = Demand { burst_gap: p.burst_gap, work: p.work, ..Demand::default() };
    let policy = Policy { min: p.min_servers, max: p.max_servers, boot: p.boot, linger: p.linger };
    Autoscale::new(demand, policy)
}

fn main() -> ExitCode {
    Lab::new(cloud).events().until(Time::from_secs(300)).checkpoints().run()
}
