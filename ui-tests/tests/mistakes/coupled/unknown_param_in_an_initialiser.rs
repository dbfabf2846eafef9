use devs_core::prelude::*;
use ui_tests::*;

coupled! {
    struct Pizzeria {
        input { order: Order }
        output { served: Pizza }
        params { seats: usize }
        components { desk: Desk, oven: Oven, guests: Vec<Guest> = Vec::with_capacity(self.seets) }
        couplings {
            input.order -> desk.order;
            desk.accepted -> oven.order;
            desk.refused -> _;
            oven.done -> output.served;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Pizzeria::new(4, Desk, Oven));
    sim.inject(Time::ZERO, PizzeriaIn::Order(Order { table: 1 })).unwrap();
}
