//! A source, three FIFO servers in line, and a sink.

use std::collections::VecDeque;

use devs_core::prelude::*;

use crate::{Outcome, SplitMix};

pub struct Source {
    next: u64,
    jobs: u64,
    gap: Span,
    rng: SplitMix,
}

impl Source {
    #[inline]
    fn wait(&mut self) {
        self.gap = if self.next < self.jobs {
            Span::from_nanos(1 + self.rng.draw() % 1024)
        } else {
            Span::INFINITY
        };
    }
}

#[atomic(output(job: u64))]
impl Atomic for Source {
    fn start(&mut self, _: &mut Context<Self>) {
        self.wait();
    }

    fn time_advance(&self) -> Span {
        self.gap
    }

    fn output(&self, out: &mut Outbox<SourceOut>) {
        out.send(SourceOut::Job(self.next));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.next += 1;
        self.wait();
    }
}

pub struct Server {
    job: u64,
    left: Span,
    waiting: VecDeque<u64>,
    rng: SplitMix,
}

impl Server {
    fn new(seed: u64) -> Self {
        Self { job: 0, left: Span::INFINITY, waiting: VecDeque::new(), rng: SplitMix(seed) }
    }

    #[inline]
    fn serve(&mut self, job: u64) {
        (self.job, self.left) = (job, Span::from_nanos(1 + self.rng.draw() % 896));
    }
}

#[atomic(input(job: u64), output(done: u64))]
impl Atomic for Server {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<ServerOut>) {
        out.send(ServerOut::Done(self.job));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        match self.waiting.pop_front() {
            Some(job) => self.serve(job),
            None => self.left = Span::INFINITY,
        }
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<ServerIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for ServerIn::Job(job) in inputs {
            if self.left.is_finite() { self.waiting.push_back(job) } else { self.serve(job) }
        }
    }
}

#[derive(Default)]
pub struct Sink {
    jobs: u64,
    sum: u64,
}

#[atomic(input(job: u64))]
impl Atomic for Sink {
    fn external(&mut self, _: Span, inputs: Bag<SinkIn>, cx: &mut Context<Self>) {
        for SinkIn::Job(job) in inputs {
            self.jobs += 1;
            self.sum = self.sum.wrapping_mul(31).wrapping_add(job ^ cx.now().as_nanos());
        }
    }
}

coupled! {
    pub struct Tandem {
        params { jobs: u64 }
        components {
            source: Source = Source { next: 0, jobs: self.jobs, gap: Span::ZERO, rng: SplitMix(1) },
            a: Server = Server::new(2),
            b: Server = Server::new(3),
            c: Server = Server::new(4),
            sink: Sink = Sink::default(),
        }
        couplings {
            source.job -> a.job;
            a.done -> b.job;
            b.done -> c.job;
            c.done -> sink.job;
        }
    }
}

impl Tandem {
    pub fn outcome(&self) -> Outcome {
        Outcome::new(8 * self.sink.jobs, self.sink.sum)
    }
}
