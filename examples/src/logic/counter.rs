//! The clocked counter.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Function, Gate, Joiner};

/// A square wave that starts low.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clock {
    half_period: Span,
    level: bool,
}

impl Clock {
    /// A clock that changes its level every `half_period`.
    pub fn new(half_period: Span) -> Self {
        Self { half_period, level: false }
    }
}

#[atomic(output(level: bool))]
impl Atomic for Clock {
    fn time_advance(&self) -> Span {
        self.half_period
    }

    fn output(&self, out: &mut Outbox<ClockOut>) {
        out.send(ClockOut::Level(!self.level));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.level = !self.level;
    }
}

/// A D flip-flop: on a rising clock, `q` takes the level that `d` had before that step.
///
/// Only the clock feeds through, so a path from `q` back to `d` is no algebraic loop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct FlipFlop {
    clock: bool,
    d: bool,
    q: bool,
}

#[atomic(input(clock: bool, d: bool), output(q: bool), feedthrough(clock -> q))]
impl Mealy for FlipFlop {
    fn output(&self, _: Span, inputs: &[FlipFlopIn], out: &mut Outbox<FlipFlopOut>) -> Self {
        let mut next = *self;
        for input in inputs {
            match *input {
                FlipFlopIn::Clock(level) => next.clock = level,
                FlipFlopIn::D(level) => next.d = level,
            }
        }
        if next.clock && !self.clock && self.q != self.d {
            next.q = self.d;
            out.send(FlipFlopOut::Q(next.q));
        }
        next
    }

    fn transition(&mut self, _: Span, _: Bag<FlipFlopIn>, next: Self, _: &mut Context<Self>) {
        *self = next;
    }
}

coupled! {
    /// One bit of a counter: it flips on a rising clock while `enable` is high.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct CounterBit {
        input { clock: bool, enable: bool }
        output { q: bool, carry: bool }
        components {
            store: FlipFlop = FlipFlop::default(),
            flip: Gate = Gate::new(Function::Xor),
            carry: Gate = Gate::new(Function::And),
        }
        couplings {
            input.clock -> store.clock;
            input.enable -> flip.a, carry.a;
            store.q -> flip.b, carry.b, output.q;
            flip.y -> store.d;
            carry.y -> output.carry;
        }
    }
}

const WIDTH: usize = 8;

coupled! {
    /// A synchronous 8-bit counter of rising clock edges, which rests while `hold` is high.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Counter {
        input { clock: bool, hold: bool }
        output { count: u64 }
        components {
            enable: Gate = Gate::new(Function::Nor),
            bits: Vec<CounterBit> = vec![CounterBit::new(); WIDTH],
            count: Joiner = Joiner::default(),
        }
        couplings {
            input.hold -> enable.a;
            input.clock -> bits[..].clock;
            enable.y -> bits[0].enable;
            bits[i].carry -> bits[i + 1].enable if i + 1 < WIDTH;
            bits[i].q(level) -> count.bit((i, level));
            count.word -> output.count;
        }
    }
}
