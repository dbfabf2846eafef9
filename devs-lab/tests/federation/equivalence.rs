//! Random federations against the same cells coupled in one simulation.

use crate::cells::{Actor, Cell, Pipe, PipeIn, PipeOut, Relay, mix};
use devs_core::prelude::*;
use devs_lab::federation::{Federate, Federation, pick};
use std::collections::VecDeque;

pub const UNTIL: Time = Time::from_nanos(40);

struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = mix(self.0, 0);
        (self.0 >> 32) as usize % limit
    }
}

#[derive(Clone, Copy, Debug)]
struct Link {
    from: usize,
    to: usize,
    delay: u64,
    /// It carries the multiples of this.
    divisor: u64,
}

#[derive(Clone, Debug)]
struct Design {
    seed: u64,
    has_relay: Vec<bool>,
    links: Vec<Link>,
    inputs: Vec<(u64, usize, u64)>,
}

impl Design {
    fn random(seed: u64) -> Self {
        let mut rng = Dice(seed);
        let cells = 1 + rng.below(6);
        let has_relay: Vec<_> = (0..cells).map(|_| rng.below(5) < 2).collect();
        let instant = [0, 1, 3, 5][seed as usize % 4];
        let link = |_| {
            let (from, to) = (rng.below(cells), rng.below(cells));
            let refused = from == to || (has_relay[from] && has_relay[to] && from > to);
            let at_once = !refused && rng.below(5) < instant;
            let delay = if at_once { 0 } else { 1 + rng.below(7) as u64 };
            Link { from, to, delay, divisor: 1 + rng.below(3) as u64 }
        };
        let links = (0..seed as usize % 5 * cells / 2 + 1).map(link).collect();
        let input = |_| (rng.below(30) as u64, rng.below(cells), rng.below(1000) as u64);
        Self { seed, has_relay, links, inputs: (0..6).map(input).collect() }
    }

    fn carrying(&self, from: usize, value: u64, delayed: bool) -> Vec<usize> {
        let carries = |link: &Link| {
            link.from == from && (link.delay > 0) == delayed && value.is_multiple_of(link.divisor)
        };
        (0..self.links.len()).filter(|&link| carries(&self.links[link])).collect()
    }

    fn receivers(&self, from: usize, value: u64) -> Vec<usize> {
        self.carrying(from, value, false).into_iter().map(|link| self.links[link].to).collect()
    }
}

struct Fifo {
    delay: Span,
    now: Time,
    values: VecDeque<(Time, u64)>,
}

#[atomic(ports = Pipe)]
impl Atomic for Fifo {
    fn time_advance(&self) -> Span {
        self.values.front().map_or(Span::INFINITY, |&(due, _)| due - self.now)
    }

    fn output(&self, out: &mut Outbox<PipeOut>) {
        for &(_, value) in self.values.iter().filter(|(due, _)| *due == self.values[0].0) {
            out.send(PipeOut::Give(value));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.values.retain(|&(due, _)| due > self.now);
    }

    fn external(&mut self, _: Span, inputs: Bag<PipeIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        for PipeIn::Take(value) in inputs {
            self.values.push_back((self.now + self.delay, value));
        }
    }
}

coupled! {
    struct Whole {
        input { inject: (usize, u64) }
        output { log: (usize, u64) }
        params { design: Design }
        components {
            delays: Vec<Fifo> = self.design.links.iter()
                .map(|link| Fifo { delay: Span::from_nanos(link.delay), now: Time::ZERO, values: VecDeque::new() })
                .collect(),
            cells: Vec<Cell<Relay>> = self.design.has_relay.iter().map(|has| Cell::new(has.then_some(Relay))).collect(),
        }
        couplings {
            input.inject((cell, value)) -> cells[cell].take(value);
            delays[link].give -> cells[self.design.links[link].to].take;
            cells[from].give(value) -> delays[self.design.carrying(from, value, true)].take;
            cells[from].give(value) -> cells[self.design.receivers(from, value)].take;
            cells[from].give(value) -> output.log((from, value));
        }
    }
}

fn single(design: &Design) -> Vec<(Time, (usize, u64))> {
    let mut sim = Simulation::builder(Whole::new(design.clone())).seed(design.seed).build();
    for &(time, cell, value) in &design.inputs {
        sim.inject(Time::from_nanos(time), WholeIn::Inject((cell, value))).unwrap();
    }
    sim.run_until(UNTIL).unwrap();
    sim.drain_outputs().map(|(time, WholeOut::Log(entry))| (time, entry)).collect()
}

/// Cells without a relay get a type that is known to have no Mealy model.
#[derive(Clone, Copy)]
enum Handle {
    Plain(Federate<Cell<Actor>>),
    Reactive(Federate<Cell<Relay>>),
}

macro_rules! with {
    ($name:ident = $handle:expr, $body:expr) => {
        match $handle {
            Handle::Plain($name) => _ = $body,
            Handle::Reactive($name) => _ = $body,
        }
    };
}

/// The federation for `seed`, its federates scattered by `scatter` unless that is zero.
pub fn federated(seed: u64, scatter: u64) -> Federation<(usize, u64)> {
    let design = Design::random(seed);
    let mut rng = Dice(scatter);
    let mut all = Federation::new();
    all.seed(seed);
    let mut cells = Vec::new();
    for (index, &has_relay) in design.has_relay.iter().enumerate() {
        let name = format!("cells[{index}]");
        cells.push(match has_relay {
            true => Handle::Reactive(all.federate(name, || Cell::new(Some(Relay)))),
            false => Handle::Plain(all.federate(name, || Cell::new(None))),
        });
        with!(cell = cells[index], all.output(cell, move |PipeOut::Give(v)| Some((index, *v))));
        if scatter > 0 {
            with!(cell = cells[index], all.place(cell, rng.below(12)));
        }
    }
    for &Link { from, to, delay, divisor } in &design.links {
        let delay = Span::from_nanos(delay);
        with!(from = cells[from], {
            with!(to = cells[to], {
                all.link(from, pick!(PipeOut::Give, v if v % divisor == 0), to, PipeIn::Take, delay)
            })
        });
    }
    for &(time, cell, value) in &design.inputs {
        with!(cell = cells[cell], all.inject(cell, Time::from_nanos(time), PipeIn::Take(value)));
    }
    all
}

/// Checks the outputs `found` against the single simulation for `seed`, and gives their number.
pub fn check(seed: u64, found: &[(Time, (usize, u64))]) -> usize {
    let design = Design::random(seed);
    let expected = single(&design);
    let same = expected.iter().zip(found).take_while(|(a, b)| a == b).count();
    assert_eq!(found.get(same), expected.get(same), "output {same} of {design:?}");
    same
}

#[test]
fn random_federations_equal_the_single_simulation_however_they_are_placed() {
    let mut compared = 0;
    for seed in 0..160 {
        for (threads, scatter) in [(1, 0), (2 + seed as usize / 4 % 3, seed % 3)] {
            let outcome = federated(seed, scatter).run(threads, UNTIL).unwrap();
            compared += check(seed, outcome.outputs());
        }
    }
    assert!(compared > 30_000, "only {compared} outputs were compared");
}
