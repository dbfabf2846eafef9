//! The pipeline, the switch and the switching net.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Processor;
use crate::zeigler::{Crossing, CrossingIn, CrossingOut, Job, Passage, Station};

coupled! {
    /// Three stations in a row. It needs no `select`: `confluent` settles each collision.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct PipeSimple<P: Model<Ports = Station>> {
        ports = Station;
        components { processor0: P, processor1: P, processor2: P }
        couplings {
            input.in -> processor0.in;
            processor0.out -> processor1.in;
            processor1.out -> processor2.in;
            processor2.out -> output.out;
        }
    }
}

impl<P: Model<Ports = Station> + Clone> PipeSimple<P> {
    /// A pipeline of three copies of `stage`.
    pub fn of(stage: P) -> Self {
        Self::new(stage.clone(), stage.clone(), stage)
    }
}

/// Passes one bag of jobs straight and the next one crossed. It ignores jobs while it holds some.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Switch {
    processing_time: Span,
    straight: bool,
    passages: Vec<Passage>,
    left: Span,
}

impl Switch {
    /// An idle switch whose first bag goes straight.
    pub fn new(processing_time: Span) -> Self {
        Self { processing_time, straight: false, passages: Vec::new(), left: Span::INFINITY }
    }
}

#[atomic(ports = Crossing)]
impl Atomic for Switch {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<CrossingOut>) {
        for passage in &self.passages {
            out.send(passage.exit());
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.passages.clear();
        self.left = Span::INFINITY;
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<CrossingIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        if self.passages.is_empty() {
            self.straight = !self.straight;
            self.passages.extend(inputs.map(|input| Passage::new(input, self.straight)));
            self.left = self.processing_time;
        }
    }
}

coupled! {
    /// A switch before two processors, which takes jobs on both its ports at once.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct NetSwitch {
        input { in: Job, in1: Job }
        output { out: Job }
        params { switching_time: Span, processing_time: Span }
        components {
            switch: Switch = Switch::new(self.switching_time),
            processor0: Processor = Processor::new(self.processing_time),
            processor1: Processor = Processor::new(self.processing_time),
        }
        couplings {
            input.in -> switch.in;
            input.in1 -> switch.in1;
            switch.out -> processor0.in;
            switch.out1 -> processor1.in;
            processor0.out -> output.out;
            processor1.out -> output.out;
        }
    }
}

coupled! {
    /// A [`NetSwitch`] fed on its first port alone, so that it fits where a [`Station`] does.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct NetSwitchStation {
        ports = Station;
        components { net: NetSwitch }
        couplings { input.in -> net.in; net.out -> output.out; }
    }
}
