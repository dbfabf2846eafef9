//! Two extended coupled models that create, clone, replace and exchange machines.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::hagendorf::Plant;
use devs_lab::Lab;

/// Two extended coupled models that create, clone, replace and exchange machines.
#[derive(clap::Args)]
struct Params {
    /// Time between the reports of a foreman.
    #[arg(long, default_value = "10s")]
    review: Span,
}

fn main() -> ExitCode {
    Lab::new(|p: &Params| Plant::new(p.review))
        .events()
        .until(Time::from_secs(20))
        .checkpoints()
        .run()
}
