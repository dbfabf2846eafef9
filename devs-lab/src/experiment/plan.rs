//! An experiment with its model erased, so that it is compiled once.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_core::Time;
use rayon::prelude::*;

use super::replication::{Shared, run_to, seed_of};
use super::{Replication, Results};
use crate::Error;
use crate::error::panic_message;
use crate::measure::{Collector, Count, Measure, Measures, Reading};
use crate::run::{Halt, Run};

/// The most runs in one experiment, over all its points.
pub(crate) const MAX_RUNS: usize = 1_000_000;
pub(crate) const MAX_THREADS: usize = 1024;

/// As much stack as a main thread has, so that a model that runs alone also runs in a replication.
const STACK_BYTES: usize = 8 << 20;

/// Rows that are worked out from a run's measures.
#[derive(Clone, Default)]
pub(crate) struct Derived<'a>(Vec<(String, std::sync::Arc<Derive<'a>>)>);

type Derive<'a> = dyn Fn(&Measures) -> Option<f64> + Send + Sync + 'a;

impl<'a> Derived<'a> {
    pub fn add(
        &mut self,
        name: &str,
        derive: impl Fn(&Measures) -> Option<f64> + Send + Sync + 'a,
    ) {
        self.0.retain(|(earlier, _)| earlier != name);
        self.0.push((name.to_owned(), std::sync::Arc::new(derive)));
    }

    pub fn rows(&self, measures: &Measures) -> impl Iterator<Item = Reading> {
        self.0.iter().map(|(name, derive)| {
            Reading::new(name.clone(), derive(measures).filter(|value| value.is_finite()))
        })
    }

    /// These rows, then those of the measures that they do not hide.
    pub fn readings(&self, measures: &Measures) -> Vec<Reading> {
        let derived = self.rows(measures);
        let is_hidden = |row: &Reading| self.0.iter().any(|(name, _)| *name == row.name);
        derived.chain(measures.readings().into_iter().filter(|row| !is_hidden(row))).collect()
    }
}

/// Starts the model of a point with a seed and a collector, and hands the run to the last argument.
pub(crate) type Starter<'a> = dyn Fn(
        usize,
        u64,
        Shared,
        &mut dyn FnMut(&mut dyn Run) -> Result<Halt, Error>,
    ) -> Result<Halt, Error>
    + Sync
    + 'a;

pub(crate) struct Plan<'a> {
    pub parameters: Vec<String>,
    pub points: Vec<Vec<String>>,
    pub derived: Derived<'a>,
    pub until: Time,
    pub warm_up: Time,
    pub seed: u64,
    pub replications: usize,
    pub confidence: f64,
    /// Zero for one a core.
    pub threads: usize,
    pub interrupted: fn() -> bool,
}

pub(crate) fn check_warm_up(warm_up: Time, until: Time) -> Result<(), Error> {
    if warm_up > Time::ZERO && warm_up >= until {
        return Err(Error::Usage(format!(
            "a warm-up until {warm_up} leaves nothing to measure in a run that ends at {until}"
        )));
    }
    Ok(())
}

impl Plan<'_> {
    /// The point and the number of every run. Points take turns, so that an interrupted experiment
    /// has about as many replications of each.
    pub fn runs(&self) -> Result<Vec<(usize, usize)>, Error> {
        let (points, replications) = (self.points.len(), self.replications);
        if !(1..=MAX_RUNS).contains(&points.saturating_mul(replications)) {
            let at =
                if points == 1 { String::new() } else { format!(" at each of {points} points") };
            return Err(Error::Usage(format!(
                "an experiment has 1 to {MAX_RUNS} runs, not {replications}{at}"
            )));
        }
        check_warm_up(self.warm_up, self.until)?;
        let every_point = |number| (0..points).map(move |point| (point, number));
        Ok((0..replications).flat_map(every_point).collect())
    }

    /// Makes every run, and calls `finished` after each.
    pub fn run(&self, start: &Starter<'_>, finished: &(dyn Fn() + Sync)) -> Result<Results, Error> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if self.threads == 0 { cores() } else { self.threads };
        Ok(self.combine(self.run_some(&self.runs()?, threads, start, finished)?))
    }

    pub(super) fn run_some(
        &self,
        runs: &[(usize, usize)],
        threads: usize,
        start: &Starter<'_>,
        finished: &(dyn Fn() + Sync),
    ) -> Result<Vec<Replication>, Error> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(runs.len()).clamp(1, MAX_THREADS))
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| Error::Run(format!("cannot start {threads} threads: {error}")))?;
        let run = |&(point, number): &(usize, usize)| {
            self.replicate(start, point, number).inspect(|_| finished())
        };
        // Runs can differ widely in length, so each thread takes the next when it is free.
        Ok(pool.install(|| runs.iter().par_bridge().filter_map(run).collect()))
    }

    /// `None` if it was interrupted.
    pub fn replicate(
        &self,
        start: &Starter<'_>,
        point: usize,
        number: usize,
    ) -> Option<Replication> {
        if (self.interrupted)() {
            return None;
        }
        let seed = seed_of(self.seed, number);
        let outcome = match catch_unwind(AssertUnwindSafe(|| self.measure(start, point, seed))) {
            Ok(outcome) => outcome.map_err(|error| error.to_string()).transpose()?,
            Err(panic) => Err(format!("the model panicked: {}", panic_message(&*panic))),
        };
        Some(Replication { point, number, seed, outcome })
    }

    fn measure(
        &self,
        start: &Starter<'_>,
        point: usize,
        seed: u64,
    ) -> Result<Option<Vec<Reading>>, Error> {
        let collector = Shared::new(self.warm_up);
        let mut outputs = BTreeMap::new();
        let halt = start(point, seed, collector.clone(), &mut |run| {
            let mut halt = Halt::Reached;
            if let Some(last) = Collector::last_instant_of(self.warm_up) {
                halt = run_to(run, last, &mut BTreeMap::new(), &self.interrupted)?;
                if halt == Halt::Reached {
                    collector.0.borrow_mut().end_warm_up(run);
                }
            }
            if halt == Halt::Reached {
                halt = run_to(run, self.until, &mut outputs, &self.interrupted)?;
            }
            run.finish().map(|()| halt)
        })?;
        let mut measures = collector.0.borrow_mut().take();
        // A model that keeps no measures still has something to compare.
        if measures.iter().next().is_none() {
            for (port, sent) in outputs {
                let mut count = Count::new();
                count.add(sent);
                measures.add(&format!("output.{port}"), &Measure::Count(count));
            }
        }
        Ok((halt != Halt::Paused).then(|| self.derived.readings(&measures)))
    }

    pub fn combine(&self, replications: Vec<Replication>) -> Results {
        Results::new(self.parameters.clone(), self.points.clone(), self.confidence, replications)
    }
}
