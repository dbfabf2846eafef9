//! The ripple-carry adder.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Function, Gate, Joiner, Splitter};

coupled! {
    /// Adds three bits.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct FullAdder {
        input { a: bool, b: bool, carry_in: bool }
        output { sum: bool, carry_out: bool }
        components {
            half: Gate = Gate::new(Function::Xor),
            whole: Gate = Gate::new(Function::Xor),
            generate: Gate = Gate::new(Function::And),
            propagate: Gate = Gate::new(Function::And),
            carry: Gate = Gate::new(Function::Or),
        }
        couplings {
            input.a -> half.a, generate.a;
            input.b -> half.b, generate.b;
            input.carry_in -> whole.b, propagate.b;
            half.y -> whole.a, propagate.a;
            generate.y -> carry.a;
            propagate.y -> carry.b;
            whole.y -> output.sum;
            carry.y -> output.carry_out;
        }
    }
}

const WIDTH: usize = 32;

coupled! {
    /// Adds two 32-bit words. The last carry is bit 32 of the sum.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Adder {
        input { a: u32, b: u32 }
        output { sum: u64 }
        components {
            a: Splitter = Splitter::default(),
            b: Splitter = Splitter::default(),
            stages: Vec<FullAdder> = vec![FullAdder::new(); WIDTH],
            sum: Joiner = Joiner::default(),
        }
        couplings {
            input.a -> a.word;
            input.b -> b.word;
            a.bit((place, level)) -> stages[place].a(level);
            b.bit((place, level)) -> stages[place].b(level);
            stages[i].carry_out -> stages[i + 1].carry_in if i + 1 < WIDTH;
            stages[i].carry_out(level) -> sum.bit((WIDTH, level)) if i + 1 == WIDTH;
            stages[i].sum(level) -> sum.bit((i, level));
            sum.word -> output.sum;
        }
    }
}
