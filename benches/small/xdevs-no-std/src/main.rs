//! A clock, a delay and a counter, to measure build time.

use xdevs::simulator::{Config, Simulator};
use xdevs::{component, Atomic};

component!(ident = Clock, output = { tick<u64> }, state = ());

impl Atomic for Clock {
    fn lambda(_: &(), y: &mut Self::Output) {
        y.tick.add_value(1).unwrap()
    }
    fn delta_int(_: &mut ()) {}
    fn delta_ext(_: &mut (), _: f64, _: &Self::Input) {}
    fn ta(_: &()) -> f64 {
        2.0
    }
}

component!(ident = Delay, input = { tick<u64> }, output = { late<u64> }, state = f64);

impl Atomic for Delay {
    fn lambda(_: &f64, y: &mut Self::Output) {
        y.late.add_value(1).unwrap()
    }
    fn delta_int(left: &mut f64) {
        *left = f64::INFINITY;
    }
    fn delta_ext(left: &mut f64, _: f64, _: &Self::Input) {
        *left = 1.0;
    }
    fn ta(left: &f64) -> f64 {
        *left
    }
}

component!(ident = Counter, input = { tick<u64> }, state = usize);

impl Atomic for Counter {
    fn lambda(_: &usize, _: &mut Self::Output) {}
    fn delta_int(_: &mut usize) {}
    fn delta_ext(count: &mut usize, _: f64, x: &Self::Input) {
        *count += x.tick.get_values().len();
        println!("{count}");
    }
    fn ta(_: &usize) -> f64 {
        f64::INFINITY
    }
}

component!(
    ident = Top,
    components = { clock: Clock, delay: Delay, counter: Counter },
    couplings = { clock.tick -> delay.tick, delay.late -> counter.tick }
);

fn main() {
    let top = Top::new(Clock::new(()), Delay::new(f64::INFINITY), Counter::new(0));
    Simulator::new(top).simulate_vt(&Config::new(0.0, 10.0, 1.0, None));
}
