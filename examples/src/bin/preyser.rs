//! Example 1 of the RPDEVS paper: one row for each transition of d, with its bag.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::preyser::{Parallel, Revised};
use devs_lab::Lab;

/// Example 1 of the RPDEVS paper: one row for each transition of d, with its bag.
#[derive(clap::Args)]
struct Params {
    /// Use Parallel DEVS, not Revised Parallel DEVS.
    #[arg(long)]
    parallel: bool,
}

#[derive(Clone, Debug, Model, serde::Serialize, serde::Deserialize)]
enum Formalism {
    Parallel(Parallel),
    Revised(Revised),
}

fn example(p: &Params) -> Formalism {
    if p.parallel {
        Formalism::Parallel(Parallel::default())
    } else {
        Formalism::Revised(Revised::default())
    }
}

fn main() -> ExitCode {
    Lab::new(example).events().checkpoints().run()
}
