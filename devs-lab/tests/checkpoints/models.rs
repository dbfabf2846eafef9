//! A model with every kind of running state.
//!
//! ```text
//! order --> boss --> pool of erased workers --done--> total (Mealy) --> log
//!           `-- a detached worker in its state
//! day: dice --> log        night: the dice are parked, and a new owl --> total
//! ```

use std::collections::HashMap;

use devs_lab::prelude::*;
use serde::{Deserialize, Serialize};

ports! { pub struct Hand { output { done: u64 } } }

pub type Worker = Erased<Hand, CanClone>;

/// Sends random numbers at random times.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Dice {
    wait: Span,
    roll: u64,
}

#[atomic(ports = Hand, random)]
impl Atomic for Dice {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.internal(cx);
    }

    fn time_advance(&self) -> Span {
        self.wait
    }

    fn output(&self, out: &mut Outbox<HandOut>) {
        out.send(HandOut::Done(self.roll));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.wait = cx.rng().exponential(Span::from_secs(2));
        self.roll = cx.rng().next_u64() % 1000;
    }
}

/// Counts down by seconds, with a request each time, and then retires.
#[derive(Clone, Serialize, Deserialize)]
pub struct Countdown(pub u64);

#[atomic(ports = Hand, requests)]
impl Atomic for Countdown {
    fn time_advance(&self) -> Span {
        Span::from_secs(1)
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        match self.0.checked_sub(1) {
            Some(left) => self.0 = left,
            None => return cx.retire(),
        }
        cx.request(HandOut::Done(self.0));
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Boss {
    orders: Vec<u64>,
    away: Slot<Detached<Worker>>,
    /// Formats that write `None` and `Some(())` alike would lose this.
    toggle: Option<()>,
    hired: HashMap<Key, u64>,
}

#[atomic(input(order: u64))]
impl Classic for Boss {
    fn external(&mut self, _: Span, BossIn::Order(order): BossIn, _: &mut Context<Self>) {
        self.orders.push(order);
    }
}

impl Executive<Crew> for Boss {
    fn restructure(&mut self, crew: &mut Structure<Crew>) {
        for order in self.orders.drain(..) {
            let mut pool = crew.workers();
            let first = pool.keys().next();
            self.toggle = self.toggle.xor(Some(()));
            match (order % 6, first) {
                (0, Some(key)) => drop(pool.remove(key)),
                (1, Some(key)) => drop(pool.duplicate(key)),
                (2, Some(key)) => drop(pool.replace(key, Worker::new(Dice::default()))),
                (3, Some(key)) => match self.away.take() {
                    Some(member) => drop(pool.attach(member)),
                    None => self.away = pool.detach(key).into(),
                },
                _ if self.toggle.is_some() => drop(pool.insert(Worker::new(Countdown(order % 5)))),
                _ => drop(self.hired.insert(pool.insert(Worker::new(Dice::default())), order)),
            }
        }
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    pub struct Crew {
        input { order: u64 }
        output { done: (Key, u64) }
        components { #[executive] boss: Boss = Boss::default(), workers: Pool<Worker> = Pool::new() }
        couplings {
            input.order -> boss.order;
            workers[key].done(value) -> output.done((key, value));
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Total(u64);

#[atomic(input(term: u64), output(sum: (u64, Span)))]
impl Mealy for Total {
    fn output(&self, elapsed: Span, inputs: &[TotalIn], out: &mut Outbox<TotalOut>) -> u64 {
        let sum = inputs.iter().fold(self.0, |sum, TotalIn::Term(term)| sum.wrapping_add(*term));
        out.send(TotalOut::Sum((sum, elapsed)));
        sum
    }

    fn transition(&mut self, _: Span, _: Bag<TotalIn>, sum: u64, _: &mut Context<Self>) {
        self.0 = sum;
    }
}

structure_states! {
    #[derive(Clone, Serialize, Deserialize)]
    pub struct Works {
        input { order: u64 }
        output { log: String }
        params { clocks: usize }
        components { crew: Box<Crew> = Box::new(Crew::new()), total: Total = Total::default() }
        variable {
            #[park] dice: Vec<Dice> = vec![Dice::default(); self.clocks.min(9)],
            owl: Dice = Dice::default(),
        }
        couplings {
            input.order -> crew.order;
            crew.done((key, value)) -> total.term(value), output.log(format!("{key} {value}"));
            total.sum(sum) -> output.log(format!("{sum:?}"));
        }
        state Day(dice) { couplings { dice[i].done(value) -> output.log(format!("day {i} {value}")); } }
        state Night(owl) { couplings { owl.done -> total.term; } }
        transitions {
            start Day;
            Day -> Night after Span::from_secs(7);
            Night -> Day after Span::from_secs(4);
        }
    }
}

/// A model with any state.
#[derive(Serialize, Deserialize)]
pub struct Keeper<T> {
    pub kept: T,
}

#[atomic(ports = Hand)]
impl<T> Atomic for Keeper<T> {}

pub const END: Time = Time::from_secs(40);

pub fn register() {
    Worker::register::<Dice>("dice");
    Worker::register::<Countdown>("countdown");
}

/// Two orders come in each instant that has any, so that their order matters.
pub fn works(seed: u64) -> Simulation<Works> {
    register();
    let mut sim = Simulation::builder(Works::new(3)).seed(seed).build();
    for turn in (0..40).rev() {
        sim.inject(Time::from_secs(turn / 2 * 2), WorksIn::Order((turn + seed).pow(2) % 47))
            .unwrap();
    }
    sim
}

pub fn midway() -> Simulation<Works> {
    let mut sim = works(1);
    sim.run_until(Time::from_millis(19_500)).unwrap();
    sim.drain_outputs().for_each(drop);
    sim
}

pub fn rest(sim: &mut Simulation<Works>) -> Vec<(Time, WorksOut)> {
    sim.run_until(END).unwrap();
    sim.drain_outputs().collect()
}
