//! What is left of a federation after its run.

use super::Federate;
use super::post;
use devs_core::Time;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

/// The results of a finished run.
///
/// Over a [`Transport`](super::Transport), only rank zero gets outputs, standings and reports.
#[derive(Debug)]
pub struct Outcome<O> {
    pub(super) outputs: Vec<(Time, O)>,
    standings: Vec<Standing>,
    synchronisations: u64,
}

/// What became of one federate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standing {
    pub(super) name: String,
    pub(super) joined: Option<u64>,
    pub(super) resigned: Option<u64>,
    pub(super) steps: u64,
    pub(super) missed: u64,
    pub(super) reports: Vec<Vec<u8>>,
}

/// Names a value that [`Federation::report`](super::Federation::report) takes from a final state.
#[derive(Debug)]
pub struct Report<T> {
    pub(super) federate: usize,
    pub(super) index: usize,
    pub(super) value: PhantomData<fn() -> T>,
}

impl<O> Outcome<O> {
    pub(super) fn new(standings: Vec<Standing>, synchronisations: u64) -> Self {
        Self { outputs: Vec::new(), standings, synchronisations }
    }

    /// The federation's outputs in order, unless the run handed them to a function.
    pub fn outputs(&self) -> &[(Time, O)] {
        &self.outputs
    }

    /// Takes the outputs.
    pub fn into_outputs(self) -> Vec<(Time, O)> {
        self.outputs
    }

    /// What became of each federate, in the order of declaration.
    pub fn standings(&self) -> &[Standing] {
        &self.standings
    }

    /// What became of `federate`.
    pub fn standing<M>(&self, federate: Federate<M>) -> Option<&Standing> {
        self.standings.get(federate.index)
    }

    /// The reported value, or `None` if its federate never joined.
    pub fn report<T: DeserializeOwned>(&self, report: &Report<T>) -> Option<T> {
        post::decode(self.standings.get(report.federate)?.reports.get(report.index)?).ok()
    }

    /// How often the workers met. Unlike the results, this depends on placement and on timing.
    pub fn synchronisations(&self) -> u64 {
        self.synchronisations
    }
}

impl Standing {
    pub(super) fn new(name: String) -> Self {
        Self { name, joined: None, resigned: None, steps: 0, missed: 0, reports: Vec::new() }
    }

    /// The federate's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// When it joined, if it did.
    pub fn joined(&self) -> Option<Time> {
        self.joined.map(Time::from_nanos)
    }

    /// When it resigned, as planned or by `stop()`, if it did.
    pub fn resigned(&self) -> Option<Time> {
        self.resigned.map(Time::from_nanos)
    }

    /// The steps that its simulation took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The messages that reached it before it joined or after it resigned, and were dropped.
    pub fn missed(&self) -> u64 {
        self.missed
    }
}
