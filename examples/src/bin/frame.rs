//! Zeigler's experimental frame around one of the chapter's Parallel DEVS models.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::zeigler::parallel::*;
use devs_lab::Lab;
use devs_lab::family::{Choice, choose};

/// Zeigler's experimental frame around one of the chapter's Parallel DEVS models.
#[derive(clap::Args)]
struct Params {
    /// The model under test.
    #[arg(long, default_value = "buffered")]
    subject: Choice<Subject>,
    /// Time between jobs.
    #[arg(long, default_value = "1s")]
    period: Span,
    /// Time that a processor takes for a job.
    #[arg(long, default_value = "1.5s")]
    service: Span,
    /// Time after which the transducer reports and stops the generator.
    #[arg(long, default_value = "100s", value_parser = window)]
    window: Span,
}

#[derive(Clone, Debug, Model, serde::Serialize, serde::Deserialize)]
enum Subject {
    Processor(Processor),
    Buffered(BufferedProcessor),
    Pipeline(PipeSimple<Processor>),
    NetSwitch(NetSwitchStation),
}

fn subject(choice: Choice<Subject>, service: Span) -> Subject {
    choose!(choice, Subject {
        Processor => Processor::new(service),
        Buffered => BufferedProcessor::new(service),
        Pipeline => PipeSimple::of(Processor::new(service)),
        NetSwitch => NetSwitchStation::new(NetSwitch::new(Span::ZERO, service)),
    })
}

fn window(text: &str) -> Result<Span, String> {
    let span = text.parse::<Span>().map_err(|error| error.to_string())?;
    if span == Span::ZERO { Err("a throughput needs a window above zero".into()) } else { Ok(span) }
}

fn main() -> ExitCode {
    Lab::new(|p: &Params| {
        Experiment::new(Frame::new(p.period, p.window), subject(p.subject, p.service))
    })
    .events()
    .checkpoints()
    .run()
}
