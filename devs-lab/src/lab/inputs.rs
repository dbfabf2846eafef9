//! `--events`, and the end of a run that follows from it.

use std::path::Path;

use devs_core::Time;

use super::flags::Flags;
use super::program::Program;
use crate::Error;
use crate::events::{Format, Stream, Table};
use crate::real_time::Alarm;

#[derive(Default)]
pub(super) struct Inputs {
    /// The rows that are known before the run.
    pub table: Table,
    /// Where more may come from.
    pub stream: Option<Stream>,
}

pub(super) fn open(program: &dyn Program, flags: &Flags, alarm: &Alarm) -> Result<Inputs, Error> {
    let Some(path) = &flags.events else { return Ok(Inputs::default()) };
    let name = program.info().name;
    let interface = program.interface().ok_or_else(|| {
        Error::usage(match program.info().inputs {
            [] => format!("--events needs input ports, and {name} has none"),
            _ => format!(
                "--events needs inputs that can be parsed from text, and this program does not read those of {name}; \
                 give their types FromStr and call `.events()` on its Lab, or Deserialize and `.structured_events()`"
            ),
        })
    })?;
    let format = Format { encoding: flags.encoding, decimal: flags.decimal };
    if path != Path::new("-") {
        return Ok(Inputs {
            table: Table::open(path, interface, format).map_err(Error::usage)?,
            stream: None,
        });
    }
    if flags.experiment.is_used() {
        return Err(Error::usage("replications read their events from a file, not from -"));
    }
    let mut stream = Stream::stdin(interface, format, alarm.clone());
    if flags.real_time.is_some() {
        stream.set_clock(Time::ZERO);
    }
    Ok(Inputs { table: stream.burst().map_err(Error::usage)?, stream: Some(stream) })
}

/// The program's default counts from the last input, and reaches at least to the last deadline.
pub(super) fn default_end(until: Option<Time>, last_input: Time, last_deadline: Time) -> Time {
    let end = until.and_then(|until| last_input.checked_add(until - Time::ZERO));
    end.unwrap_or(Time::INFINITY).max(last_deadline)
}

/// Where a run ends if it gets no more inputs than these.
pub(super) fn end(program: &dyn Program, flags: &Flags, inputs: &Table) -> Time {
    let last_input = inputs.rows.iter().map(|row| row.time).fold(Time::ZERO, Time::max);
    let deadlines = inputs.rows.iter().filter_map(|row| row.deadline());
    let last_deadline = deadlines.map(|deadline| deadline.due).fold(Time::ZERO, Time::max);
    flags.until.unwrap_or_else(|| default_end(program.until(), last_input, last_deadline))
}
