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

fn main() {
    let _ = Simulation::new(Loop::new());
}
