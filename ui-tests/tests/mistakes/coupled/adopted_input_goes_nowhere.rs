use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        ports = Baking;
        components { desk: Desk, oven: Oven }
        couplings {
            desk.accepted -> oven.order;
            desk.refused -> _;
            oven.done -> output.done;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, Oven));
    sim.inject(Time::ZERO, BakingIn::Order(Order { table: 1 })).unwrap();
}
