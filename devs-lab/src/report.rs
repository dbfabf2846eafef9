//! One self-contained HTML page about a model, a run or an experiment.
//!
//! A [`Recorder`] watches a run; a [`Report`] takes that, and any measures, results of
//! experiments and [`Film`]s of cell spaces, and writes the page.

mod figures;
mod film;
mod lanes;

mod moments;
mod outputs;
mod page;
mod plots;
mod recorder;
mod recording;
mod results;
mod source;
mod strip;
mod tables;

use std::io;
use std::path::Path;

use figures::{Figure, Sweep};
pub use film::Film;
pub use recorder::Recorder;

use crate::diagram::Diagram;
use crate::whole_file;

/// The parts of a page. Every part is optional, and the page shows those that it is given.
#[derive(Clone, Debug, Default)]
pub struct Report {
    title: String,
    facts: Vec<(String, String)>,
    problems: Vec<String>,
    figures: Vec<Figure>,
    sweeps: Vec<Sweep>,
    films: Vec<Film>,
    diagram: Option<Diagram>,
    run: Option<recording::Published>,
}

impl Report {
    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a fact to the head of the page, such as the seed or the number of replications.
    pub fn add_fact(&mut self, name: impl Into<String>, value: impl ToString) {
        self.facts.push((name.into(), value.to_string()));
    }

    /// Adds a warning above all else, such as the error that ended the run.
    pub fn add_problem(&mut self, text: impl ToString) {
        self.problems.push(text.to_string());
    }

    /// Adds the pictures of a cell space.
    pub fn add_film(&mut self, film: Film) {
        self.films.push(film);
    }

    /// Shows a model's diagram.
    pub fn set_diagram(&mut self, diagram: Diagram) {
        self.diagram = Some(diagram);
    }

    /// Shows a run as far as it has come: its diagram, slider, timeline, plots and outputs.
    pub fn set_run(&mut self, recorder: &Recorder) {
        let (diagram, run) = recorder.publish();
        (self.diagram, self.run) = (Some(diagram), Some(run));
    }

    /// The page.
    pub fn to_html(&self) -> String {
        page::render(self)
    }

    /// Writes the page to a file.
    ///
    /// # Errors
    /// If the write fails. An older file then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        whole_file::save(path.as_ref(), self.to_html().as_bytes())
    }
}

/// Exact enough to draw by; times that are read are written from their nanoseconds.
fn seconds(nanos: u64) -> f64 {
    nanos as f64 / 1e9
}

/// `1,234,567`.
fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}
