//! Collections, and networks on both sides of each width at which their bookkeeping changes,
//! against a plain list of times and requests.

use devs_core::prelude::*;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::probe::{Act::*, *};
use crate::support::*;

ports! { struct Board { input { to: (usize, Act) } output { from: (usize, u32) } } }

macro_rules! board {
    ($name:ident: $($probe:ident $place:literal)*) => {
        coupled! {
            #[derive(Clone)]
            struct $name {
                ports = Board;
                components { $($probe: Probe = Probe::default()),* }
                couplings { $(input.to(($place, act)) -> $probe.act(act); $probe.y(n) -> output.from(($place, n));)* }
            }
        }
    };
}

board!(Nine: a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7 i 8);
board!(Sixteen: a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7 i 8 j 9 k 10 l 11 m 12 n 13 o 14 p 15);
board!(Seventeen: a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7 i 8 j 9 k 10 l 11 m 12 n 13 o 14 p 15 q 16);

coupled! {
    #[derive(Clone)]
    struct Row {
        ports = Board;
        components { all: Vec<Probe> }
        couplings { input.to((at, act)) -> all[at].act(act); all[at].y(n) -> output.from((at, n)); }
    }
}

coupled! {
    #[derive(Clone)]
    struct Rows {
        ports = Board;
        components { all: Pool<Row> }
        couplings {
            input.to((at, act)) -> all[self.all.keys().nth(at / 4)].to((at % 4, act));
            all[key].from((at, n)) -> output.from((4 * key.index() + at, n));
        }
    }
}

fn row(len: usize) -> Row {
    Row::new(vec![Probe::default(); len])
}

/// Now and then the run goes on in a fork.
fn agrees<M: Model<Ports = Board> + Clone>(model: M, len: usize) {
    let (mut sim, mut random) =
        (Simulation::new(model), TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let mut draw = |below: usize| random.random_range(0..below);
    let (mut due, mut now) = (vec![u64::MAX; len], 0);
    for _ in 0..250 {
        now = (now + draw(3) as u64).min(*due.iter().min().unwrap());
        let (mut fired, mut requested) = (Vec::new(), Vec::new());
        for (at, due) in due.iter_mut().enumerate().filter(|(_, due)| **due == now) {
            fired.push((now, BoardOut::From((at, 0))));
            *due = u64::MAX;
        }
        for n in 1..2 + draw(7) as u32 {
            let (at, wait) = (draw(len), draw(5) as u64);
            let act = [Wait(wait), Wait(wait), Request(n), Hear(n)][draw(4)];
            match act {
                Wait(_) => due[at] = now + wait,
                Request(_) => requested.push((at, n)),
                Hear(_) => {}
            }
            sim.inject(secs(now), BoardIn::To((at, act))).unwrap();
        }
        assert_eq!(sim.step(), Ok(Some(secs(now))));
        assert_eq!((outputs(&mut sim), sim.has_requests()), (fired, !requested.is_empty()));
        if sim.has_requests() {
            requested.sort_unstable();
            let expected = requested.into_iter().map(|request| (now, BoardOut::From(request)));
            assert_eq!(sim.step(), Ok(Some(secs(now))));
            assert_eq!(outputs(&mut sim), Vec::from_iter(expected));
        }
        if draw(30) == 0 {
            sim = sim.fork().unwrap();
        }
        let next = due.iter().filter(|&&due| due != u64::MAX).min();
        assert_eq!(sim.next_time(), next.map_or(Time::INFINITY, |&next| secs(next)));
    }
}

#[test]
fn components_fire_and_request_in_order_at_every_width() {
    agrees(Nine::new(), 9);
    agrees(Sixteen::new(), 16);
    agrees(Seventeen::new(), 17);
}

#[test]
fn so_do_members() {
    for len in [1, 5, 150] {
        agrees(row(len), len);
    }
    agrees(Rows::new((0..3).map(|_| row(4)).collect()), 12);
}

#[test]
fn a_wide_network_starts_afresh_and_is_edited_like_any_other() {
    macro_rules! wide {
        ($($idle:ident)*) => {
            structure_states! {
                struct Wide {
                    input { again: (), set: u64 }
                    output { y: u32 }
                    components { $($idle: Log<u64> = Log::default(),)* inner: Probe = Probe::due(9) }
                    variable { #[park] guest: Probe = Probe::due(4) }
                    couplings { inner.y -> output.y(1); }
                    state In(guest) { couplings { guest.y -> output.y(2); } }
                    state Out() {}
                    transitions {
                        start In;
                        In -> Out on input.set(secs) with { inner: Probe::due(secs) };
                        Out -> In on input.again;
                    }
                }
            }
        };
    }
    wide!(a b c d e f g h i j k l m n o p);
    let mut sim = ran(Wide::new(), [(1, WideIn::Set(2)), (5, WideIn::Again(()))]);
    assert_eq!(outputs(&mut sim), [(3, WideOut::Y(1)), (8, WideOut::Y(2))]);
}
