use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    #[classic]
    struct Plant {
        components { gain: Gain = Gain }
        couplings {
            gain.y -> _;
        }
    }
}

fn main() {
    let _ = Simulation::new(Plant::new());
}
