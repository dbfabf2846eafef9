use devs_core::ErrorKind;
use devs_core::prelude::*;

use crate::support::*;

coupled! {
    #[classic]
    struct Race {
        output { y: u32 }
        params { favourite: Option<RaceComponent> }
        components {
            a: Delay<u32> = Delay::holding(1, 1),
            team: [Delay<u32>; 2] = [Delay::holding(1, 2), Delay::holding(1, 3)],
            b: Delay<u32> = Delay::holding(1, 4),
        }
        couplings { a.y -> output.y; team[_].y -> output.y; b.y -> output.y; }
        select(|imminent| self.favourite.unwrap_or(imminent[imminent.len() - 1]))
    }
}

#[test]
fn a_select_function_orders_ties_and_members_fire_one_a_step() {
    let mut sim = Simulation::new(Race::new(None));
    for expected in [4, 2, 3, 1] {
        sim.step().unwrap();
        assert_eq!(outputs(&mut sim), [(1, RaceOut::Y(expected))]);
    }
    assert_eq!(sim.step(), Ok(None));
}

#[test]
fn selecting_what_is_not_imminent_is_an_error() {
    let error = Simulation::new(Race::new(Some(RaceComponent::A))).run().unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::NotImminent { component: "a" });
}

#[test]
fn after_falls_due_in_a_network_that_is_not_selected() {
    structure_states! {
        struct Timed {
            state Early() {}
            state Late() {}
            transitions { start Early; Early -> Late after span(1); }
        }
    }
    coupled! {
        #[classic]
        struct Outer {
            components { first: Delay<u32> = Delay::holding(1, 0), timed: Timed = Timed::new() }
            couplings { first.y -> _; }
        }
    }
    let mut sim = Simulation::new(Outer::new());
    sim.step().unwrap();
    assert_eq!((sim.model().timed.state(), sim.next_time()), (TimedState::Late, Time::INFINITY));
}

/// A step that looked at every tied member would take minutes here.
#[test]
fn many_tied_members_fire_in_order_of_index() {
    coupled! {
        #[classic]
        struct Crowd {
            output { y: usize }
            components { all: Vec<Delay<usize>> }
            couplings { all[_].y -> output.y; }
        }
    }
    for (len, time) in [(300, 0), (300, 1), (70_000, 0), (70_000, 1)] {
        let mut sim =
            Simulation::new(Crowd::new((0..len).map(|at| Delay::holding(time, at)).collect()));
        for at in 0..len {
            sim.step().unwrap();
            assert_eq!(outputs(&mut sim), [(time, CrowdOut::Y(at))]);
        }
        assert_eq!(sim.step(), Ok(None));
    }
}

#[test]
fn a_member_that_only_has_input_is_not_among_the_tied() {
    coupled! {
        #[classic]
        struct Row {
            input { a: u32 }
            output { y: u32 }
            components { all: [Delay<u32>; 2] = [Delay::new(5), Delay::holding(1, 1)] }
            couplings { input.a -> all[0].a; all[_].y -> output.y; }
        }
    }
    let mut sim = fed(Row::new(), [(1, RowIn::A(2))]);
    for expected in [(1, RowOut::Y(1)), (6, RowOut::Y(2))] {
        sim.step().unwrap();
        assert_eq!(outputs(&mut sim), [expected]);
    }
}
