//! From the arguments to the exit status.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{ArgMatches, FromArgMatches};

use super::console::Console;
use super::filming::Filming;
use super::flags::{self, Flags};
use super::measuring::{self, Measuring};
use super::probe::Probes;
use super::program::Program;
use super::saving::{self, Saving};
use super::session::Session;
use super::sweep::Sweep;
use super::trace_file::{self, TraceFile};
use super::{federated, inputs, ranks, replications};
use crate::Error;
use crate::error::caught;
use crate::experiment::check_warm_up;
use crate::measure::SharedCollector;
use crate::real_time::{Alarm, Pacer};

pub(super) fn main(program: &dyn Program, args: Vec<OsString>, mut console: Console<'_>) -> u8 {
    let command = flags::command(program.params(), program.info(), program.until());
    let parse = |command| flags::relaxed(command, &args).try_get_matches_from(&args);
    let result = match command.map(parse) {
        Ok(Ok(matches)) => obey(program, &args, &matches, &mut console),
        Ok(Err(refusal)) if refusal.use_stderr() => {
            console.notices.say(refusal);
            return 2;
        }
        Ok(Err(help)) => {
            write!(console.out, "{help}").and_then(|()| console.out.flush()).map_err(Error::output)
        }
        Err(clash) => Err(Error::usage(clash)),
    };
    match result {
        Ok(()) | Err(Error::OUTPUT_CLOSED) => 0,
        Err(error) => {
            console.notices.say(format_args!("error: {error}"));
            if error.is_usage() { 2 } else { 1 }
        }
    }
}

/// Every flag and input is checked before a file is written.
fn obey(
    program: &dyn Program,
    args: &[OsString],
    matches: &ArgMatches,
    console: &mut Console<'_>,
) -> Result<(), Error> {
    let flags = Flags::from_arg_matches(matches).map_err(Error::usage)?;
    if let Some(launch) = program.launch()
        && !flags.experiment.is_used()
        && (flags.experiment.threads.is_some() || ranks::are_several())
    {
        return federated::run(program, launch, (&flags, matches), console);
    }
    let only = trace_file::subtrees(&flags.only, program.info())?;
    let read = flags.events.iter().filter(|path| *path != Path::new("-"));
    let files: Vec<_> = read.chain(&flags.trace).chain(flags.pictures.paths()).collect();
    // These two may be one file, which is read before it is replaced.
    for checkpoint in [&flags.saving.checkpoint, &flags.saving.resume] {
        distinct(files.iter().copied().chain(checkpoint))?;
    }
    flags.saving.check(program, flags.experiment.is_used())?;
    flags.pictures.check(&mut console.notices)?;
    let alarm = Alarm::default();
    let mut inputs = inputs::open(program, &flags, &alarm)?;
    if flags.experiment.is_used() {
        let sweep = Sweep::new(&flags.experiment.sweep, program, args, matches)?;
        let page = flags.pictures.page(program.info(), args, flags.seed);
        return replications::run(program, &flags, &sweep, &inputs.table, page, console);
    }
    let end = inputs::end(program, &flags, &inputs.table);
    let (start, mut notes) = saving::begin(program, &flags, matches, &mut inputs)?;
    let mut page = flags.pictures.page(program.info(), args, notes.seed());
    let warm_up = notes.collector.coming_warm_up();
    if inputs.stream.is_none() && !flags.saving.is_used() {
        check_warm_up(warm_up, end)?;
    }

    let probes = Probes::default();
    let collector = SharedCollector(Rc::new(std::mem::take(&mut notes.collector).into()));
    probes.add(Measuring::new(collector.clone(), warm_up));
    for path in &flags.trace {
        probes.add(TraceFile::create(path, &only)?);
    }
    let film = Rc::default();
    if let Some(page) = &mut page {
        page.record(program.info(), &probes);
        if program.has_film() {
            probes.add(Filming::new(Rc::clone(&film), end));
        }
    }

    let pacer = flags.real_time.map(|speed| Pacer {
        speed,
        alarm,
        on_late: flags.on_late,
        late_after: flags.late_after,
        ..Pacer::default()
    });
    let mut instance = caught(|| Ok(start(flags.seed, probes.clone())))?;
    flags.pictures.draw(program.info(), instance.run())?;
    let saving =
        flags.saving.checkpoint.as_ref().map(|path| Saving::new(path, &mut notes, &collector));
    if let Some(saving) = &saving {
        caught(|| saving.rehearse(&mut *instance))?;
    }
    let session = Session::new(program, instance, probes, flags.until, console);
    let result = session.with_checkpoints(notes, saving).run(inputs, pacer);
    if result.is_ok() {
        let report = page.as_mut().map(|page| &mut page.report);
        measuring::sum_up(&collector, program.derived(), report, &mut console.notices);
    }
    if let (Some(page), Some(film)) = (&mut page, film.take()) {
        page.report.add_film(film);
    }
    match page {
        Some(page) => page.save(result, &mut console.notices),
        None => result,
    }
}

/// Refuses to write over the event file, or to write one file twice.
fn distinct<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in paths {
        let in_folder =
            || Some(path.with_file_name(".").canonicalize().ok()?.join(path.file_name()?));
        let Some(real) = path.canonicalize().ok().or_else(in_folder) else { continue };
        if seen.contains(&real) && (real.is_file() || !real.exists()) {
            return Err(Error::usage(format!(
                "{} is named twice, and would be overwritten",
                path.display()
            )));
        }
        seen.push(real);
    }
    Ok(())
}
