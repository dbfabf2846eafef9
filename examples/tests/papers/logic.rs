use std::collections::BTreeSet;

use devs_core::prelude::*;
use devs_examples::logic::*;
use proptest::prelude::*;

use crate::support::{What, ms, outputs, seeded, start, watch};

#[test]
fn gates_follow_their_truth_tables() {
    // The inputs go 00, 10, 11, 01, 00.
    let inputs = || {
        [(1, GateIn::A(true)), (2, GateIn::B(true)), (3, GateIn::A(false)), (4, GateIn::B(false))]
    };
    let changes = |function| -> Vec<_> {
        outputs(Gate::new(function), inputs(), 9)
            .into_iter()
            .map(|(t, GateOut::Y(y))| (t, y))
            .collect()
    };
    assert_eq!(changes(Function::And), [(2, true), (3, false)]);
    assert_eq!(changes(Function::Or), [(1, true), (4, false)]);
    assert_eq!(changes(Function::Xor), [(1, true), (2, false), (3, true), (4, false)]);
    assert_eq!(changes(Function::Nand), [(0, true), (2, false), (3, true)]);
    assert_eq!(changes(Function::Nor), [(0, true), (1, false), (4, true)]);
}

#[test]
fn a_carry_ripples_through_all_stages_in_one_step() {
    let mut sim = start(Adder::new(), [(1, AdderIn::A(u32::MAX)), (1, AdderIn::B(1))]);
    sim.step().unwrap();
    let sums: Vec<_> = sim.drain_outputs().map(|(_, AdderOut::Sum(sum))| sum).collect();
    assert_eq!(sums, [1 << 32]);
    assert_eq!(sim.next_time(), Time::INFINITY);
}

fn operands(pairs: &[(u32, u32)]) -> Vec<(u64, AdderIn)> {
    (1..).zip(pairs).flat_map(|(t, &(a, b))| [(t, AdderIn::A(a)), (t, AdderIn::B(b))]).collect()
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_adder_gives_each_new_sum_once(pairs in prop::collection::vec(any::<(u32, u32)>(), 20)) {
        let mut expected: Vec<_> = (1..)
            .zip(&pairs)
            .map(|(time, &(a, b))| (time, AdderOut::Sum(u64::from(a) + u64::from(b))))
            .collect();
        expected.dedup_by(|(_, later), (_, earlier)| later == earlier);
        prop_assert_eq!(outputs(Adder::new(), operands(&pairs), 100), expected);
    }

    #[test]
    fn no_gate_changes_twice_in_an_instant(pairs in prop::collection::vec(any::<(u32, u32)>(), 3)) {
        let mut changed = BTreeSet::new();
        for seen in watch(Adder::new(), operands(&pairs), 100) {
            if seen.what == What::Output("y") {
                prop_assert!(changed.insert((seen.time, seen.path.clone())), "a glitch: {seen:?}");
            }
        }
        prop_assert!(!changed.is_empty());
    }
}

#[test]
fn the_counter_counts_rising_edges_and_wraps() {
    let expected: Vec<_> =
        (1..=260).map(|edge| (2 * edge - 1, BoardOut::Count(edge % 256))).collect();
    assert_eq!(outputs(Board::new(ms(1)), [], 520), expected);
}

#[test]
fn the_counter_rests_while_held() {
    let inputs = [(40, BoardIn::Hold(true)), (80, BoardIn::Hold(false))];
    let expected = [(10, 1), (30, 2), (90, 3)].map(|(time, n)| (time, BoardOut::Count(n)));
    assert_eq!(outputs(Board::new(ms(10)), inputs, 100), expected);
}

#[test]
fn the_latch_settles_and_holds() {
    use {LatchIn::*, LatchOut::*};
    let inputs = [
        (1, Set(true)),
        (2, Set(false)),
        (3, Set(true)),
        (4, Set(false)),
        (5, Reset(true)),
        (6, Reset(false)),
    ];
    let expected = [(1, Q(true)), (1, NotQ(false)), (5, Q(false)), (5, NotQ(true))];
    assert_eq!(outputs(Latch::new(), inputs, 10), expected);
}

#[test]
fn a_latch_released_on_both_sides_at_once_never_settles() {
    use LatchIn::{Reset, Set};
    let inputs = [(1, Set(true)), (1, Reset(true)), (2, Set(false)), (2, Reset(false))];
    let error = start(Latch::new(), inputs).run().unwrap_err().to_string();
    assert!(error.contains("upper") && error.contains("lower"), "{error}");
}
