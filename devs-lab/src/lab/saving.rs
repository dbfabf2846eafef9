//! `--checkpoint` and `--resume`: what a program keeps beside its simulation.

mod choices;
mod ledger;

use std::path::{Path, PathBuf};

use choices::Choices;

use clap::ArgMatches;
use devs_core::Time;
pub(super) use ledger::Ledger;
use serde::{Deserialize, Serialize};

use super::console::Notices;
use super::flags::{Flags, SavingFlags};
use super::inputs::Inputs;
use super::instance::Instance;
use super::program::{Program, Start};
use crate::checkpoint::{CheckpointError, ErrorKind, file, read_all};
use crate::error::caught;
use crate::events::Deadlines;
use crate::measure::{Collector, SharedCollector};
use crate::{Error, whole_file};

/// The part of a run that is the program's. A file saved by the library has the default.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Notes {
    choices: Choices,
    pub ledger: Ledger,
    pub deadlines: Deadlines,
    pub last_input: Time,
    pub last_deadline: Time,
    pub collector: Collector,
}

/// Where a run is to be saved.
pub(super) struct Saving {
    pub path: PathBuf,
    choices: Choices,
    collector: SharedCollector,
}

impl Notes {
    pub fn seed(&self) -> &str {
        self.choices.value("--seed").unwrap_or("not known")
    }
}

impl SavingFlags {
    pub(super) fn is_used(&self) -> bool {
        self.checkpoint.is_some() || self.resume.is_some()
    }

    pub(super) fn check(&self, program: &dyn Program, is_experiment: bool) -> Result<(), Error> {
        let flag = match (&self.checkpoint, &self.resume) {
            (None, None) => return Ok(()),
            (Some(_), _) => "--checkpoint",
            (None, Some(_)) => "--resume",
        };
        if !program.can_save() {
            return Err(Error::usage(format!(
                "{flag} needs a state that can be saved, and this program does not save that of {}; derive serde's \
                 Serialize and Deserialize for its models and inputs, and call `.checkpoints()` on its Lab",
                program.info().name
            )));
        }
        if is_experiment {
            return Err(Error::usage(format!(
                "{flag} is for a single run, not for replications or a sweep"
            )));
        }
        let Some(path) = &self.checkpoint else { return Ok(()) };
        whole_file::check_replaceable(path)
            .map_err(|error| Error::usage(not_saved(path, error.into())))
    }
}

/// The run to start, new or resumed, and its notes.
pub(super) fn begin<'a>(
    program: &'a dyn Program,
    flags: &Flags,
    matches: &ArgMatches,
    inputs: &mut Inputs,
) -> Result<(Start<'a>, Notes), Error> {
    let Some(path) = &flags.saving.resume else {
        let notes = Notes {
            choices: Choices::of(program, matches),
            collector: Collector::with_warm_up(flags.experiment.warm_up.unwrap_or(Time::ZERO)),
            ..Notes::default()
        };
        return Ok((caught(|| program.build(matches))?, notes));
    };
    let refused = |reason| Error::usage(CheckpointError::loading(Some(path), reason).to_string());
    let bytes = file::read(path).map_err(refused)?;
    let (start, now, notes) = caught(|| program.load(&bytes).map_err(refused))?;
    let mut notes: Notes = match notes {
        [] => Notes::default(),
        notes => read_all(notes).map_err(|_| refused(ErrorKind::Damaged))?,
    };
    notes.choices.check(program, matches, path)?;
    let saved = format!("{} was saved at {now}", path.display());
    if let Some(until) = flags.until.filter(|until| *until < now) {
        return Err(Error::usage(format!("--until {until} is in the past: {saved}")));
    }
    notes.ledger.sift(&mut inputs.table);
    if let (Some(row), Some(events)) =
        (inputs.table.rows.iter().find(|row| row.time < now), &flags.events)
    {
        let (events, line, time) = (events.display(), row.line, row.time);
        return Err(Error::usage(format!(
            "{events}:{line}: the input for {time} is new, and in the past: {saved}"
        )));
    }
    Ok((start, notes))
}

impl Saving {
    pub fn new(path: &Path, notes: &mut Notes, collector: &SharedCollector) -> Self {
        Self {
            path: path.into(),
            choices: std::mem::take(&mut notes.choices),
            collector: collector.clone(),
        }
    }

    /// Refuses a state that cannot be stored at the start, and not after a long run.
    pub fn rehearse(&self, instance: &mut dyn Instance) -> Result<(), Error> {
        // Saving would take the steps of requests, and those belong to the run.
        if instance.run().has_requests() {
            return Ok(());
        }
        match instance.encode(&[]) {
            Err(ErrorKind::Run(error))
                if !matches!(error.kind(), devs_core::ErrorKind::Unregistered { .. }) =>
            {
                Ok(())
            }
            encoded => {
                encoded.map(drop).map_err(|reason| Error::usage(not_saved(&self.path, reason)))
            }
        }
    }

    /// `notes` has what the session knows.
    pub fn save(
        self,
        instance: &mut dyn Instance,
        notes: Notes,
        notices: &mut Notices<'_>,
    ) -> Result<(), Error> {
        let notes =
            Notes { choices: self.choices, collector: self.collector.0.borrow().clone(), ..notes };
        postcard::to_stdvec(&notes)
            .map_err(ErrorKind::unreadable)
            .and_then(|notes| instance.encode(&notes))
            .and_then(|bytes| Ok(whole_file::replace(&self.path, &bytes)?))
            .map_err(|reason| Error::run(not_saved(&self.path, reason)))?;
        notices.say(format_args!(
            "saved the run at {} in {}",
            instance.run().now(),
            self.path.display()
        ));
        Ok(())
    }
}

fn not_saved(path: &Path, reason: ErrorKind) -> String {
    CheckpointError::saving(Some(path), reason).to_string()
}
