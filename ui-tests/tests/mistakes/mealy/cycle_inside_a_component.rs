use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Loop {
        components { first: Gain = Gain, second: Gain = Gain }
        couplings {
            first.y -> second.x;
            second.y -> first.x;
        }
    }
}

coupled! {
    struct Plant {
        components { inner: Loop = Loop::new() }
    }
}

fn main() {
    let _ = Simulation::new(Plant::new());
}
