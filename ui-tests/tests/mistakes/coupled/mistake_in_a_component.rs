use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        input { order: Order }
        output { served: Pizza }
        components { desk: Desk, oven: Pizza }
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
        components { pizzeria: Pizzeria, guest: Guest }
        couplings { pizzeria.served -> guest.pizza; }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, Pizza));
    sim.inject(Time::ZERO, PizzeriaIn::Order(Order { table: 1 })).unwrap();
}
