//! `--diagram` and `--report`.

use std::ffi::OsString;

use std::path::{Path, PathBuf};

use devs_core::table::ModelInfo;
use devs_core::{Event, Observer, Time};

use super::console::Notices;
use super::flags::PictureFlags;
use super::interrupt;
use super::probe::{Probe, Probes};
use crate::diagram::{Diagram, Format};
use crate::events::Deadline;
use crate::report::{Recorder, Report};
use crate::run::Run;
use crate::{Error, whole_file};

impl PictureFlags {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.diagram.iter().chain(&self.report)
    }

    /// Refuses, before the run, a file that could not be written after it.
    pub fn check(&self, notices: &mut Notices<'_>) -> Result<(), Error> {
        if let Some(path) = &self.report
            && let Some(extension) = path.extension()
            && !["html", "htm"].iter().any(|html| extension.eq_ignore_ascii_case(html))
        {
            notices.warn(format_args!("{} will hold HTML, whatever its name says", path.display()));
        }
        let formats = self.diagram.iter().try_for_each(|path| Format::of(path).map(drop));
        let writable = formats
            .and_then(|()| self.paths().try_for_each(|path| whole_file::check_savable(path)));
        writable.map_err(Error::usage)
    }

    pub fn page(
        &self,
        info: &ModelInfo,
        args: &[OsString],
        seed: impl std::fmt::Display,
    ) -> Option<Page<'_>> {
        let mut report = Report::new(info.name);
        report.add_fact("seed", seed);
        let args: Vec<_> = args.iter().skip(1).map(|arg| arg.to_string_lossy()).collect();
        report.add_fact("arguments", args.join(" "));
        Some(Page { path: self.report.as_deref()?, report, recorder: None })
    }

    pub fn draw(&self, info: &'static ModelInfo, run: &mut dyn Run) -> Result<(), Error> {
        if self.diagram.is_empty() {
            return Ok(());
        }
        let diagram = diagram_of(info, run);
        self.diagram.iter().try_for_each(|path| diagram.save(path)).map_err(Error::run)
    }
}

pub(super) fn diagram_of(info: &'static ModelInfo, run: &mut dyn Run) -> Diagram {
    let mut diagram = Diagram::of_table(info);
    run.visit(&mut |component| diagram.explore(component));
    diagram
}

/// The page of `--report`, to which each part of a program adds what it knows.
pub(super) struct Page<'a> {
    path: &'a Path,
    pub report: Report,
    recorder: Option<Recorder>,
}

impl Page<'_> {
    /// Records the run that is about to be built with these probes.
    pub fn record(&mut self, info: &'static ModelInfo, probes: &Probes) {
        let recorder = self.recorder.insert(Recorder::of_table(info)).clone();
        probes.add(Recording { recorder, over: false });
    }

    /// Writes the page however the run went. The error of a run comes before that of its page.
    pub fn save(
        mut self,
        result: Result<(), Error>,
        notices: &mut Notices<'_>,
    ) -> Result<(), Error> {
        if let Some(recorder) = &self.recorder {
            self.report.set_run(recorder);
        }
        if let Err(error) = &result {
            self.report.add_problem(error);
        }
        if interrupt::requested() {
            self.report.add_problem("The run was interrupted.");
        }
        match (result, self.report.save(self.path)) {
            (result, Ok(())) => result,
            (Ok(()) | Err(Error::OUTPUT_CLOSED), Err(unsaved)) => Err(Error::run(unsaved)),
            (Err(error), Err(unsaved)) => {
                notices.say(format_args!("error: {unsaved}"));
                Err(error)
            }
        }
    }
}

struct Recording {
    recorder: Recorder,
    /// What finishes with the run is no part of it.
    over: bool,
}

impl Recording {
    fn look_at(&self, run: &mut dyn Run, last: bool) {
        self.recorder.look(run.now(), run.next_time(), last, |each| run.visit(each));
    }
}

impl Probe for Recording {
    fn wants_events(&self) -> bool {
        true
    }

    fn begin(&mut self, run: &mut dyn Run) {
        self.look_at(run, false);
    }

    fn deadline(&mut self, deadline: Deadline) {
        self.recorder.add_deadline(deadline);
    }

    fn step(&mut self, time: Time) {
        self.recorder.step(time);
    }

    fn event(&mut self, event: &Event<'_>) {
        if !self.over {
            self.recorder.event(event);
        }
    }

    fn next_look(&self) -> Time {
        self.recorder.next_look()
    }

    fn look(&mut self, run: &mut dyn Run) {
        self.look_at(run, false);
    }

    fn end(&mut self, run: &mut dyn Run) {
        self.look_at(run, true);
        self.over = true;
    }

    fn close(self: Box<Self>, _: Time, _: &mut Notices<'_>) -> Result<(), Error> {
        Ok(())
    }
}
