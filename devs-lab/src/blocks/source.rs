use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt::Debug;

use devs_core::prelude::*;
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::{Ticket, Timing, TimingError, at_once_if};
use crate::measure::Count;

/// Makes the jobs of a [`Source`].
///
/// A closure or `fn` with the arguments of [`make`](Self::make) that returns a job is a factory,
/// and so is a `VecDeque` of jobs. A model that is to be saved uses a struct that derives serde's
/// traits.
pub trait Factory<J>: 'static {
    /// Makes job `number`, from zero, which is to leave at `created`. `None` ends the source.
    fn make(&mut self, number: u64, created: Time, rng: &mut dyn Rng) -> Option<J>;
}

/// The default [`Factory`]. It makes [`Ticket`]s, or bare `u64` numbers.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Numbered;

impl Factory<Ticket> for Numbered {
    fn make(&mut self, number: u64, created: Time, _: &mut dyn Rng) -> Option<Ticket> {
        Some(Ticket { number, created })
    }
}

impl Factory<u64> for Numbered {
    fn make(&mut self, number: u64, _: Time, _: &mut dyn Rng) -> Option<u64> {
        Some(number)
    }
}

impl<J: 'static> Factory<J> for VecDeque<J> {
    fn make(&mut self, _: u64, _: Time, _: &mut dyn Rng) -> Option<J> {
        self.pop_front()
    }
}

impl<J, F: FnMut(u64, Time, &mut dyn Rng) -> J + 'static> Factory<J> for F {
    fn make(&mut self, number: u64, created: Time, rng: &mut dyn Rng) -> Option<J> {
        Some(self(number, created, rng))
    }
}

/// Sends a job after each gap that its [`Timing`] gives. Measures: `sent`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source<J, F = Numbered> {
    gaps: Timing,
    factory: F,
    limit: u64,
    /// The number of the next job.
    number: u64,
    /// A job is made only when its gap has passed, and leaves in the next step, so that its time
    /// of creation is right even if the source was parked in between.
    gap: Span,
    sending: bool,
    ready: RefCell<Option<J>>,
    sent: Count,
}

impl<J> Source<J> {
    /// A source of [`Ticket`]s or numbers.
    pub fn new(gaps: impl Into<Timing>) -> Self {
        Self::with_factory(gaps, Numbered)
    }
}

impl<J> Source<J, VecDeque<J>> {
    /// Sends each job at its time, counted from the start of the source. Jobs with the same time
    /// keep their order.
    pub fn list(jobs: impl IntoIterator<Item = (Time, J)>) -> Self {
        let mut jobs: Vec<_> = jobs.into_iter().filter(|job| job.0 != Time::INFINITY).collect();
        jobs.sort_by_key(|(time, _)| *time);
        let mut last = Time::ZERO;
        let gaps = jobs.iter().map(|&(time, _)| time - std::mem::replace(&mut last, time));
        Self::with_factory(Timing::list(gaps), jobs.into_iter().map(|(_, job)| job).collect())
    }
}

impl<J, F> Source<J, F> {
    /// A source of the jobs that `factory` makes.
    pub fn with_factory(gaps: impl Into<Timing>, factory: F) -> Self {
        Self {
            gaps: gaps.into(),
            factory,
            limit: u64::MAX,
            number: 0,
            gap: Span::INFINITY,
            sending: false,
            ready: RefCell::new(None),
            sent: Count::new(),
        }
    }

    /// Ends after this many jobs.
    #[must_use]
    pub fn limit(self, jobs: u64) -> Self {
        Self { limit: jobs, ..self }
    }

    /// How many jobs have left, those of a warm-up period included.
    pub fn sent(&self) -> u64 {
        self.number
    }
}

impl<J: Debug + 'static, F: Factory<J>> Source<J, F> {
    fn draw_gap(&mut self, cx: &mut Context<Self>) {
        self.gap = Span::INFINITY;
        if self.number < self.limit {
            match self.gaps.draw(cx.rng()) {
                Ok(gap) => self.gap = gap,
                Err(TimingError::Exhausted) => {}
                Err(error) => cx.fail(format!("no time between arrivals: {error}")),
            }
        }
    }
}

#[atomic(
    output(
        /// A new job.
        job: J
    ),
    random,
    expose(sent)
)]
impl<J: Debug + 'static, F: Factory<J>> Atomic for Source<J, F> {
    fn start(&mut self, cx: &mut Context<Self>) {
        if !self.sending {
            self.draw_gap(cx);
        }
    }

    fn time_advance(&self) -> Span {
        self.gap
    }

    fn output(&self, out: &mut Outbox<SourceOut<J>>) {
        if let Some(job) = self.ready.take() {
            out.send(SourceOut::Job(job));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        if self.sending {
            self.number += 1;
            self.sent.increment();
            self.sending = false;
            self.draw_gap(cx);
        } else {
            let job = self.factory.make(self.number, cx.now(), cx.rng());
            self.sending = job.is_some();
            self.gap = at_once_if(self.sending);
            self.ready.replace(job);
        }
    }
}
