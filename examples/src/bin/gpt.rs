//! Zeigler's generator-processor-transducer experiment.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::gpt::Gpt;
use devs_lab::Lab;

/// Zeigler's generator-processor-transducer experiment.
#[derive(clap::Args)]
struct Params {
    /// Time between jobs.
    #[arg(long, default_value = "1s")]
    period: Span,
    /// Time that the processor takes for a job.
    #[arg(long, default_value = "2.5s")]
    service: Span,
    /// Time after which the transducer reports and stops the generator.
    #[arg(long, default_value = "100s", value_parser = window)]
    window: Span,
}

fn window(text: &str) -> Result<Span, String> {
    let span = text.parse::<Span>().map_err(|error| error.to_string())?;
    if span == Span::ZERO { Err("a throughput needs a window above zero".into()) } else { Ok(span) }
}

fn main() -> ExitCode {
    Lab::new(|p: &Params| Gpt::new(p.period, p.service, p.window)).events().checkpoints().run()
}
