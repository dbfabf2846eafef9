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
    #[classic]
    struct Plant {
        components { stage: Stage = Stage::new() }
        couplings {
            stage.y -> _;
        }
    }
}

fn main() {
    let _ = Simulation::new(Plant::new());
}
