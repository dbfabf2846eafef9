//! The processor, without and with a buffer.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::zeigler::{Job, Station, StationIn, StationOut};

/// Works on one job at a time, and ignores those that come meanwhile.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Processor {
    processing_time: Span,
    job: Option<Job>,
    left: Span,
}

impl Processor {
    /// An idle processor.
    pub fn new(processing_time: Span) -> Self {
        Self { processing_time, job: None, left: Span::INFINITY }
    }
}

#[atomic(ports = Station)]
impl Atomic for Processor {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<StationOut>) {
        if let Some(job) = self.job {
            out.send(StationOut::Out(job));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        (self.job, self.left) = (None, Span::INFINITY);
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<StationIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for StationIn::In(job) in inputs {
            if self.job.is_none() {
                (self.job, self.left) = (Some(job), self.processing_time);
            }
        }
    }
}

/// Works on one job at a time, and queues the others in the order of their arrival.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BufferedProcessor {
    processing_time: Span,
    jobs: VecDeque<Job>,
    left: Span,
}

impl BufferedProcessor {
    /// An idle processor with an empty buffer.
    pub fn new(processing_time: Span) -> Self {
        Self { processing_time, jobs: VecDeque::new(), left: processing_time }
    }
}

#[atomic(ports = Station)]
impl Atomic for BufferedProcessor {
    fn time_advance(&self) -> Span {
        if self.jobs.is_empty() { Span::INFINITY } else { self.left }
    }

    fn output(&self, out: &mut Outbox<StationOut>) {
        out.send(StationOut::Out(self.jobs[0]));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.jobs.pop_front();
        self.left = self.processing_time;
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<StationIn>, _: &mut Context<Self>) {
        if !self.jobs.is_empty() {
            self.left -= elapsed;
        }
        self.jobs.extend(inputs.map(|StationIn::In(job)| job));
    }
}
