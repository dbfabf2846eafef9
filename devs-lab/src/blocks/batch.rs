use std::cell::RefCell;
use std::fmt::Debug;
use std::mem;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::at_once_if;
use crate::measure::{Level, Tally};

/// Collects jobs and sends them on together, as a `Vec` in the order of their arrival.
///
/// Measures: `waiting`, and the `size` of its batches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch<J> {
    full: usize,
    timeout: Span,
    open: Vec<J>,
    /// Until the open batch times out.
    left: Span,
    closed: RefCell<Vec<Vec<J>>>,
    sending: bool,
    waiting: Level,
    size: Tally,
}

impl<J> Batch<J> {
    /// Makes batches of `size` jobs.
    ///
    /// # Panics
    ///
    /// If `size` is zero.
    #[track_caller]
    pub fn new(size: usize) -> Self {
        assert!(size > 0, "a batch holds at least one job");
        Self {
            full: size,
            timeout: Span::INFINITY,
            open: Vec::new(),
            left: Span::INFINITY,
            closed: RefCell::default(),
            sending: false,
            waiting: Level::new(),
            size: Tally::new(),
        }
    }

    /// Sends a smaller batch once its first job has waited this long.
    #[must_use]
    pub fn timeout(self, timeout: Span) -> Self {
        Self { timeout, ..self }
    }

    /// How many jobs it holds.
    pub fn inside(&self) -> usize {
        self.open.len() + self.closed.borrow().iter().map(Vec::len).sum::<usize>()
    }

    fn close(&mut self) {
        self.size.record(self.open.len());
        self.closed.get_mut().push(mem::take(&mut self.open));
        self.sending = true;
        self.left = Span::INFINITY;
    }
}

#[atomic(
    input(
        /// A job for the open batch.
        job: J
    ),
    output(
        /// A batch that is full or has timed out.
        batch: Vec<J>
    ),
    expose(waiting, size)
)]
impl<J: Debug + 'static> Atomic for Batch<J> {
    fn time_advance(&self) -> Span {
        if self.sending { Span::ZERO } else { self.left }
    }

    fn output(&self, out: &mut Outbox<BatchOut<J>>) {
        for batch in self.closed.take() {
            out.send(BatchOut::Batch(batch));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        let timed_out = !mem::take(&mut self.sending);
        if timed_out {
            self.close();
            self.waiting.set(cx.now(), 0);
        }
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<BatchIn<J>>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        for BatchIn::Job(job) in inputs {
            if self.open.is_empty() {
                self.left = self.timeout;
            }
            self.open.push(job);
            if self.open.len() == self.full {
                self.close();
            }
        }
        self.waiting.set(cx.now(), self.open.len());
    }

    /// A job that arrives at the very timeout still joins the batch.
    fn confluent(&mut self, inputs: Bag<BatchIn<J>>, cx: &mut Context<Self>) {
        let elapsed = self.time_advance();
        self.sending = false;
        self.external(elapsed, inputs, cx);
    }
}

/// Takes batches apart and sends their jobs on at once, in order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unbatch<J> {
    jobs: RefCell<Vec<J>>,
}

impl<J> Default for Unbatch<J> {
    fn default() -> Self {
        Self::new()
    }
}

impl<J> Unbatch<J> {
    /// An empty block.
    pub fn new() -> Self {
        Self { jobs: RefCell::default() }
    }

    /// How many jobs it holds, which is zero once an instant is over.
    pub fn inside(&self) -> usize {
        self.jobs.borrow().len()
    }
}

#[atomic(
    input(
        /// A batch to take apart.
        batch: Vec<J>
    ),
    output(
        /// Each job of a batch.
        job: J
    )
)]
impl<J: Debug + 'static> Atomic for Unbatch<J> {
    fn time_advance(&self) -> Span {
        at_once_if(self.inside() > 0)
    }

    fn output(&self, out: &mut Outbox<UnbatchOut<J>>) {
        for job in self.jobs.take() {
            out.send(UnbatchOut::Job(job));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<UnbatchIn<J>>, _: &mut Context<Self>) {
        for UnbatchIn::Batch(batch) in inputs {
            self.jobs.get_mut().extend(batch);
        }
    }
}
