use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria<O: Model<Ports = Baking>> {
        input { order: Order }
        output { served: Pizza }
        components { desk: Desk, oven: O }
        couplings {
            input.order -> desk.order;
            desk.accepted -> oven.order;
            desk.refused -> _;
            oven.done -> output.served;
        }
    }
}

coupled! {
    struct Street {
        components { pizzeria: Pizzeria<Guest> }
        couplings { pizzeria.served -> _; }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, Oven));
    sim.inject(Time::ZERO, PizzeriaIn::Order(Order { table: 1 })).unwrap();
}
