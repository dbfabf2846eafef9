//! Example 1 of Preyser, Heinzl and Kastner's paper on Revised Parallel DEVS.
//!
//! ```text
//! a --+---------> d      a fires once; c multiplies at once;
//!     '--> c ---> d      d notes the bag of each of its transitions
//! ```
//!
//! In [`Parallel`] DEVS `c` needs a transitory state, so `d` gets the two messages of one instant
//! in two transitions. In [`Revised`] Parallel DEVS `c` is a Mealy model, and `d` takes one.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// What a gain multiplies by.
pub const FACTOR: i64 = 10;

ports! {
    /// The interface of `c`.
    pub struct Block {
        input { x: i64 }
        output { y: i64 }
    }
}

ports! {
    /// The interface of `d`.
    pub struct Sink {
        input { x: i64 }
    }
}

/// Sends a one after a second, and then rests.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pulse {
    sent: bool,
}

#[atomic(output(y: i64))]
impl Atomic for Pulse {
    fn time_advance(&self) -> Span {
        if self.sent { Span::INFINITY } else { Span::from_secs(1) }
    }

    fn output(&self, out: &mut Outbox<PulseOut>) {
        out.send(PulseOut::Y(1));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.sent = true;
    }
}

/// A gain in Parallel DEVS, which holds its inputs for a zero time advance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TransitoryGain {
    held: Vec<i64>,
}

#[atomic(ports = Block)]
impl Atomic for TransitoryGain {
    fn time_advance(&self) -> Span {
        if self.held.is_empty() { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<BlockOut>) {
        for x in &self.held {
            out.send(BlockOut::Y(FACTOR * x));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.held.clear();
    }

    fn external(&mut self, _: Span, inputs: Bag<BlockIn>, _: &mut Context<Self>) {
        self.held.extend(inputs.map(|BlockIn::X(x)| x));
    }
}

/// A gain in Revised Parallel DEVS, which needs no state.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct MealyGain;

#[atomic(ports = Block)]
impl Mealy for MealyGain {
    fn output(&self, _: Span, inputs: &[BlockIn], out: &mut Outbox<BlockOut>) {
        for BlockIn::X(x) in inputs {
            out.send(BlockOut::Y(FACTOR * x));
        }
    }

    fn transition(&mut self, _: Span, _: Bag<BlockIn>, _: &mut Context<Self>) {}
}

/// `d` in Parallel DEVS.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Recorder {
    /// The bag of each transition so far.
    pub bags: Vec<Vec<i64>>,
}

#[atomic(ports = Sink)]
impl Atomic for Recorder {
    fn external(&mut self, _: Span, inputs: Bag<SinkIn>, _: &mut Context<Self>) {
        self.bags.push(inputs.map(|SinkIn::X(x)| x).collect());
    }
}

/// `d` in Revised Parallel DEVS.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct MealyRecorder {
    /// The bag of each transition so far.
    pub bags: Vec<Vec<i64>>,
}

#[atomic(ports = Sink)]
impl Mealy for MealyRecorder {
    fn transition(&mut self, _: Span, inputs: Bag<SinkIn>, _: &mut Context<Self>) {
        self.bags.push(inputs.map(|SinkIn::X(x)| x).collect());
    }
}

/// Outputs each bag that it gets as one message, to show from outside what `d` gets.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Probe {
    bag: Slot<Vec<i64>>,
}

#[atomic(input(x: i64), output(bag: Vec<i64>))]
impl Atomic for Probe {
    fn time_advance(&self) -> Span {
        if self.bag.is_some() { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<ProbeOut>) {
        if let Some(bag) = self.bag.take() {
            out.send(ProbeOut::Bag(bag));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<ProbeIn>, _: &mut Context<Self>) {
        self.bag = Slot::new(inputs.map(|ProbeIn::X(x)| x).collect());
    }
}

ports! {
    /// The interface of the example in either formalism.
    pub struct Bags {
        output {
            /// The bag of one transition of `d`.
            bag: Vec<i64>,
        }
    }
}

coupled! {
    /// The paper's Figure 1, with any `c` and `d`.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Example<C: Model<Ports = Block>, D: Model<Ports = Sink>> {
        ports = Bags;
        components { a: Pulse = Pulse::default(), c: C, d: D, probe: Probe = Probe::default() }
        couplings {
            a.y -> c.x, d.x;
            c.y -> d.x;
            observe d.x -> probe.x;
            probe.bag -> output.bag;
        }
    }
}

/// The example in Parallel DEVS.
pub type Parallel = Example<TransitoryGain, Recorder>;

/// The example in Revised Parallel DEVS.
pub type Revised = Example<MealyGain, MealyRecorder>;

impl<C, D> Default for Example<C, D>
where
    C: Model<Ports = Block> + Default,
    D: Model<Ports = Sink> + Default,
{
    fn default() -> Self {
        Self::new(C::default(), D::default())
    }
}
