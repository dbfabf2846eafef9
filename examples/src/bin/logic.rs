//! An adder, a counter and a latch, made of gates that are Mealy models.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::logic::Board;
use devs_lab::Lab;

/// An adder, a counter and a latch, made of gates that are Mealy models.
#[derive(clap::Args)]
struct Params {
    /// Time between the edges of the clock.
    #[arg(long, default_value = "500ms")]
    half_period: Span,
}

fn main() -> ExitCode {
    Lab::new(|p: &Params| Board::new(p.half_period))
        .events()
        .until(Time::from_secs(10))
        .checkpoints()
        .run()
}
