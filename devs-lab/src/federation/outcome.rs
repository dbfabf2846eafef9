//! What is left of a federation after its run.

use super::handles::{Federate, Readout};
use super::post;
use devs_core::Time;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The results of a finished run.
///
/// Over a [`Transport`](super::Transport), only rank zero gets outputs, standings and readouts.
///
/// # Panics
///
/// Each method that takes a [`Federate`] or a [`Readout`] panics if that belongs to another federation.
#[derive(Clone, Debug)]
pub struct Outcome<O> {
    federation: u64,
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
    pub(super) readouts: Vec<Vec<u8>>,
}

impl<O> Outcome<O> {
    pub(super) fn new(standings: Vec<Standing>, synchronisations: u64) -> Self {
        Self { federation: 0, outputs: Vec::new(), standings, synchronisations }
    }

    pub(super) fn of(self, federation: u64) -> Self {
        Self { federation, ..self }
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
    #[track_caller]
    pub fn standing<M>(&self, federate: Federate<M>) -> Option<&Standing> {
        self.standings.get(federate.index_in(self.federation))
    }

    /// The value that was taken from a final state, or `None` if its federate never joined.
    #[track_caller]
    pub fn readout<T: DeserializeOwned>(&self, readout: Readout<T>) -> Option<T> {
        post::decode(self.standing(readout.federate)?.readouts.get(readout.index)?).ok()
    }

    /// How often the workers met. Unlike the results, this depends on placement and on timing.
    pub fn synchronisations(&self) -> u64 {
        self.synchronisations
    }
}

impl Standing {
    pub(super) fn new(name: String) -> Self {
        Self { name, joined: None, resigned: None, steps: 0, missed: 0, readouts: Vec::new() }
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
