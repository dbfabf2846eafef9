//! An experiment with its model erased, so that it is compiled once.

use std::collections::BTreeMap;

use devs_core::Time;
use rayon::prelude::*;

use super::replication::{Replication, run_to, seed_of};
use super::results::Results;
use crate::Error;
use crate::error::caught;
use crate::measure::{Collector, Count, Derived, Measure, Reading, SharedCollector};
use crate::run::{Halt, Subject};
use crate::threads::{MAX_THREADS, STACK_BYTES, cores};

/// The most runs in one experiment, over all its points.
pub(crate) const MAX_RUNS: usize = 1_000_000;

/// Starts the model of a point with a seed and a collector, and hands the run to the last argument.
pub(crate) type Starter<'a> = dyn Fn(
        usize,
        u64,
        SharedCollector,
        &mut dyn FnMut(&mut dyn Subject) -> Result<Halt, Error>,
    ) -> Result<Halt, Error>
    + Sync
    + 'a;

pub(crate) struct Plan<'a> {
    pub parameters: Vec<String>,
    pub points: Vec<Vec<String>>,
    pub derived: Derived<'a>,
    pub until: Time,
    /// Whether a busy model may run past `until`.
    pub overtime: bool,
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
        return Err(Error::usage(format!(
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
            return Err(Error::usage(format!(
                "an experiment has 1 to {MAX_RUNS} runs, not {replications}{at}"
            )));
        }
        check_warm_up(self.warm_up, self.until)?;
        let every_point = |number| (0..points).map(move |point| (point, number));
        Ok((0..replications).flat_map(every_point).collect())
    }

    /// Makes every run, and calls `finished` after each.
    pub fn run(&self, start: &Starter<'_>, finished: &(dyn Fn() + Sync)) -> Result<Results, Error> {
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
            .map_err(|error| Error::run(format!("cannot start {threads} threads: {error}")))?;
        let run = |&(point, number): &(usize, usize)| {
            self.replicate(start, point, number).inspect(|_| finished())
        };
        // Runs can differ widely in length, so each thread takes the next when it is free.
        Ok(pool.install(|| runs.iter().par_bridge().filter_map(run).collect()))
    }

    /// `None` if it was interrupted.
    fn replicate(&self, start: &Starter<'_>, point: usize, number: usize) -> Option<Replication> {
        if (self.interrupted)() {
            return None;
        }
        let seed = seed_of(self.seed, number);
        let outcome = caught(|| self.measure(start, point, seed));
        let outcome = outcome.map_err(|error| error.to_string()).transpose()?;
        Some(Replication { point, number, seed, outcome })
    }

    fn measure(
        &self,
        start: &Starter<'_>,
        point: usize,
        seed: u64,
    ) -> Result<Option<Vec<Reading>>, Error> {
        let collector = SharedCollector::new(self.warm_up);
        let mut outputs = BTreeMap::new();
        let halt = start(point, seed, collector.clone(), &mut |subject| {
            let run = subject.run();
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
            while halt == Halt::Reached
                && self.overtime
                && let Some(next) = subject.overtime()
            {
                halt = match (self.interrupted)() {
                    true => Halt::Paused,
                    false => run_to(subject.run(), next, &mut outputs, &self.interrupted)?,
                };
            }
            subject.run().finish().map(|()| halt)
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

    pub(super) fn combine(&self, replications: Vec<Replication>) -> Results {
        Results::new(self.parameters.clone(), self.points.clone(), self.confidence, replications)
    }
}
