//! A session's part in `--resume` and `--checkpoint`.

use devs_core::Time;

use super::Session;
use crate::Error;
use crate::error::caught;
use crate::lab::saving::{Notes, Saving};

impl Session<'_, '_> {
    /// Goes on from `notes`, and saves at the end if there is somewhere to.
    pub(in crate::lab) fn with_checkpoints(mut self, notes: Notes, saving: Option<Saving>) -> Self {
        let Notes { ledger, deadlines, last_input, last_deadline, .. } = notes;
        if !deadlines.is_empty() {
            self.table.add_deadlines();
        }
        for deadline in deadlines.unanswered() {
            self.probes.each(|probe| probe.deadline(deadline));
        }
        Self { ledger, deadlines, last_input, last_deadline, saving, ..self }
    }

    /// A run may have been saved after the program's default end.
    pub(super) fn warn_if_over(&mut self) {
        let (end, now) = (self.end(), self.started);
        if end <= now && now > Time::ZERO && self.until.is_none() && self.open_stream().is_none() {
            self.notices.warn(format_args!(
                "the run ends at {end} by default, and is at {now} already; give --until"
            ));
        }
    }

    /// Saves the run, unless `result`, which its last steps can still change, says that it failed.
    pub(super) fn save(&mut self, result: &mut Result<(), Error>) -> Result<(), Error> {
        let Some(saving) = self.saving.take() else { return Ok(()) };
        let is_sound =
            |result: &Result<(), Error>| matches!(result, Ok(()) | Err(Error::OUTPUT_CLOSED));
        // A checkpoint holds no requests, and what they lead to belongs in this run's table.
        while is_sound(result) && self.instance.run().has_requests() {
            let now = self.instance.run().now();
            if let Err(error) = caught(|| self.advance(now, 1)) {
                *result = Err(error);
            }
        }
        if !is_sound(result) {
            self.notices.warn(format_args!(
                "the run has failed, and is not saved in {}",
                saving.path.display()
            ));
            return Ok(());
        }
        // They wait in the checkpoint.
        self.unused_inputs = 0;
        let mut notes = Notes::default();
        (notes.ledger, notes.deadlines) =
            (std::mem::take(&mut self.ledger), self.deadlines.clone());
        (notes.last_input, notes.last_deadline) = (self.last_input, self.last_deadline);
        caught(|| saving.save(&mut *self.instance, notes, self.notices))
    }
}
