use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        input { order: Order }
        components { desk: Desk, oven: Oven, guests: Vec<Guest> = vec![] }
        couplings {
            input.order -> desk.order;
            desk.accepted -> oven.order;
            desk.refused -> _;
            oven.done -> guests[vec![0, 1]].pizza;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(Desk, Oven));
    sim.inject(Time::ZERO, PizzeriaIn::Order(Order { table: 1 })).unwrap();
}
