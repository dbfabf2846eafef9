use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Timing, deadline};
use crate::measure::Level;

/// Holds each job for a time of its own, as a queue with unlimited servers would, so jobs can
/// overtake each other. Measures: `inside`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Delay<J> {
    timing: Timing,
    age: Span,
    arrivals: u64,
    /// By the age at which they leave, then by arrival.
    jobs: RefCell<BTreeMap<(Span, u64), J>>,
    next: Span,
    inside: Level,
}

impl<J> Delay<J> {
    /// A delay that draws each job's time from `timing`.
    pub fn new(timing: impl Into<Timing>) -> Self {
        Self {
            timing: timing.into(),
            age: Span::ZERO,
            arrivals: 0,
            jobs: RefCell::default(),
            next: Span::INFINITY,
            inside: Level::new(),
        }
    }

    /// How many jobs it holds.
    pub fn inside(&self) -> usize {
        self.jobs.borrow().len()
    }

    fn reschedule(&mut self, now: Time) {
        let jobs = self.jobs.get_mut();
        self.next = jobs.first_key_value().map_or(Span::INFINITY, |((due, _), _)| *due);
        self.inside.set(now, jobs.len());
    }
}

#[atomic(
    input(
        /// A job to hold.
        job: J
    ),
    output(
        /// A job whose time is up.
        done: J
    ),
    random,
    expose(inside)
)]
impl<J: Debug + 'static> Atomic for Delay<J> {
    fn time_advance(&self) -> Span {
        self.next - self.age
    }

    fn output(&self, out: &mut Outbox<DelayOut<J>>) {
        loop {
            // The borrow ends before `send`, because a coupling may ask for `inside()`.
            let mut jobs = self.jobs.borrow_mut();
            let Some(due) = jobs.first_entry().filter(|job| job.key().0 == self.next) else {
                return;
            };
            let job = due.remove();
            drop(jobs);
            out.send(DelayOut::Done(job));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.age = self.next;
        self.reschedule(cx.now());
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<DelayIn<J>>, cx: &mut Context<Self>) {
        self.age += elapsed;
        for DelayIn::Job(job) in inputs {
            let delay = self.timing.draw(cx.rng()).unwrap_or_else(|error| {
                cx.fail(format!("no delay for {job:?}: {error}"));
                Span::INFINITY
            });
            self.jobs.get_mut().insert((deadline(self.age, delay), self.arrivals), job);
            self.arrivals += 1;
        }
        self.reschedule(cx.now());
    }
}
