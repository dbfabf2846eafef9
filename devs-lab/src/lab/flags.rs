//! The flags that every program has, and its `--help`.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Command};
use devs_core::table::{ModelInfo, PortInfo};
use devs_core::{Span, Time};
use encoding_rs::Encoding;

use super::pictures::PictureFlags;
use super::saving::SavingFlags;
use super::study::StudyFlags;
use crate::events::Decimal;
use crate::real_time::OnLate;

// A doc comment here would replace that of the parameters in `--help`.
#[derive(Args, Debug)]
#[group(skip)]
pub(crate) struct Flags {
    /// End the run at this time: 90, 1.5s, 20ms, 8h or 00:00:01:500
    #[arg(long, value_name = "TIME", value_parser = parse::<Time>, allow_hyphen_values = true, help_heading = "Run")]
    pub until: Option<Time>,

    /// The seed of all random streams
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Run")]
    pub seed: u64,

    /// Inject the timed inputs of this file; - reads them as they are typed or piped
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    pub events: Option<PathBuf>,

    /// The encoding of an event file that is neither UTF-8 nor UTF-16, such as windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding, requires = "events", help_heading = "Inputs")]
    pub encoding: Option<&'static Encoding>,

    /// The decimal mark of an event file whose numbers leave it in doubt: point or comma
    #[arg(hide_possible_values = true)]
    #[arg(long, value_name = "MARK", requires = "events", help_heading = "Inputs")]
    pub decimal: Option<Decimal>,

    /// Write every event to a .txt, .csv, .jsonl, .vcd (waveforms) or .json (Perfetto) file
    #[arg(long, value_name = "FILE", help_heading = "Files to write")]
    pub trace: Vec<PathBuf>,

    /// Trace only this component and those inside it
    #[arg(long, value_name = "PATH", requires = "trace", help_heading = "Files to write")]
    pub only: Vec<String>,

    #[command(flatten)]
    pub pictures: PictureFlags,

    /// Pace the run by the wall clock, at SPEED model seconds a second
    #[arg(long, value_name = "SPEED", value_parser = speed, help_heading = "Real time")]
    #[arg(num_args = 0..=1, default_missing_value = "1")]
    pub real_time: Option<f64>,

    /// When a step is late or an activity leaves its interval: go-on, warn or fail
    #[arg(hide_possible_values = true)]
    #[arg(
        long,
        value_name = "ACTION",
        default_value = "warn",
        requires = "real_time",
        help_heading = "Real time"
    )]
    pub on_late: OnLate,

    /// How far behind the wall clock a step may be before it is late
    #[arg(long, value_name = "TIME", default_value = "10ms", value_parser = duration)]
    #[arg(requires = "real_time", help_heading = "Real time")]
    pub late_after: Duration,

    #[command(flatten)]
    pub study: StudyFlags,

    #[command(flatten)]
    pub saving: SavingFlags,
}

pub(super) fn parse<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn duration(text: &str) -> Result<Duration, String> {
    parse::<Span>(text).map(|span| Duration::from_nanos(span.as_nanos()))
}

fn speed(text: &str) -> Result<f64, &'static str> {
    let speed = text.strip_suffix('x').unwrap_or(text).parse().ok();
    speed
        .filter(|speed: &f64| speed.is_finite() && *speed > 0.0)
        .ok_or("expected a speed above zero, such as 10 or 0.5")
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    crate::events::encoding_named(name)
        .ok_or("expected an encoding such as windows-1252, iso-8859-2, shift_jis or gbk")
}

/// Joins the model's parameters and the flags, and describes the model.
pub(super) fn command(
    params: Command,
    info: &ModelInfo,
    until: Option<Time>,
) -> Result<Command, String> {
    let flags = Flags::augment_args(Command::new(""));
    for param in params.get_arguments() {
        let clashes = |flag: &&clap::Arg| {
            flag.get_id() == param.get_id() || flag.get_long() == param.get_long()
        };
        if let Some(name) = flags.get_arguments().find(clashes).and_then(clap::Arg::get_long) {
            return Err(format!(
                "a parameter of the model has the name of the flag --{name}; rename the parameter"
            ));
        }
    }
    let about = params.get_about().map_or_else(|| about(info), ToString::to_string);
    let mut command = Flags::augment_args(params).about(about).after_help(ports(info));
    // So that `--offset -5` is a value, and `--seed -1` a bad value and not an unknown flag.
    command = command.mut_args(|flag| {
        let takes_values = flag.get_action().takes_values()
            && flag.get_num_args().is_none_or(|count| count.takes_values());
        flag.allow_negative_numbers(takes_values)
    });
    if let Some(until) = until {
        let help = |flag: &clap::Arg| flag.get_help().map(ToString::to_string).unwrap_or_default();
        let after = if info.inputs.is_empty() { "" } else { " after the last input" };
        command = command.mut_arg("until", |flag| {
            flag.clone().help(format!("{} [default: {until}{after}]", help(&flag)))
        });
    }
    Ok(command)
}

/// The first paragraph of the model's doc comment.
fn about(info: &ModelInfo) -> String {
    let lines: Vec<_> =
        info.doc.trim().lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
    if lines.is_empty() { format!("Simulates {}.", info.name) } else { lines.join(" ") }
}

fn ports(info: &ModelInfo) -> String {
    let signature = |port: &PortInfo| format!("{}: {}", port.name, port.type_name);
    let width = info
        .inputs
        .iter()
        .chain(info.outputs)
        .map(|port| signature(port).chars().count())
        .max()
        .unwrap_or(0);
    let mut text = String::new();
    for (heading, ports) in [("Input ports", info.inputs), ("Output ports", info.outputs)] {
        let _ = writeln!(text, "{heading}:{}", if ports.is_empty() { " none" } else { "" });
        for port in ports {
            let doc = port.doc.split_whitespace().collect::<Vec<_>>().join(" ");
            let _ = writeln!(text, "{}", format!("  {:width$}  {doc}", signature(port)).trim_end());
        }
        text.push('\n');
    }
    text.trim_end().into()
}
