//! The family of checkouts as a program.

use std::process::ExitCode;

use devs_examples::checkout::{Checkout, Layout};
use devs_lab::family::Choice;
use devs_lab::prelude::*;

/// The tills of a shop. `--sweep layout` compares every way to arrange them.
#[derive(clap::Args)]
struct Params {
    /// How the tills are arranged.
    #[arg(long, default_value = "one-line")]
    layout: Choice<Layout>,
    /// Number of tills.
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..))]
    tills: u16,
    /// Mean time between customers.
    #[arg(long, value_name = "TIME", default_value = "20s")]
    gap: Span,
    /// Mean time at a till.
    #[arg(long, value_name = "TIME", default_value = "60s")]
    service: Span,
}

fn main() -> ExitCode {
    Lab::try_new(|params: &Params| match params.gap {
        Span::ZERO => Err("--gap must be above zero"),
        gap => Ok(Checkout::new(params.layout, params.tills.into(), gap, params.service)),
    })
    .until(Time::ZERO + Span::from_hours(12))
    .measure("time_in_system", |measures| measures.value("exit.time_in_system"))
    .checkpoints()
    .run()
}
