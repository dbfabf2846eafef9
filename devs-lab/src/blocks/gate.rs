use std::cell::RefCell;
use std::fmt::Debug;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::at_once_if;
use crate::measure::{Count, Level};

/// Lets jobs pass while it is open, and holds them in order while it is closed.
///
/// A command applies to the jobs that arrive in the same step, and of several commands in one step
/// the last counts. Measures: `open` (the share of time), `waiting`, `passed`, `rejected`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gate<J> {
    is_open: bool,
    capacity: usize,
    held: Vec<J>,
    passing: RefCell<Vec<J>>,
    rejecting: RefCell<Vec<J>>,
    open: Level,
    waiting: Level,
    passed: Count,
    rejected: Count,
}

impl<J> Gate<J> {
    /// A gate that is open at first.
    pub fn open() -> Self {
        Self { is_open: true, open: Level::starting_at(Time::ZERO, true), ..Self::closed() }
    }

    /// A gate that is closed at first.
    pub fn closed() -> Self {
        Self {
            is_open: false,
            capacity: usize::MAX,
            held: Vec::new(),
            passing: RefCell::default(),
            rejecting: RefCell::default(),
            open: Level::new(),
            waiting: Level::new(),
            passed: Count::new(),
            rejected: Count::new(),
        }
    }

    /// Holds at most this many jobs and rejects the rest. With zero, a closed gate turns all away.
    #[must_use]
    pub fn capacity(self, jobs: usize) -> Self {
        Self { capacity: jobs, ..self }
    }

    /// Whether jobs pass.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How many jobs it holds.
    pub fn inside(&self) -> usize {
        self.held.len() + self.passing.borrow().len() + self.rejecting.borrow().len()
    }
}

#[atomic(
    input(
        /// A job that wants to pass.
        job: J,
        /// Opens or closes the gate.
        open: bool,
    ),
    output(
        /// A job that has passed.
        passed: J,
        /// A job that found the gate closed and no room before it.
        rejected: J,
    ),
    expose(open, waiting, passed, rejected)
)]
impl<J: Debug + 'static> Atomic for Gate<J> {
    fn time_advance(&self) -> Span {
        at_once_if(self.inside() > self.held.len())
    }

    fn output(&self, out: &mut Outbox<GateOut<J>>) {
        self.passing.take().into_iter().for_each(|job| out.send(GateOut::Passed(job)));
        self.rejecting.take().into_iter().for_each(|job| out.send(GateOut::Rejected(job)));
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<GateIn<J>>, cx: &mut Context<Self>) {
        for input in inputs {
            match input {
                GateIn::Job(job) => self.held.push(job),
                GateIn::Open(open) => self.is_open = open,
            }
        }
        if self.is_open {
            self.passed.add(self.held.len() as u64);
            self.passing.get_mut().append(&mut self.held);
        } else if self.held.len() > self.capacity {
            self.rejected.add((self.held.len() - self.capacity) as u64);
            self.rejecting.get_mut().extend(self.held.drain(self.capacity..));
        }
        self.open.set(cx.now(), self.is_open);
        self.waiting.set(cx.now(), self.held.len());
    }
}
