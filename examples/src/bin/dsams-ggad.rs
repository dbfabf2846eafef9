//! The factory of the FDSDE thesis, with its sensor written as a state machine.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::dsams::{Dsams, Shifts, TableSensor};
use devs_lab::Lab;

/// The factory of the FDSDE thesis, with its sensor written as a state machine.
#[derive(clap::Args)]
struct Params {
    #[command(flatten)]
    shifts: Shifts,
}

fn factory(params: &Params) -> Dsams<TableSensor> {
    Dsams::with_sensor(params.shifts.timing(), TableSensor::new())
}

fn main() -> ExitCode {
    Lab::new(factory)
        .events()
        .until(Time::from_secs(30))
        .overtime(|factory| factory.controller.has_orders())
        .checkpoints()
        .run()
}
