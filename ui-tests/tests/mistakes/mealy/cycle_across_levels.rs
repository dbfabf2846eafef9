use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Stage {
        input { x: i32 }
        output { y: i32 }
        components { gain: Gain = Gain }
        couplings { input.x -> gain.x; gain.y -> output.y; }
    }
}

coupled! {
    struct Loop {
        components { first: Gain = Gain, second: Stage = Stage::new() }
        couplings {
            first.y -> second.x;
            second.y -> first.x;
        }
    }
}

fn main() {
    let _ = Simulation::new(Loop::new());
}
