use devs_core::prelude::*;

struct Tank([f64; 1]);

#[atomic]
impl Hybrid for Tank {
    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

fn main() {
    Simulation::new(Tank([1.0])).run().unwrap();
}
