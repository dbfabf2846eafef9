use devs_core::prelude::*;
use ui_tests::*;

structure_states! {
    struct Pizzeria {
        input { order: Order }
        output { served: Pizza }
        components { desk: Desk = Desk }
        variable { oven: Oven = Oven }
        couplings { input.order -> desk.order; }

        state Closed {
            couplings { desk.refused -> _; }
        }
        state Open(oven) {
            couplings {
                desk.accepted -> oven.order;
                desk.refused -> _;
                oven.done -> output.served;
            }
        }

        transitions {
            start Closed;
            Closed -> Open on desk.accepted with { oven: Guest };
            Open -> Closed after Span::from_secs(60);
        }
    }
}

fn main() {
    let pizzeria = Pizzeria::new();
    assert!(pizzeria.state() == PizzeriaState::Closed && pizzeria.oven().is_none());
    let _ = Simulation::new(pizzeria);
}
