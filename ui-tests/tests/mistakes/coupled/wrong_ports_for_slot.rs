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

fn main() {
    let _ = Pizzeria::new(Desk, Guest);
}
