//! The jobs that wait, in the order of service and in the order of their patience.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use devs_core::{Span, Time};
use serde::{Deserialize, Serialize};

use super::Discipline;

/// A job's place in the order of service. The smallest is served first, and no two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Rank(i32, u64);

impl Rank {
    pub(super) fn new(discipline: Discipline, priority: i32, arrival: u64) -> Self {
        match discipline {
            Discipline::Fifo => Self(0, arrival),
            Discipline::Lifo => Self(0, !arrival),
            // `!` reverses the order like `-`, but cannot overflow.
            Discipline::Priority => Self(!priority, arrival),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Entry<J> {
    /// `output` takes the job; the transition that follows removes the entry.
    pub job: RefCell<Option<J>>,
    /// When it arrived, until its service first begins.
    pub unserved_since: Option<Time>,
    /// The queue's age at which it gives up waiting.
    pub gives_up: Span,
    pub service: Span,
    pub remaining: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Line<J> {
    entries: BTreeMap<Rank, Entry<J>>,
    impatient: BTreeSet<(Span, Rank)>,
}

impl<J> Line<J> {
    pub(super) fn new() -> Self {
        Self { entries: BTreeMap::new(), impatient: BTreeSet::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn first(&self) -> Option<Rank> {
        self.entries.first_key_value().map(|(rank, _)| *rank)
    }

    /// The age at which the next job gives up, and that job.
    pub(super) fn least_patient(&self) -> Option<(Span, Rank)> {
        self.impatient.first().copied()
    }

    pub(super) fn insert(&mut self, rank: Rank, entry: Entry<J>) {
        if entry.gives_up != Span::INFINITY {
            self.impatient.insert((entry.gives_up, rank));
        }
        self.entries.insert(rank, entry);
    }

    pub(super) fn remove(&mut self, rank: Rank) -> Option<Entry<J>> {
        let entry = self.entries.remove(&rank)?;
        self.impatient.remove(&(entry.gives_up, rank));
        Some(entry)
    }
}
