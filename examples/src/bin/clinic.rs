//! The emergency department as a program.

use std::process::ExitCode;

use devs_examples::clinic::{Clinic, Shift};
use devs_lab::prelude::*;

/// An emergency department with priorities and shifts. Stays are measured in minutes.
#[derive(clap::Args)]
struct Params {
    /// Doctors on the day shift, which lasts 16 hours.
    #[arg(long, value_name = "N", default_value_t = 5)]
    doctors: usize,
    /// Doctors on the night shift, which lasts 8 hours.
    #[arg(long, value_name = "N", default_value_t = 2)]
    night_doctors: usize,
    /// Mean time between arrivals by day.
    #[arg(long, value_name = "TIME", default_value = "7min")]
    day_gap: Span,
    /// Mean time between arrivals by night.
    #[arg(long, value_name = "TIME", default_value = "20min")]
    night_gap: Span,
}

fn main() -> ExitCode {
    Lab::try_new(|params: &Params| {
        if params.day_gap.min(params.night_gap) == Span::ZERO {
            return Err("the time between arrivals must be above zero");
        }
        let day = Shift { gap: params.day_gap, doctors: params.doctors };
        let night = Shift { gap: params.night_gap, doctors: params.night_doctors };
        Ok(Clinic::new(day, night))
    })
    .until(Time::ZERO + Span::from_days(28))
    .measure("critical_minutes", |measures| measures.value("discharge.critical"))
    .measure("minor_minutes", |measures| measures.value("discharge.minor"))
    .measure("walkout_share", |measures| {
        Some(measures.value("walkouts.count")? / measures.value("triage.done")?)
    })
    .checkpoints()
    .run()
}
