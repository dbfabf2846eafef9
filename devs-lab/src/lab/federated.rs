//! A program's run as a federation, on threads or ranks.

use std::io::{self, BufWriter};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command};
use devs_core::{Message, Model, Output, Time};
use serde::de::DeserializeOwned;

use super::console::Console;
use super::flags::Flags;
use super::program::Program;
use super::ranks::Ranks;
use super::session::caught;
use super::{Lab, interrupt};
use crate::federation::{self, ErrorKind, Federation, Outcome, Standing};
use crate::text::counted;
use crate::{Error, OutputTable};

/// The flags that a federation obeys. The others need the single simulation.
const OBEYED: [&str; 3] = ["until", "seed", "threads"];

/// Declares and runs a program's federation, whatever its types.
pub(super) type Launch<'a> = dyn Fn(&ArgMatches, Order<'_>) -> Result<Result<Vec<Standing>, federation::Error>, Error>
    + Sync
    + 'a;

pub(super) struct Order<'a> {
    seed: u64,
    until: Time,
    threads: usize,
    ranks: Option<&'a mut Ranks>,
    print: &'a mut dyn FnMut(&[Row]) -> io::Result<()>,
}

/// An output: its time, port and value.
type Row<'a> = (Time, &'a str, &'a dyn std::fmt::Debug);

impl<'a, P: Args, M: Model> Lab<'a, P, M> {
    /// Gives the model a second form, as a [`Federation`] with the same outputs. That form runs
    /// with `--threads N` and under `mpirun`; `port` turns its outputs into the model's.
    pub fn federation<O: DeserializeOwned + Send + 'static, E: std::fmt::Display>(
        mut self,
        declare: impl Fn(&P) -> Result<Federation<O>, E> + Sync + 'a,
        port: impl Fn(O) -> Output<M> + Sync + 'a,
    ) -> Self {
        self.federation = Some(Box::new(move |matches, order| {
            let params =
                P::from_arg_matches(matches).map_err(|error| Error::Usage(error.to_string()))?;
            let mut federation =
                declare(&params).map_err(|error| Error::Usage(error.to_string()))?;
            federation.seed(order.seed).interrupted = interrupt::requested;
            let emit = &mut |batch: Vec<(Time, O)>| {
                let batch: Vec<_> =
                    batch.into_iter().map(|(time, output)| (time, port(output))).collect();
                let rows = batch.iter().map(|(time, output)| {
                    (*time, M::INFO.outputs[output.port()].name, output.value())
                });
                (order.print)(&rows.collect::<Vec<_>>())
            };
            let outcome = match order.ranks {
                Some(ranks) => federation.stream_on(&mut **ranks, order.until, emit),
                None => federation.stream(order.threads, order.until, emit),
            };
            Ok(outcome.map(|outcome: Outcome<O>| outcome.standings().to_vec()))
        }));
        self
    }
}

pub(super) fn run(
    program: &dyn Program,
    launch: &Launch<'_>,
    (flags, matches): (&Flags, &ArgMatches),
    console: &mut Console<'_>,
) -> Result<(), Error> {
    refuse_other_flags(matches)?;
    let mut ranks = super::ranks::join()?;
    let speaks = ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0);
    if speaks && ranks.is_some() && flags.study.threads.is_some() {
        console.notices.warn("--threads is ignored: each rank runs its federates on one thread");
    }
    let until = flags.until.or(program.settings().until).unwrap_or(Time::INFINITY);
    let mut table = OutputTable::new(BufWriter::with_capacity(1 << 16, &mut *console.out));
    let notices = &mut console.notices;
    let mut unwritten = None;
    let print = &mut |rows: &[(Time, &str, &dyn std::fmt::Debug)]| {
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
    let threads = flags.study.threads.unwrap_or(1);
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
                return Err(Error::Usage(error.to_string()));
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
        Some(name) => Err(Error::Usage(format!(
            "--{name} needs the single simulation, which gives the same results; run it without --threads and mpirun"
        ))),
        None => Ok(()),
    }
}
