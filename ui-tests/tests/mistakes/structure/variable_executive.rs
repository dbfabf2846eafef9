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

structure_states! {
    struct Pizzeria {
        components {
            guests: Pool<Guest> = Pool::new(),
        }
        variable { #[executive] boss: Boss = Boss }
        state Open(boss) {}
        transitions { start Open; }
    }
}

fn main() {
    let _ = Simulation::new(Pizzeria::new());
}
