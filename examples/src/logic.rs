//! Digital logic without delays, from gates that are Mealy models.
//!
//! ```text
//! a, b --> adder   [ 32 full adders, carry to carry ]          --> sum
//! clock -> counter [ 8 x (flip-flop, xor, and) ] <-- hold      --> count
//! set, reset --> latch [ nor <--> nor ]                        --> q
//! ```
//!
//! A wire starts low, and a message on it is a change of level. A change runs through any depth of
//! gates within one step, and only the settled levels are ever seen: there are no glitches.

mod adder;
mod counter;
mod gate;
mod latch;
mod word;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{adder::*, counter::*, gate::*, latch::*, word::*};

coupled! {
    /// The three circuits side by side.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Board {
        input {
            /// The adder's first operand.
            a: u32,
            /// The adder's second operand.
            b: u32,
            /// Keeps the counter from counting while it is true.
            hold: bool,
            /// Sets the latch.
            set: bool,
            /// Resets the latch.
            reset: bool,
        }
        output {
            /// The sum of the operands, when it changes.
            sum: u64,
            /// The rising edges of the clock, modulo 256.
            count: u64,
            /// The level of the latch, when it changes.
            q: bool,
        }
        params { half_period: Span }
        components {
            adder: Adder = Adder::new(),
            clock: Clock = Clock::new(self.half_period),
            counter: Counter = Counter::new(),
            latch: Latch = Latch::new(),
        }
        couplings {
            input.a -> adder.a;
            input.b -> adder.b;
            adder.sum -> output.sum;

            input.hold -> counter.hold;
            clock.level -> counter.clock;
            counter.count -> output.count;

            input.set -> latch.set;
            input.reset -> latch.reset;
            latch.q -> output.q;
            latch.not_q -> _;
        }
    }
}
