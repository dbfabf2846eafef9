//! Which output answers which deadline.

use std::collections::{BTreeMap, VecDeque};

use devs_core::Time;
use serde::{Deserialize, Serialize};

/// An input that must be answered in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deadline {
    /// The time of the input. No earlier output answers it.
    pub opened: Time,
    /// The last instant at which an answer is in time.
    pub due: Time,
    /// The index of the output port that must answer, or `None` if any may.
    pub output: Option<usize>,
}

impl Deadline {
    /// A deadline that opens with an input at `opened`.
    pub fn new(opened: Time, due: Time, output: Option<usize>) -> Self {
        Self { opened, due, output }
    }

    /// Whether an answer at `time` is in time.
    pub fn is_met_at(&self, time: Time) -> bool {
        time <= self.due
    }
}

/// The deadlines of a run. An output answers the oldest open one on its port.
///
/// ```
/// use devs_core::Time;
/// use devs_lab::events::{Deadline, Deadlines};
///
/// let mut deadlines = Deadlines::default();
/// deadlines.add(Deadline::new(Time::from_secs(1), Time::from_secs(3), Some(0)));
/// assert_eq!(deadlines.answer(Time::ZERO, 0), None);
/// let answered = deadlines.answer(Time::from_secs(4), 0).unwrap();
/// assert!(!answered.is_met_at(Time::from_secs(4)));
/// assert_eq!((deadlines.met(), deadlines.late()), (0, 1));
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Deadlines {
    /// By output: oldest first, with the order of adding.
    queues: BTreeMap<Option<usize>, VecDeque<(usize, Deadline)>>,
    added: usize,
    met: usize,
    late: usize,
}

impl Deadlines {
    /// Adds a deadline, which stays closed until the time of its input.
    pub fn add(&mut self, deadline: Deadline) {
        let queue = self.queues.entry(deadline.output).or_default();
        let place = queue.partition_point(|(_, other)| other.opened <= deadline.opened);
        queue.insert(place, (self.added, deadline));
        self.added += 1;
    }

    /// Closes and returns the deadline that an output at `time` on `port` answers.
    pub fn answer(&mut self, time: Time, port: usize) -> Option<Deadline> {
        let oldest = |output: Option<usize>| {
            let (order, deadline) = self.queues.get(&output)?.front()?;
            (deadline.opened <= time).then_some((deadline.opened, *order, output))
        };
        let (.., output) = [None, Some(port)].into_iter().filter_map(oldest).min()?;
        let (_, deadline) = self.queues.get_mut(&output)?.pop_front()?;
        *(if deadline.is_met_at(time) { &mut self.met } else { &mut self.late }) += 1;
        Some(deadline)
    }

    /// Whether no deadline was ever added.
    pub fn is_empty(&self) -> bool {
        self.added == 0
    }

    /// How many were answered in time.
    pub fn met(&self) -> usize {
        self.met
    }

    /// How many were answered too late.
    pub fn late(&self) -> usize {
        self.late
    }

    /// Those without an answer so far, oldest first.
    pub fn unanswered(&self) -> Vec<Deadline> {
        let mut all: Vec<_> = self.queues.values().flatten().collect();
        all.sort_by_key(|(order, deadline)| (deadline.opened, *order));
        all.into_iter().map(|(_, deadline)| *deadline).collect()
    }
}
