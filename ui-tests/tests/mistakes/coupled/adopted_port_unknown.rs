use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        ports = Baking;
        components { desk: Desk, oven: Oven }
        couplings {
            input.order -> desk.order;
            desk.accepted -> oven.order;
            desk.refused -> _;
            oven.done -> output.dne;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, Oven));
    sim.inject(Time::ZERO, BakingIn::Order(Order { table: 1 })).unwrap();
}
