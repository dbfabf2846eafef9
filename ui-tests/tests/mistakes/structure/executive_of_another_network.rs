use devs_core::prelude::*;
use ui_tests::*;

struct Boss;

#[atomic]
impl Atomic for Boss {}

impl Executive<Pizzeria> for Boss {
    fn restructure(&mut self, pizzeria: &mut Structure<Pizzeria>) {
        pizzeria.guests().insert(Guest);
    }
}

coupled! {
    struct Pizzeria {
        components {
            #[executive] boss: Boss = Boss,
            guests: Pool<Guest> = Pool::new(),
        }
    }
}

coupled! {
    struct Bakery {
        components { #[executive] boss: Boss = Boss }
    }
}

fn main() {
    let _ = Simulation::new(Pizzeria::new());
}
