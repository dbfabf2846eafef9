//! The motor of the FDSDE thesis, which is replaced when it falls silent.

use std::process::ExitCode;

use devs_examples::mtrs::Mtrs;
use devs_lab::Lab;

/// The motor of the FDSDE thesis, which is replaced when it falls silent.
#[derive(clap::Args)]
struct Params {}

fn main() -> ExitCode {
    Lab::new(|_: &Params| Mtrs::new()).events().checkpoints().run()
}
