//! The end of a run: its files, and its summary on standard error.

use devs_core::Time;

use super::Session;
use crate::Error;
use crate::error::caught;
use crate::lab::interrupt;
use crate::real_time::Punctuality;
use crate::text::counted;

const MOST_LISTED: usize = 20;

impl Session<'_, '_> {
    pub(super) fn close(
        mut self,
        mut result: Result<(), Error>,
        punctuality: Option<Punctuality>,
    ) -> Result<(), Error> {
        let saved = self.save(&mut result);
        let run = self.instance.run();
        let (end, idle) = (run.now(), run.next_time() == Time::INFINITY);
        if matches!(result, Ok(()) | Err(Error::OUTPUT_CLOSED)) {
            let finish = || {
                self.probes.each(|probe| {
                    probe.end(self.instance.run());
                    probe.look_at_model(&mut *self.instance);
                });
                self.instance.run().finish()
            };
            result = caught(finish).and(result);
        }
        let printed =
            self.print_outputs().and_then(|()| self.table.finish().map_err(Error::output));
        let mut errors: Vec<_> =
            [result, saved, printed].into_iter().filter_map(Result::err).collect();
        let probes = self.probes.0.take();
        if errors.contains(&Error::OUTPUT_CLOSED)
            && probes.iter().any(|probe| probe.writes_a_file())
        {
            self.notices.warn(format_args!(
                "standard output was closed, so the run and its files end at {end}"
            ));
        }
        let is_whole = errors.is_empty();
        errors.extend(probes.into_iter().filter_map(|probe| probe.close(end, self.notices).err()));

        if interrupt::requested() {
            self.notices.say(format_args!("interrupted at {end}"));
        }
        if let Some(punctuality) = punctuality.filter(|_| !errors.contains(&Error::OUTPUT_CLOSED)) {
            self.notices.say(punctuality);
        }
        if is_whole {
            if self.unused_inputs > 0 {
                let inputs = counted(self.unused_inputs, "input");
                self.notices
                    .warn(format_args!("--until ends the run before {inputs} of the event file"));
            }
            self.sum_up_deadlines(end, idle && !interrupt::requested());
            if let Some(summary) = self.instance.summary() {
                self.notices.say(summary);
            }
        }

        // The first error is the cause; others are told too, so that no file is missed in silence.
        let closed = errors.contains(&Error::OUTPUT_CLOSED).then_some(Error::OUTPUT_CLOSED);
        errors.retain(|error| *error != Error::OUTPUT_CLOSED);
        errors.dedup();
        let mut errors = errors.into_iter();
        let first = errors.next();
        errors.for_each(|error| self.notices.say(format_args!("error: {error}")));
        first.or(closed).map_or(Ok(()), Err)
    }

    /// A deadline without an answer is missed if it has passed, or if nothing is left to happen.
    fn sum_up_deadlines(&mut self, end: Time, idle: bool) {
        if self.deadlines.is_empty() {
            return;
        }
        let unanswered = self.deadlines.unanswered().into_iter();
        let (missed, open): (Vec<_>, Vec<_>) =
            unanswered.partition(|deadline| idle || deadline.due.max(deadline.opened) <= end);
        for deadline in missed.iter().take(MOST_LISTED) {
            let port = deadline.output.and_then(|port| self.outputs.get(port));
            let port = port.map_or("any port", |port| port.name);
            let (due, opened) = (deadline.due, deadline.opened);
            self.notices.say(format_args!("missed: the deadline {due} on {port}, for the input at {opened}, was never answered"));
        }
        let mut parts = vec![format!("{} met", self.deadlines.met())];
        match (self.deadlines.late(), missed.len()) {
            (0, 0) => {}
            (late, 0) => parts.push(format!("{late} missed")),
            (late, never) => {
                parts.push(format!("{} missed ({never} never answered)", late + never))
            }
        }
        if !open.is_empty() {
            parts.push(format!("{} not yet due when the run ended", open.len()));
        }
        self.notices.say(format_args!("deadlines: {}", parts.join(", ")));
    }
}
