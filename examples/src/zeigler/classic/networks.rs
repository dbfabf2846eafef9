//! The processor and the switch, and the networks made of them.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::zeigler::{
    Crossing, CrossingIn, CrossingOut, Job, Passage, Station, StationIn, StationOut,
};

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
impl Classic for Processor {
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

    fn external(&mut self, elapsed: Span, StationIn::In(job): StationIn, _: &mut Context<Self>) {
        self.left -= elapsed;
        if self.job.is_none() {
            (self.job, self.left) = (Some(job), self.processing_time);
        }
    }
}

/// Passes one job straight and the next one crossed. It ignores jobs while it holds one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Switch {
    processing_time: Span,
    straight: bool,
    passage: Option<Passage>,
    left: Span,
}

impl Switch {
    /// An idle switch whose first job goes straight.
    pub fn new(processing_time: Span) -> Self {
        Self { processing_time, straight: false, passage: None, left: Span::INFINITY }
    }
}

#[atomic(ports = Crossing)]
impl Classic for Switch {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<CrossingOut>) {
        if let Some(passage) = self.passage {
            out.send(passage.exit());
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        (self.passage, self.left) = (None, Span::INFINITY);
    }

    fn external(&mut self, elapsed: Span, input: CrossingIn, _: &mut Context<Self>) {
        self.left -= elapsed;
        if self.passage.is_none() {
            self.straight = !self.straight;
            self.passage = Some(Passage::new(input, self.straight));
            self.left = self.processing_time;
        }
    }
}

coupled! {
    /// Three processors in a row. The last goes first, so each is free when its next job comes.
    #[classic]
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct PipeSimple {
        ports = Station;
        params { processing_time: Span }
        components {
            processor0: Processor = Processor::new(self.processing_time),
            processor1: Processor = Processor::new(self.processing_time),
            processor2: Processor = Processor::new(self.processing_time),
        }
        couplings {
            input.in -> processor0.in;
            processor0.out -> processor1.in;
            processor1.out -> processor2.in;
            processor2.out -> output.out;
        }
        select { processor2, processor1, processor0 }
    }
}

coupled! {
    /// [`PipeSimple`] with the opposite `select`: a job that comes as another ends is lost.
    #[classic]
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct LossyPipe {
        ports = Station;
        params { processing_time: Span }
        components {
            processor0: Processor = Processor::new(self.processing_time),
            processor1: Processor = Processor::new(self.processing_time),
            processor2: Processor = Processor::new(self.processing_time),
        }
        couplings {
            input.in -> processor0.in;
            processor0.out -> processor1.in;
            processor1.out -> processor2.in;
            processor2.out -> output.out;
        }
        select { processor0, processor1, processor2 }
    }
}

coupled! {
    /// A switch that deals jobs to two processors in turn.
    #[classic]
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct NetSwitch {
        ports = Station;
        params { switching_time: Span, processing_time: Span }
        components {
            switch: Switch = Switch::new(self.switching_time),
            processor0: Processor = Processor::new(self.processing_time),
            processor1: Processor = Processor::new(self.processing_time),
        }
        couplings {
            input.in -> switch.in;
            switch.out -> processor0.in;
            switch.out1 -> processor1.in;
            processor0.out -> output.out;
            processor1.out -> output.out;
        }
        select { processor0, processor1, switch }
    }
}
