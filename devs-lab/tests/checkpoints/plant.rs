//! The kinds of running state that `Works` lacks: continuous state, a state machine, a choice, a
//! wide classic network, and a parked network with a timer and a hand-over of its own.
//!
//! No value of their fields makes these models panic, so the fuzzer can use them.

use devs_lab::prelude::*;
use serde::{Deserialize, Serialize};

use crate::models::{Dice, Hand};

/// Fills to one, and is emptied there.
#[derive(Default, Serialize, Deserialize)]
pub struct Tank {
    level: [f64; 1],
}

#[atomic(input(pour: u64), output(full: u64))]
impl Hybrid for Tank {
    fn continuous(&mut self) -> &mut [f64] {
        &mut self.level
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates[0] = 1.5 - x[0];
    }

    fn solver(&self) -> Solver {
        Solver::explicit().tolerances(1e-3, 1e-3)
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<()>) {
        watch.rising((), x[0] - 1.0);
    }

    fn crossing_output(&self, (): (), _: &[f64], out: &mut Outbox<TankOut>) {
        out.send(TankOut::Full(1));
    }

    fn crossed(&mut self, (): (), _: Span, _: &mut Context<Self>) {
        self.level = [0.0];
    }

    fn external(&mut self, _: Span, _: Bag<TankIn>, _: &mut Context<Self>) {
        self.level[0] += 0.01;
    }
}

state_machine! {
    #[derive(Serialize, Deserialize)]
    pub struct Valve {
        input { open: u64 }
        output { shut: u64 }
        variables { last: u64 = 0 }
        phases { Shut, Open lasts Span::from_millis(700) }
        transitions {
            start Shut;
            Shut -> Open on input.open(value) do { self.last = value; };
            Open -> Shut send output.shut(self.last);
        }
    }
}

#[derive(Model, Serialize, Deserialize)]
pub enum Feeder {
    Single(Dice),
    Double(Box<Pair>),
}

coupled! {
    #[derive(Serialize, Deserialize)]
    pub struct Pair {
        ports = Hand;
        components { both: [Dice; 2] = Default::default() }
        couplings { both[_].done -> output.done; }
    }
}

macro_rules! wide {
    ($($spare:ident)*) => {
        coupled! {
            #[classic]
            #[derive(Serialize, Deserialize)]
            pub struct Wide {
                ports = Hand;
                components {
                    feeder: Feeder = Feeder::Double(Box::new(Pair::new())),
                    dice: Option<Dice> = Some(Dice::default()),
                    $($spare: Option<Dice> = None,)*
                }
                couplings {
                    feeder.done -> output.done;
                    dice.done -> output.done;
                    $($spare.done -> output.done;)*
                }
            }
        }
    };
}

wide!(a b c d e f g h i j k l m n o);

structure_states! {
    #[derive(Serialize, Deserialize)]
    pub struct Basin {
        input { pour: u64 }
        output { done: u64 }
        variable {
            first: Tank = Tank::default(),
            second: Tank,
            #[park] valves: Vec<Valve> = vec![Valve::new(), Valve::new()],
        }
        state Filling(first) {
            couplings { input.pour -> first.pour; first.full -> output.done; }
        }
        state Draining(second, valves) {
            couplings {
                input.pour -> second.pour;
                second.full -> valves[..].open;
                valves[_].shut -> output.done;
            }
        }
        transitions {
            start Filling;
            Filling -> Draining after Span::from_secs(2) with { second: first };
            Draining -> Filling after Span::from_secs(3);
        }
    }
}

structure_states! {
    #[derive(Serialize, Deserialize)]
    pub struct Plant {
        output { done: u64 }
        components { wide: Wide = Wide::new(), tank: Tank = Tank::default() }
        variable { #[park] basin: Basin = Basin::new() }
        couplings { wide.done -> tank.pour, output.done; tank.full -> output.done; }
        state Working(basin) { couplings { wide.done -> basin.pour; basin.done -> output.done; } }
        state Resting() {}
        transitions {
            start Working;
            Working -> Resting after Span::from_millis(3_500);
            Resting -> Working after Span::from_secs(1);
        }
    }
}

pub fn plant(seed: u64) -> Simulation<Plant> {
    Simulation::builder(Plant::new()).seed(seed).build()
}
