//! From the arguments to the exit status.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{ArgMatches, FromArgMatches};
use devs_core::Time;

use super::console::Console;
use super::film::Film;
use super::flags::{self, Flags};
use super::measuring::{self, Measuring};
use super::probe::Probes;
use super::program::Program;
use super::saving::{self, Saving};
use super::session::{Inputs, Session, caught};
use super::sweep::{self, Sweep};
use super::trace_file::{self, TraceFile};
use super::{federated, ranks, study};
use crate::Error;
use crate::events::{Format, Stream, Table};
use crate::experiment::{Shared, check_warm_up};
use crate::real_time::{Alarm, Pacer};

pub(super) fn main(program: &dyn Program, args: Vec<OsString>, mut console: Console<'_>) -> u8 {
    let command = flags::command(program.params(), program.info(), program.settings().until);
    let parse = |command| {
        saving::relaxed(sweep::relaxed(command, &args), &args).try_get_matches_from(&args)
    };
    let result = match command.map(parse) {
        Ok(Ok(matches)) => obey(program, &args, &matches, &mut console),
        Ok(Err(refusal)) if refusal.use_stderr() => {
            console.notices.say(refusal);
            return 2;
        }
        Ok(Err(help)) => {
            write!(console.out, "{help}").and_then(|()| console.out.flush()).map_err(Error::output)
        }
        Err(clash) => Err(Error::Usage(clash)),
    };
    match result {
        Ok(()) | Err(Error::OutputClosed) => 0,
        Err(error) => {
            console.notices.say(format_args!("error: {error}"));
            error.exit_status()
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
    let flags =
        Flags::from_arg_matches(matches).map_err(|error| Error::Usage(error.to_string()))?;
    if let Some(launch) = program.launch()
        && !flags.study.is_study()
        && (flags.study.threads.is_some() || ranks::are_several())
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
    flags.saving.check(program, flags.study.is_study())?;
    flags.pictures.check(&mut console.notices)?;
    let alarm = Alarm::default();
    let mut inputs = inputs(program, &flags, &alarm)?;
    if flags.study.is_study() {
        let sweep = Sweep::new(&flags.study.sweep, program, args, matches)?;
        let page = flags.pictures.page(program.info(), args, flags.seed);
        return study::run(program, &flags, &sweep, &inputs.table, page, console);
    }
    let end = study::end(program, &flags, &inputs.table);
    let (start, mut notes) = saving::begin(program, &flags, matches, &mut inputs)?;
    let mut page = flags.pictures.page(program.info(), args, notes.seed());
    let warm_up = notes.collector.coming_warm_up();
    if inputs.stream.is_none() && !flags.saving.is_used() {
        check_warm_up(warm_up, end)?;
    }

    let probes = Probes::default();
    let collector = Shared(Rc::new(std::mem::take(&mut notes.collector).into()));
    probes.add(Measuring::new(collector.clone(), warm_up));
    for path in &flags.trace {
        probes.add(TraceFile::create(path, &only)?);
    }
    let grid = Rc::default();
    if let Some(page) = &mut page {
        page.record(program.info(), &probes);
        if program.has_grid() {
            probes.add(Film::new(Rc::clone(&grid), end));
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
    if let (Some(page), Some(grid)) = (&mut page, grid.take()) {
        page.report.add_grid(grid);
    }
    match page {
        Some(page) => page.save(result, &mut console.notices),
        None => result,
    }
}

fn inputs(program: &dyn Program, flags: &Flags, alarm: &Alarm) -> Result<Inputs, Error> {
    let Some(path) = &flags.events else { return Ok(Inputs::default()) };
    let name = program.info().name;
    let interface = program.interface().ok_or_else(|| {
        Error::Usage(match program.info().inputs {
            [] => format!("--events needs input ports, and {name} has none"),
            _ => format!(
                "--events needs inputs that can be parsed from text, and this program does not read those of {name}; \
                 give their types FromStr and call `.events()` on its Lab, or Deserialize and `.structured_events()`"
            ),
        })
    })?;
    let format = Format { encoding: flags.encoding, decimal: flags.decimal };
    if path != Path::new("-") {
        return Ok(Inputs { table: Table::open(path, interface, format)?, stream: None });
    }
    if flags.study.is_study() {
        return Err(Error::Usage("replications read their events from a file, not from -".into()));
    }
    let mut stream = Stream::stdin(interface, format, alarm.clone());
    if flags.real_time.is_some() {
        stream.set_clock(Time::ZERO);
    }
    Ok(Inputs { table: stream.burst()?, stream: Some(stream) })
}

/// Refuses to write over the event file, or to write one file twice.
fn distinct<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in paths {
        let in_folder =
            || Some(path.with_file_name(".").canonicalize().ok()?.join(path.file_name()?));
        let Some(real) = path.canonicalize().ok().or_else(in_folder) else { continue };
        if seen.contains(&real) && (real.is_file() || !real.exists()) {
            return Err(Error::Usage(format!(
                "{} is named twice, and would be overwritten",
                path.display()
            )));
        }
        seen.push(real);
    }
    Ok(())
}
