//! The flags that every program has, and its `--help`.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Command};
use devs_core::table::{ModelInfo, PortInfo};
use devs_core::{Span, Time};
use encoding_rs::Encoding;

use crate::events::Decimal;
use crate::experiment::MAX_RUNS;
use crate::real_time::OnLate;
use crate::threads::MAX_THREADS;

// A doc comment on one of these structs would replace that of the parameters in `--help`.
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
    #[arg(long, value_name = "ACTION", value_parser = on_late,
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
    pub experiment: ExperimentFlags,

    #[command(flatten)]
    pub saving: SavingFlags,
}

#[derive(Args, Debug)]
#[group(skip)]
pub(crate) struct PictureFlags {
    /// Draw the model's ports, components and couplings in a .svg, .dot or .mmd file
    #[arg(long, value_name = "FILE", help_heading = "Files to write")]
    pub diagram: Vec<PathBuf>,

    /// Write one HTML page with the diagram, a timeline, plots and the results
    #[arg(long, value_name = "FILE", help_heading = "Files to write")]
    pub report: Option<PathBuf>,
}

#[derive(Args, Debug)]
#[group(skip)]
pub(crate) struct ExperimentFlags {
    /// Make N independent runs, and print each measure with its confidence interval
    #[arg(long, value_name = "N", value_parser = up_to::<MAX_RUNS>, help_heading = "Experiments")]
    #[arg(conflicts_with_all = ["trace", "real_time"])]
    pub replications: Option<usize>,

    /// Repeat the runs for each value of a parameter; NAME alone takes all its choices
    #[arg(long, value_name = "NAME=A,B,…", help_heading = "Experiments")]
    #[arg(conflicts_with_all = ["trace", "real_time"])]
    pub sweep: Vec<String>,

    /// Leave all that happens before this time out of the measures
    #[arg(long, value_name = "TIME", value_parser = parse::<Time>, help_heading = "Experiments")]
    pub warm_up: Option<Time>,

    /// The level of the confidence intervals
    #[arg(long, value_name = "LEVEL", default_value = "95%", value_parser = level, help_heading = "Experiments")]
    pub confidence: f64,

    /// Threads for replications or a federation, which do not change the results [default for replications: one a core]
    #[arg(long, value_name = "N", value_parser = up_to::<MAX_THREADS>, help_heading = "Experiments")]
    pub threads: Option<usize>,
}

impl ExperimentFlags {
    pub fn is_used(&self) -> bool {
        self.replications.is_some() || !self.sweep.is_empty()
    }
}

#[derive(Args, Debug)]
#[group(skip)]
pub(crate) struct SavingFlags {
    /// Save the run when it ends, or on Ctrl-C
    #[arg(long, value_name = "FILE", help_heading = "Checkpoints")]
    pub checkpoint: Option<PathBuf>,

    /// Go on from a saved run, with its parameters, seed and pending inputs
    #[arg(long, value_name = "FILE", help_heading = "Checkpoints")]
    pub resume: Option<PathBuf>,
}

fn up_to<const MOST: usize>(text: &str) -> Result<usize, String> {
    let number = text.parse().ok().filter(|number| (1..=MOST).contains(number));
    number.ok_or_else(|| format!("expected a whole number from 1 to {MOST}"))
}

fn level(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let level = number.parse().ok().map(|number: f64| number / whole);
    level.filter(|level| *level > 0.0 && *level < 1.0).ok_or("expected a level such as 0.99 or 99%")
}

fn on_late(action: &str) -> Result<OnLate, &'static str> {
    match action {
        "go-on" => Ok(OnLate::GoOn),
        "warn" => Ok(OnLate::Warn),
        "fail" => Ok(OnLate::Fail),
        _ => Err("expected go-on, warn or fail"),
    }
}

fn parse<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, String> {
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

/// Lets a sweep or a checkpoint stand in for a required parameter. Each point of a sweep is checked
/// in full later.
pub(super) fn relaxed(command: Command, args: &[OsString]) -> Command {
    let stands_in = |arg: &OsString| {
        matches!(arg.to_string_lossy().split('=').next(), Some("--sweep" | "--resume"))
    };
    if args.iter().any(stands_in) { command.mut_args(|arg| arg.required(false)) } else { command }
}
