//! The gate.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// What a gate computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Function {
    /// High if both inputs are.
    And,
    /// High if either input is.
    Or,
    /// High if the inputs differ.
    Xor,
    /// Low if both inputs are high.
    Nand,
    /// Low if either input is high. With one input left open it is an inverter.
    Nor,
}

/// A gate with two inputs. It sends its output's level whenever that changes.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Gate {
    function: Function,
    a: bool,
    b: bool,
    y: bool,
}

impl Gate {
    /// A gate whose wires are all low. If its output should then be high, it rises at the start.
    pub fn new(function: Function) -> Self {
        Self { function, a: false, b: false, y: false }
    }

    /// A gate that has come to rest with these inputs.
    pub fn at_rest(function: Function, a: bool, b: bool) -> Self {
        let gate = Self { function, a, b, y: false };
        Self { y: gate.level(), ..gate }
    }

    fn level(&self) -> bool {
        match self.function {
            Function::And => self.a & self.b,
            Function::Or => self.a | self.b,
            Function::Xor => self.a ^ self.b,
            Function::Nand => !(self.a & self.b),
            Function::Nor => !(self.a | self.b),
        }
    }
}

#[atomic(input(a: bool, b: bool), output(y: bool))]
impl Mealy for Gate {
    fn time_advance(&self) -> Span {
        if self.y == self.level() { Span::INFINITY } else { Span::ZERO }
    }

    /// Returns the next state, which it had to work out anyway.
    fn output(&self, _: Span, inputs: &[GateIn], out: &mut Outbox<GateOut>) -> Self {
        let mut next = *self;
        for input in inputs {
            match *input {
                GateIn::A(level) => next.a = level,
                GateIn::B(level) => next.b = level,
            }
        }
        next.y = next.level();
        if next.y != self.y {
            out.send(GateOut::Y(next.y));
        }
        next
    }

    fn transition(&mut self, _: Span, _: Bag<GateIn>, next: Self, _: &mut Context<Self>) {
        *self = next;
    }
}
