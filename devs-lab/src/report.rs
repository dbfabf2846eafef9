//! One self-contained HTML page about a model, a run or an experiment.
#![allow(dead_code)]

mod grid;
mod measure;

pub use grid::Grid;
pub use measure::{Measure, Sweep};

/// The parts of a page. Every part is optional, and the page shows those that it is given.
#[derive(Debug, Default)]
pub struct Report {
    title: String,
    facts: Vec<(String, String)>,
    problems: Vec<String>,
    measures: Vec<Measure>,
    sweeps: Vec<Sweep>,
    grids: Vec<Grid>,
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

    /// Adds a row to the table of measures.
    pub fn add_measure(&mut self, measure: Measure) {
        self.measures.push(measure);
    }

    /// Adds the table and plots of a sweep.
    pub fn add_sweep(&mut self, sweep: Sweep) {
        self.sweeps.push(sweep);
    }

    /// Adds the pictures of a cell space.
    pub fn add_grid(&mut self, grid: Grid) {
        self.grids.push(grid);
    }

    /// The page.
    pub fn to_html(&self) -> String {
        format!("<!doctype html><pre>{}</pre>", format!("{self:#?}").replace('<', "&lt;"))
    }
}
