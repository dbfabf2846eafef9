use devs_core::prelude::*;
use ui_tests::*;

struct Boss;

#[atomic]
impl Atomic for Boss {}

impl Executive<Bakery> for Boss {
    fn restructure(&mut self, bakery: &mut Structure<Bakery>) {
        bakery.guests().insert(Guest);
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
        components { guests: Pool<Guest> }
    }
}

fn main() {
    let _ = Simulation::new(Pizzeria::new());
}
