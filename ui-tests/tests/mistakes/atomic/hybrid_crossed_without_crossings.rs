use devs_core::prelude::*;

struct Tank([f64; 1]);

#[atomic]
impl Hybrid for Tank {
    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates[0] = -x[0];
    }

    fn crossed(&mut self, _: (), _: Span, _: &mut Context<Self>) {}
}

fn main() {
    Simulation::new(Tank([1.0])).run().unwrap();
}
