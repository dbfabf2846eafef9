//! A pot of boiling water, as one multimodel a variable under a hybrid executive.

use std::process::ExitCode;

use devs_core::Time;
use devs_examples::boiling::{Physics, fine::Pot};
use devs_lab::Lab;

/// A pot of boiling water, as one multimodel a variable under a hybrid executive.
///
/// The input `knob` takes `on` and `off`; the output `phase` names each phase that is entered.
#[derive(clap::Args)]
struct Params {
    #[command(flatten)]
    physics: Physics,
}

fn main() -> ExitCode {
    Lab::new(|params: &Params| Pot::new(params.physics))
        .events()
        .until(Time::from_secs(2000))
        .checkpoints()
        .run()
}
