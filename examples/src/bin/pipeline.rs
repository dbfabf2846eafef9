//! Zeigler's Classic DEVS pipeline, where Select keeps or loses a job at a collision.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::zeigler::{
    Job,
    classic::{LossyPipe, PipeSimple},
    parallel::Generator,
};
use devs_lab::Lab;
use devs_lab::family::{Choice, choose};

/// Zeigler's Classic DEVS pipeline, where Select keeps or loses a job at a collision.
#[derive(clap::Args)]
struct Params {
    /// Which of two imminent processors goes first.
    #[arg(long, default_value = "downstream")]
    first: Choice<Pipe>,
    /// Time between jobs.
    #[arg(long, default_value = "1s")]
    period: Span,
    /// Time that a processor takes for a job.
    #[arg(long, default_value = "1s")]
    service: Span,
}

#[derive(Clone, Debug, Model, serde::Serialize, serde::Deserialize)]
enum Pipe {
    Downstream(PipeSimple),
    Upstream(LossyPipe),
}

coupled! {
    /// A generator that feeds a pipeline, and waits for it at a collision.
    #[classic]
    #[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
    struct Line {
        input { in: Job }
        output { out: Job }
        components { generator: Generator, pipe: Pipe }
        couplings { input.in -> pipe.in; generator.out -> pipe.in; pipe.out -> output.out; }
        select { pipe, generator }
    }
}

fn line(p: &Params) -> Line {
    let pipe = choose!(p.first, Pipe {
        Downstream => PipeSimple::new(p.service),
        Upstream => LossyPipe::new(p.service),
    });
    Line::new(Generator::new(p.period), pipe)
}

fn main() -> ExitCode {
    Lab::new(line).events().until(Time::from_secs(10)).checkpoints().run()
}
