//! The factory of the FDSDE thesis, with its sensor written as a state machine.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::dsams::{Dsams, TableSensor, Timing};
use devs_lab::Lab;

/// The factory of the FDSDE thesis, with its sensor written as a state machine.
#[derive(clap::Args)]
struct Params {
    /// Length of a shift.
    #[arg(long, default_value_t = Timing::default().shift)]
    shift: Span,
    /// Time for an assembly by day.
    #[arg(long, default_value_t = Timing::default().day)]
    day: Span,
    /// Time for an assembly by night.
    #[arg(long, default_value_t = Timing::default().night)]
    night: Span,
}

fn factory(&Params { shift, day, night }: &Params) -> Dsams<TableSensor> {
    Dsams::with_sensor(Timing { shift, day, night, ..Timing::default() }, TableSensor::new())
}

fn main() -> ExitCode {
    Lab::new(factory)
        .events()
        .until(Time::from_secs(30))
        .overtime(|factory| factory.controller.has_orders())
        .checkpoints()
        .run()
}
