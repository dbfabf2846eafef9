//! A steady-state step allocates nothing, and memory follows the living population.
#![expect(unsafe_code, reason = "an allocator that counts")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use devs_core::prelude::*;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });
thread_local!(static BYTES: Cell<isize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES.set(BYTES.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.set(BYTES.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Warms up, and then runs ten times as long without an allocation.
fn steady<M: Model>(model: M) -> M {
    let mut sim = Simulation::new(model);
    sim.run_until(Time::from_secs(2_000)).unwrap();
    let before = ALLOCATIONS.get();
    assert!(before > 0, "the counter works");
    assert!(sim.run_steps(Time::from_secs(22_000), u64::MAX).unwrap() >= 20_000);
    assert_eq!(ALLOCATIONS.get(), before);
    sim.into_model()
}

#[derive(Clone)]
struct Ticker {
    period: Span,
    left: Span,
    received: usize,
}

fn ticker(secs: u64) -> Ticker {
    Ticker { period: Span::from_secs(secs), left: Span::from_secs(secs), received: 0 }
}

#[atomic(input(a: u64), output(y: u64), requests)]
impl Atomic for Ticker {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<TickerOut>) {
        out.extend([TickerOut::Y(1), TickerOut::Y(2)]);
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.left = self.period;
        cx.request(TickerOut::Y(3));
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<TickerIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        self.received += inputs.len();
    }
}

#[derive(Clone)]
struct Wire;

#[atomic(input(a: u64), output(y: u64))]
impl Mealy for Wire {
    fn output(&self, _: Span, inputs: &[WireIn], out: &mut Outbox<WireOut>) {
        out.extend(inputs.iter().map(|WireIn::A(value)| WireOut::Y(*value)));
    }

    fn transition(&mut self, _: Span, _: Bag<WireIn>, _: &mut Context<Self>) {}
}

#[test]
fn collections_lists_requests_and_mealy_models() {
    coupled! {
        struct Busy {
            components { tickers: Vec<Ticker> = (1..=6).map(ticker).collect(), wires: [Wire; 2] = [Wire, Wire] }
            couplings {
                tickers[i].y -> tickers[(0..6).filter(|&other| other != i)].a, wires[..].a;
                wires[1].y -> wires[0].a;
                wires[0].y -> tickers[0].a;
            }
        }
    }
    assert!(steady(Busy::new()).tickers[0].received > 20_000);
}

#[test]
fn switching_between_structure_states() {
    structure_states! {
        struct Switching {
            components { clock: Ticker = ticker(1) }
            variable { one: Ticker = ticker(1), #[park] parked: Ticker = ticker(5), several: [Ticker; 3] = [1, 2, 3].map(ticker) }
            state A(one, parked) { couplings { clock.y -> one.a, parked.a; one.y -> _; parked.y -> _; } }
            state B(several) { couplings { clock.y -> several[..].a; several[_].y -> clock.a; } }
            transitions { start A; A -> B on one.y; B -> A after Span::from_secs(4); }
        }
    }
    assert!(steady(Switching::new()).clock.received > 20_000);
}

#[test]
fn a_pool_whose_members_come_and_go() {
    coupled! {
        struct Turnover {
            components { #[executive] clock: Ticker = ticker(1), pool: Pool<Ticker> = Pool::new() }
            couplings { clock.y -> pool[..].a; pool[_].y -> _; }
        }
    }

    impl Executive<Turnover> for Ticker {
        fn restructure(&mut self, net: &mut Structure<Turnover>) {
            let oldest =
                net.pool().iter().find(|(_, member)| member.received > 30).map(|(key, _)| key);
            oldest.and_then(|key| net.pool().remove(key));
            net.pool().insert(ticker(3));
        }
    }

    assert!(steady(Turnover::new()).pool.len() < 20);
}

#[test]
fn a_large_collection_whose_events_are_put_off_again_and_again() {
    #[derive(Clone)]
    struct Watchdog;

    #[atomic(input(feed: u64))]
    impl Atomic for Watchdog {
        fn time_advance(&self) -> Span {
            Span::from_days(1)
        }

        fn internal(&mut self, _: &mut Context<Self>) {}

        fn external(&mut self, _: Span, _: Bag<WatchdogIn>, _: &mut Context<Self>) {}
    }

    coupled! {
        struct Kennel {
            components { clock: Ticker = ticker(1), dogs: Vec<Watchdog> = vec![Watchdog; 70_000] }
            couplings { clock.y(1) -> dogs[..16].feed; }
        }
    }
    steady(Kennel::new());
}

#[test]
fn mealy_models_that_are_gone_leave_nothing_behind() {
    coupled! {
        struct Rewiring {
            components { #[executive] clock: Ticker = ticker(1), wires: Pool<Wire> = [Wire].into_iter().collect() }
            couplings { clock.y -> wires[..].a; wires[_].y -> _; }
        }
    }

    impl Executive<Rewiring> for Ticker {
        fn restructure(&mut self, net: &mut Structure<Rewiring>) {
            let old = net.wires().keys().next().unwrap();
            net.wires().duplicate(old);
            net.wires().remove(old);
        }
    }

    let mut sim = Simulation::new(Rewiring::new());
    let [early, late] = [1_500, 6_000].map(|secs| {
        sim.run_until(Time::from_secs(secs)).unwrap();
        BYTES.get()
    });
    assert_eq!(early, late);
}

#[test]
fn a_collection_with_the_large_queue() {
    struct Beat(Span);

    #[atomic]
    impl Atomic for Beat {
        fn time_advance(&self) -> Span {
            self.0
        }

        fn internal(&mut self, _: &mut Context<Self>) {}
    }

    coupled! { struct Crowd { components { beats: Vec<Beat> } } }
    let periods = (0..70_000).map(|at| 1_000 + at % 997).chain([1]);
    steady(Crowd::new(periods.map(|secs| Beat(Span::from_secs(secs))).collect()));
}
