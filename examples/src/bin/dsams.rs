//! The factory of the FDSDE thesis, which changes shifts and painting arms as it runs.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::dsams::{Dsams, Sensor, Shifts};
use devs_lab::Lab;

/// The factory of the FDSDE thesis, which changes shifts and painting arms as it runs.
#[derive(clap::Args)]
struct Params {
    #[command(flatten)]
    shifts: Shifts,
}

fn factory(params: &Params) -> Dsams {
    Dsams::with_sensor(params.shifts.timing(), Sensor::default())
}

fn main() -> ExitCode {
    Lab::new(factory)
        .events()
        .until(Time::from_secs(30))
        .overtime(|factory| factory.controller.has_orders())
        .checkpoints()
        .run()
}
