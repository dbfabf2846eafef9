use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        input { order: Order }
        output { served: Pizza }
        components { desk: Desk, ovens: [Oven; 2] }
        couplings {
            input.order -> desk.order;
            desk.accepted -> ovens[0].order;
            desk.refused -> _;
            ovens.done -> output.served;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, [Oven, Oven]));
    sim.inject(Time::ZERO, PizzeriaIn::Order(Order { table: 1 })).unwrap();
}
