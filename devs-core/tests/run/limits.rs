//! Each limit at its boundary, and what its error names.

use devs_core::ErrorKind;
use devs_core::prelude::*;

use crate::support::*;

/// Fires so many times each second.
#[derive(Clone)]
struct Burst {
    size: u64,
    left: u64,
}

#[atomic(input(size: u64))]
impl Atomic for Burst {
    fn time_advance(&self) -> Span {
        span(u64::from(self.left == self.size))
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = if self.left == 1 { self.size } else { self.left - 1 };
    }

    fn external(&mut self, _: Span, inputs: Bag<BurstIn>, _: &mut Context<Self>) {
        inputs.for_each(|BurstIn::Size(size)| *self = Self { size, left: size });
    }
}

coupled! {
    struct Bursts {
        input { size: (usize, u64) }
        components { all: Vec<Burst> }
        couplings { input.size((at, size)) -> all[at].size(size); }
    }
}

fn bursts(limit: u64, sizes: &[u64]) -> Simulation<Bursts> {
    let all = sizes.iter().map(|&size| Burst { size, left: size }).collect();
    Simulation::builder(Bursts::new(all)).max_steps_per_instant(limit).build()
}

fn still_firing(sim: &mut Simulation<Bursts>) -> String {
    match sim.run_until(secs(9)).unwrap_err().kind() {
        ErrorKind::NoProgress { components, .. } => components.join(" "),
        other => panic!("{other}"),
    }
}

#[test]
fn every_instant_may_have_as_many_steps_as_the_limit() {
    for limit in [1, 2, 31, 32, 33, 100] {
        assert_eq!(bursts(limit, &[limit]).run_steps(secs(3), u64::MAX), Ok(3 * limit));
        let mut sim = bursts(limit, &[limit + 1]);
        assert_eq!(still_firing(&mut sim), "all[0]");
        assert_eq!((sim.now(), sim.model().all[0].left), (secs(1), 1));
    }
}

#[test]
fn no_progress_names_what_fired_in_the_last_32_steps_or_the_second_half() {
    assert_eq!(still_firing(&mut bursts(100, &[68, 69, 101, 70])), "all[1] all[2] all[3]");
    assert_eq!(still_firing(&mut bursts(10, &[5, 6, 11])), "all[1] all[2]");
}

#[test]
fn no_progress_forgets_an_earlier_instant_that_came_close() {
    for limit in [10, 100] {
        let mut sim = bursts(limit, &[limit, 1]);
        sim.run_until(secs(1)).unwrap();
        sim.inject(secs(2), BurstsIn::Size((0, 1))).unwrap();
        sim.inject(secs(2), BurstsIn::Size((1, limit + 1))).unwrap();
        assert_eq!(still_firing(&mut sim), "all[1]");
    }
}

#[test]
fn no_progress_names_a_model_that_keeps_requesting() {
    struct Nag;

    #[atomic(input(a: ()), output(y: ()), requests)]
    impl Atomic for Nag {
        fn external(&mut self, _: Span, _: Bag<NagIn>, cx: &mut Context<Self>) {
            cx.request(NagOut::Y(()));
        }
    }

    coupled! {
        struct Quarrel {
            input { a: () }
            components { calm: Nag = Nag, p: Nag = Nag, q: Nag = Nag }
            couplings { input.a -> p.a; p.y -> q.a; q.y -> p.a; calm.y -> _; }
        }
    }
    let mut sim = Simulation::builder(Quarrel::new()).max_steps_per_instant(8).build();
    sim.inject(secs(1), QuarrelIn::A(())).unwrap();
    let components = vec!["p".into(), "q".into()];
    assert_eq!(*sim.run().unwrap_err().kind(), ErrorKind::NoProgress { steps: 8, components });
}

#[test]
fn the_last_instant_of_the_clock_can_have_an_event() {
    let mut sim = Simulation::new(Delay::new(1));
    let last = (0..4).map(|back| Time::from_nanos(u64::MAX - back));
    let last = { last }.find(|&time| sim.inject(time, DelayIn::A(1)).is_ok()).unwrap();
    assert_eq!(sim.run_steps(last, 9), Ok(1));
    let error = sim.run().unwrap_err();
    assert_eq!((error.kind(), error.time()), (&ErrorKind::ClockOverflow, last));
}

/// Passes on one less than the least that it gets, down to zero.
#[derive(Clone)]
struct Countdown;

#[atomic(input(a: u64), output(y: u64))]
impl Mealy for Countdown {
    fn output(&self, _: Span, inputs: &[CountdownIn], out: &mut Outbox<CountdownOut>) {
        let least = inputs.iter().map(|&CountdownIn::A(n)| n).min();
        out.extend(least.map(|n| CountdownOut::Y(n.saturating_sub(1))));
    }

    fn transition(&mut self, _: Span, _: Bag<CountdownIn>, _: &mut Context<Self>) {}
}

coupled! {
    /// A chain whose last member leads back to the one at `back`. Its first member hears of the
    /// input twice, so it takes rounds from the start.
    struct Lasso {
        input { from: u64 }
        params { len: usize, back: usize }
        components { echo: Countdown = Countdown, all: Vec<Countdown> = vec![Countdown; self.len] }
        couplings {
            input.from(n) -> all[0].a, echo.a(n + 1);
            echo.y -> all[0].a;
            all[at].y -> all[if at + 1 < self.len { at + 1 } else { self.back }].a;
        }
    }
}

fn unsettled(model: Lasso, rounds: u64, from: u64) -> Option<Vec<String>> {
    let mut sim = Simulation::builder(model).max_settling_rounds(rounds).build();
    (0..2).for_each(|time| sim.inject(secs(time), LassoIn::From(from)).unwrap());
    match sim.run().err()?.kind() {
        ErrorKind::AlgebraicLoop { members } => Some(members.clone()),
        other => panic!("{other}"),
    }
}

#[test]
fn a_loop_may_take_the_limit_of_rounds_and_one_for_each_model() {
    // From n, the zero is sent in round n and is round the loop `len` rounds later.
    for (len, rounds) in [(1, 0), (1, 10), (3, 10), (3, 200)] {
        assert_eq!(unsettled(Lasso::new(len, 0), rounds, rounds + 1), None);
        assert!(unsettled(Lasso::new(len, 0), rounds, rounds + 4).is_some());
    }
}

#[test]
fn a_loop_longer_than_the_limit_is_named_too() {
    for (len, back) in [(40, 0), (40, 25), (3_000, 1_000)] {
        let members = Vec::from_iter((back..len).map(|at| format!("all[{at}]")));
        assert_eq!(unsettled(Lasso::new(len, back), 10, 1 << 40), Some(members));
    }
}

#[test]
fn at_every_limit_a_loop_that_has_settled_is_not_named_with_one_that_does_not() {
    coupled! {
        struct Pair {
            input { go: () }
            components { brief: Lasso = Lasso::new(2, 0), endless: Lasso = Lasso::new(1, 0) }
            couplings { input.go -> brief.from(1), endless.from(1 << 40); }
        }
    }
    for rounds in 20..100 {
        let mut sim = Simulation::builder(Pair::new()).max_settling_rounds(rounds).build();
        sim.inject(Time::ZERO, PairIn::Go(())).unwrap();
        let members = vec!["endless.all[0]".into()];
        assert_eq!(*sim.run().unwrap_err().kind(), ErrorKind::AlgebraicLoop { members });
    }
}
