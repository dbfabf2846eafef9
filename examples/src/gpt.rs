//! Zeigler's generator-processor-transducer experiment. A job is the time at which it was made.
//! ```text
//! generator --job--> processor --done--> transducer --> throughput, turnaround
//! ```
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Makes a job every period until it is stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Generator {
    period: Span,
    last: Time,
}
#[atomic(input(stop: ()), output(job: Time))]
impl Atomic for Generator {
    fn time_advance(&self) -> Span {
        self.period
    }
    fn output(&self, out: &mut Outbox<GeneratorOut>) {
        out.send(GeneratorOut::Job(self.last + self.period));
    }
    fn internal(&mut self, cx: &mut Context<Self>) {
        self.last = cx.now();
    }
    fn external(&mut self, _: Span, _: Bag<GeneratorIn>, _: &mut Context<Self>) {
        self.period = Span::INFINITY;
    }
}

/// Works on one job at a time, and ignores those that come meanwhile.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Processor {
    service: Span,
    job: Option<(Time, Span)>,
}
#[atomic(input(job: Time), output(done: Time))]
impl Atomic for Processor {
    fn time_advance(&self) -> Span {
        self.job.map_or(Span::INFINITY, |(_, left)| left)
    }
    fn output(&self, out: &mut Outbox<ProcessorOut>) {
        self.job.inspect(|&(job, _)| out.send(ProcessorOut::Done(job)));
    }
    fn internal(&mut self, _: &mut Context<Self>) {
        self.job = None;
    }
    fn external(&mut self, elapsed: Span, mut inputs: Bag<ProcessorIn>, _: &mut Context<Self>) {
        let first = inputs.next().map(|ProcessorIn::Job(job)| (job, self.service));
        self.job = self.job.map(|(job, left)| (job, left - elapsed)).or(first);
    }
}

/// Reports how many jobs were done before its time ran out, and their total turnaround.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transducer {
    left: Span,
    jobs: f64,
    seconds: f64,
}
#[atomic(input(done: Time), output(totals: (f64, f64)))]
impl Atomic for Transducer {
    fn time_advance(&self) -> Span {
        self.left
    }
    fn output(&self, out: &mut Outbox<TransducerOut>) {
        out.send(TransducerOut::Totals((self.jobs, self.seconds)));
    }
    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = Span::INFINITY;
    }
    fn external(&mut self, elapsed: Span, inputs: Bag<TransducerIn>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        for TransducerIn::Done(made) in inputs {
            self.jobs += 1.0;
            self.seconds += (cx.now() - made).as_secs_f64();
        }
    }
}

coupled! {
    /// Measures a processor for `window`: its jobs a second, and its mean seconds a job.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Gpt {
        output { throughput: f64, turnaround: f64 }
        params { period: Span, service: Span, window: Span }
        components {
            generator: Generator = Generator { period: self.period, last: Time::ZERO },
            processor: Processor = Processor { service: self.service, job: None },
            transducer: Transducer = Transducer { left: self.window, jobs: 0.0, seconds: 0.0 },
        }
        couplings {
            generator.job -> processor.job;
            processor.done -> transducer.done;
            transducer.totals((jobs, _)) -> output.throughput(jobs / self.window.as_secs_f64());
            transducer.totals((jobs, seconds)) -> output.turnaround(seconds / jobs) if jobs > 0.0;
            transducer.totals(_) -> generator.stop(());
        }
    }
}
