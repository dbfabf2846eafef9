//! The set-reset latch.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Function, Gate};

coupled! {
    /// Two gates in an algebraic loop that holds one bit. It starts reset.
    ///
    /// If `set` and `reset` are both high and fall in one instant, the real circuit races. This
    /// one never settles, and the run ends with an error that names the two gates.
    #[allow(algebraic_loop)]
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Latch {
        input { set: bool, reset: bool }
        output { q: bool, not_q: bool }
        components {
            upper: Gate = Gate::at_rest(Function::Nor, false, true),
            lower: Gate = Gate::at_rest(Function::Nor, false, false),
        }
        couplings {
            input.reset -> upper.a;
            input.set -> lower.a;
            upper.y -> lower.b, output.q;
            lower.y -> upper.b, output.not_q;
        }
    }
}
