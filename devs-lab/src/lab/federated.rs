//! A program's run as a federation, on threads or ranks.

use std::io::{self, BufWriter};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command};
use devs_core::Time;

use super::console::Console;
use super::flags::Flags;
use super::interrupt;
use super::launch::{Launch, Order, Row};
use super::output_table::OutputTable;
use super::program::Program;
use crate::Error;
use crate::error::caught;
use crate::federation::ErrorKind;
use crate::text::counted;

/// The flags that a federation obeys. The others need the single simulation.
const OBEYED: [&str; 3] = ["until", "seed", "threads"];

pub(super) fn run(
    program: &dyn Program,
    launch: &Launch<'_>,
    (flags, matches): (&Flags, &ArgMatches),
    console: &mut Console<'_>,
) -> Result<(), Error> {
    refuse_other_flags(matches)?;
    if program.has_overtime() && flags.until.is_none() {
        return Err(Error::usage(
            "this program ends when its model is idle, which a federation cannot see; give --until",
        ));
    }
    let mut ranks = super::ranks::join()?;
    let speaks = ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0);
    if speaks && ranks.is_some() && flags.experiment.threads.is_some() {
        console.notices.warn("--threads is ignored: each rank runs its federates on one thread");
    }
    let until = flags.until.or(program.until()).unwrap_or(Time::INFINITY);
    let mut table = OutputTable::new(BufWriter::with_capacity(1 << 16, &mut *console.out));
    let notices = &mut console.notices;
    let mut unwritten = None;
    let print = &mut |rows: &[Row<'_>]| {
        if notices.shares_screen {
            notices.progress.clear();
        }
        let written =
            rows.iter().try_for_each(|&(time, port, value)| table.row(time, port, value, None));
        if let Some(&(now, ..)) = rows.last() {
            let done = until.is_finite().then(|| now.as_secs_f64() / until.as_secs_f64());
            notices.progress.show(done, || format!("at {now:.3}"));
        }
        written
            .and_then(|()| table.flush())
            .map_err(|error| io::Error::other(unwritten.insert(Error::output(error)).clone()))
    };
    let threads = flags.experiment.threads.unwrap_or(1);
    let order = Order { seed: flags.seed, until, threads, ranks: ranks.as_mut(), print };
    let result = caught(|| launch(matches, order));
    notices.progress.clear();
    let result = match result? {
        // Rank zero has the same error, and tells it once.
        Err(error) if !speaks && error.kind() != ErrorKind::Transport => return Ok(()),
        Ok(_) if !speaks => return Ok(()),
        Ok(standings) => {
            for standing in standings.iter().filter(|standing| standing.missed() > 0) {
                let messages = counted(standing.missed() as usize, "message");
                notices
                    .warn(format_args!("federate `{}` was absent for {messages}", standing.name()));
            }
            Ok(())
        }
        Err(error) => match (error.kind(), unwritten) {
            (ErrorKind::Refused | ErrorKind::Mismatch, _) => {
                return Err(Error::usage(error));
            }
            (ErrorKind::Output, Some(unwritten)) => return Err(unwritten),
            (ErrorKind::Output, None) if interrupt::requested() => {
                notices.say("interrupted");
                Ok(())
            }
            _ => Err(Error::run(error)),
        },
    };
    result.and(table.finish().map_err(Error::output))
}

fn refuse_other_flags(matches: &ArgMatches) -> Result<(), Error> {
    let flags = Flags::augment_args(Command::new(""));
    let given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let mut others = flags.get_arguments().filter(|flag| !OBEYED.contains(&flag.get_id().as_str()));
    match others.find(|flag| given(flag.get_id().as_str())).and_then(|flag| flag.get_long()) {
        Some(name) => Err(Error::usage(format!(
            "--{name} needs the single simulation, which gives the same results; run it without --threads and mpirun"
        ))),
        None => Ok(()),
    }
}
