use std::marker::PhantomData;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Job;
use crate::measure::{Count, Histogram, Quantiles};

/// Takes jobs out of the system.
///
/// Measures: `count`; `time_in_system`, of the jobs that know when they were
/// [created](Job::created); and a `histogram` of that time if it is given one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sink<J> {
    received: u64,
    count: Count,
    time_in_system: Quantiles,
    histogram: Option<Histogram>,
    job: PhantomData<fn(J)>,
}

impl<J> Default for Sink<J> {
    fn default() -> Self {
        Self::new()
    }
}

impl<J> Sink<J> {
    /// A sink that has received nothing.
    pub fn new() -> Self {
        Self {
            received: 0,
            count: Count::new(),
            time_in_system: Quantiles::new(),
            histogram: None,
            job: PhantomData,
        }
    }

    /// Also records each time in system, in seconds, in `histogram`.
    #[must_use]
    pub fn histogram(self, histogram: Histogram) -> Self {
        Self { histogram: Some(histogram), ..self }
    }

    /// How many jobs it has received, those of a warm-up period included.
    pub fn received(&self) -> u64 {
        self.received
    }
}

#[atomic(
    input(
        /// A job that leaves the system.
        job: J
    ),
    expose(count, time_in_system, histogram)
)]
impl<J: Job> Atomic for Sink<J> {
    fn external(&mut self, _: Span, inputs: Bag<SinkIn<J>>, cx: &mut Context<Self>) {
        for SinkIn::Job(job) in inputs {
            self.received += 1;
            self.count.increment();
            match job.created() {
                Some(created) if created > cx.now() => {
                    cx.fail(format!("{job:?} arrived before its time of creation, {created}"));
                }
                Some(created) => {
                    let time = cx.now() - created;
                    self.time_in_system.record(time);
                    self.histogram.iter_mut().for_each(|histogram| histogram.record(time));
                }
                None => {}
            }
        }
    }
}
