//! The experimental frame, and its coupling to any station.

use std::collections::BTreeMap;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::zeigler::{Job, Station};

/// Numbers a job every period. `stop` holds its clock, and `start` lets it run on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Generator {
    period: Span,
    next: Job,
    running: bool,
    left: Span,
}

impl Generator {
    /// A running generator whose job 1 comes after one `period`.
    pub fn new(period: Span) -> Self {
        Self { period, next: 1, running: true, left: period }
    }
}

#[atomic(input(start: (), stop: ()), output(out: Job))]
impl Atomic for Generator {
    fn time_advance(&self) -> Span {
        if self.running { self.left } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<GeneratorOut>) {
        out.send(GeneratorOut::Out(self.next));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.next += 1;
        self.left = self.period;
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<GeneratorIn>, _: &mut Context<Self>) {
        if self.running {
            self.left -= elapsed;
        }
        for input in inputs {
            self.running = matches!(input, GeneratorIn::Start(()));
        }
    }
}

/// Watches jobs come and go for a window of time, then reports on those solved before its end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transducer {
    window: Span,
    left: Span,
    unsolved: BTreeMap<Job, Time>,
    solved: u64,
    total_seconds: f64,
}

impl Transducer {
    /// A transducer that reports when `window` has passed.
    pub fn new(window: Span) -> Self {
        Self { window, left: window, unsolved: BTreeMap::new(), solved: 0, total_seconds: 0.0 }
    }
}

#[atomic(input(arrived: Job, solved: Job), output(throughput: f64, turnaround: f64))]
impl Atomic for Transducer {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<TransducerOut>) {
        let solved = self.solved as f64;
        out.send(TransducerOut::Throughput(solved / self.window.as_secs_f64()));
        if self.solved > 0 {
            out.send(TransducerOut::Turnaround(self.total_seconds / solved));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = Span::INFINITY;
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<TransducerIn>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        for input in inputs {
            match input {
                TransducerIn::Arrived(job) => {
                    self.unsolved.insert(job, cx.now());
                }
                TransducerIn::Solved(job) => match self.unsolved.remove(&job) {
                    Some(arrival) => {
                        self.solved += 1;
                        self.total_seconds += (cx.now() - arrival).as_secs_f64();
                    }
                    None => cx.fail(format!("job {job} was solved but is not outstanding")),
                },
            }
        }
    }
}

coupled! {
    /// A generator, and a transducer that stops it when the observation ends.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Frame {
        input { in: Job }
        output { out: Job, throughput: f64, turnaround: f64 }
        params { period: Span, window: Span }
        components {
            generator: Generator = Generator::new(self.period),
            transducer: Transducer = Transducer::new(self.window),
        }
        couplings {
            generator.out -> output.out, transducer.arrived;
            input.in -> transducer.solved;
            transducer.throughput -> output.throughput, generator.stop(());
            transducer.turnaround -> output.turnaround;
        }
    }
}

coupled! {
    /// A frame around any model, atomic or coupled, that has the ports of a [`Station`].
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Experiment<P: Model<Ports = Station>> {
        output {
            /// Jobs solved a second.
            throughput: f64,
            /// Mean seconds from a job's arrival to its solution.
            turnaround: f64,
        }
        components { frame: Frame, subject: P }
        couplings {
            frame.out -> subject.in;
            subject.out -> frame.in;
            frame.throughput -> output.throughput;
            frame.turnaround -> output.turnaround;
        }
    }
}
