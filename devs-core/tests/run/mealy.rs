use std::cell::Cell;

use devs_core::prelude::*;
use devs_core::{ErrorKind, Event, EventKind};

use crate::support::*;

/// Sends the sum of its inputs, and counts how often it is asked.
#[derive(Clone, Default)]
struct Sum {
    evaluations: Cell<usize>,
    transitions: usize,
}

#[atomic(input(a: u64), output(y: u64))]
impl Mealy for Sum {
    fn output(&self, _: Span, inputs: &[SumIn], out: &mut Outbox<SumOut>) {
        self.evaluations.update(|count| count + 1);
        out.send(SumOut::Y(inputs.iter().fold(0, |sum, SumIn::A(term)| term.wrapping_add(sum))));
    }

    fn transition(&mut self, _: Span, _: Bag<SumIn>, _: &mut Context<Self>) {
        self.transitions += 1;
    }
}

coupled! {
    struct Graph {
        input { all: u64 }
        output { y: u64 }
        params { edges: Vec<Vec<usize>> }
        components { nodes: Vec<Sum> = vec![Sum::default(); self.edges.len()] }
        couplings {
            input.all -> nodes[..].a;
            nodes[i].y -> nodes[self.edges[i]].a;
            nodes[i].y -> output.y if self.edges[i].is_empty();
        }
    }
}

fn settles_in_linear_time(edges: Vec<Vec<usize>>, expected: u64) {
    let mut sim = ran(Graph::new(edges), [(0, GraphIn::All(1))]);
    assert_eq!(outputs(&mut sim), [(0, GraphOut::Y(expected))]);
    let nodes = &sim.model().nodes;
    assert!(nodes.iter().map(|node| node.evaluations.get()).sum::<usize>() <= 5 * nodes.len());
    assert!(nodes.iter().all(|node| node.transitions == 1));
}

#[test]
fn a_chain_settles_in_linear_time_in_either_order() {
    let len = 5_000;
    settles_in_linear_time(
        (0..len).map(|at| (at + 1..len).take(1).collect()).collect(),
        len as u64,
    );
    settles_in_linear_time(
        (0..len).map(|at| at.checked_sub(1).into_iter().collect()).collect(),
        len as u64,
    );
}

#[test]
fn paths_that_split_and_rejoin_do_not_blow_up() {
    // Each node is one more than the two before it together: a Fibonacci number less one.
    let len = 80;
    let fibonacci = (0..len + 1).fold((0u64, 1), |(a, b), _| (b, a + b)).1;
    settles_in_linear_time(
        (0..len).map(|at| (at + 1..len).take(2).collect()).collect(),
        fibonacci - 1,
    );
}

#[test]
fn a_loop_that_does_not_settle_names_only_its_members() {
    let error = fed(Graph::new(vec![vec![1], vec![2], vec![1, 3], vec![]]), [(0, GraphIn::All(1))])
        .run()
        .unwrap_err();
    assert_eq!(
        *error.kind(),
        ErrorKind::AlgebraicLoop { members: vec!["nodes[1]".into(), "nodes[2]".into()] }
    );
}

#[test]
fn only_settled_messages_trigger_or_raise_errors() {
    structure_states! {
        struct Glitch {
            input { a: u64 }
            components { late: Sum = Sum::default(), sum: Sum = Sum::default(), bins: Vec<Log<u64>> = vec![Log::default()] }
            couplings {
                input.a -> sum.a, late.a;
                late.y -> sum.a;
                sum.y(n) -> bins[usize::from(n == 1)].a;
            }
            state Calm() {}
            state Upset() {}
            transitions { start Calm; Calm -> Upset on sum.y(1); }
        }
    }
    let sim = ran(Glitch::new(), [(0, GlitchIn::A(1))]);
    assert_eq!((sim.model().state(), &sim.model().bins[0].0), (GlitchState::Calm, &vec![2]));
}

#[test]
fn a_boxed_mealy_model_in_a_classic_network_is_refused_by_the_run() {
    coupled! { #[classic] struct Old { components { sum: Box<Sum> = Box::default() } couplings { sum.y -> _; } } }
    assert_eq!(*Simulation::new(Old::new()).run().unwrap_err().kind(), ErrorKind::MealyInClassic);
}

#[test]
fn a_loop_that_multiplies_its_messages_is_given_up() {
    #[derive(Clone)]
    struct Twice;

    #[atomic(input(a: ()), output(y: ()))]
    impl Mealy for Twice {
        fn output(&self, _: Span, inputs: &[TwiceIn], out: &mut Outbox<TwiceOut>) {
            out.extend((0..2 * inputs.len()).map(|_| TwiceOut::Y(())));
        }

        fn transition(&mut self, _: Span, _: Bag<TwiceIn>, _: &mut Context<Self>) {}
    }

    coupled! {
        #[allow(algebraic_loop)]
        struct Flood {
            input { a: () }
            components { p: Twice = Twice, q: Twice = Twice }
            couplings { input.a -> p.a; p.y -> q.a; q.y -> p.a; }
        }
    }
    let error = fed(Flood::new(), [(0, FloodIn::A(()))]).run().unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::AlgebraicLoop { members: vec!["p".into(), "q".into()] });
}

#[test]
fn a_mealy_model_that_fires_is_evaluated_on_its_settled_bag() {
    /// Fires each second, and counts down from the number of its inputs.
    struct Tally(Vec<usize>);

    #[atomic(input(a: u64), output(y: u64))]
    impl Mealy for Tally {
        fn time_advance(&self) -> Span {
            span(1)
        }

        fn output(&self, _: Span, inputs: &[TallyIn], out: &mut Outbox<TallyOut>) {
            out.extend((inputs.len()..3).map(|_| TallyOut::Y(1)));
        }

        fn transition(&mut self, _: Span, inputs: Bag<TallyIn>, _: &mut Context<Self>) {
            self.0.push(inputs.len());
        }
    }

    coupled! {
        struct Line {
            input { a: u64 }
            output { y: u64 }
            components { sum: Sum = Sum::default(), late: Sum = Sum::default(), tally: Tally = Tally(vec![]), end: Sum = Sum::default() }
            couplings { input.a -> sum.a; sum.y -> late.a; late.y -> tally.a; tally.y -> end.a; end.y -> output.y; }
        }
    }
    let mut kinds = Vec::new();
    let observer = |event: &Event| {
        if let (EventKind::Transition(kind), "tally") = (event.kind, &*event.path.to_string()) {
            kinds.push(kind);
        }
    };
    let inputs = [(2, LineIn::A(1)), (3, LineIn::A(1))];
    let mut sim = fed(Line::new(), inputs).with_observer(observer);
    sim.inject(Time::from_millis(3_500), LineIn::A(1)).unwrap();
    sim.run_until(secs(4)).unwrap();
    assert_eq!(
        outputs(&mut sim),
        [(1, 3), (2, 2), (3, 2), (3, 2)].map(|(t, n)| (t, LineOut::Y(n)))
    );
    assert_eq!(sim.into_model().tally.0, [0, 1, 1, 1]);
    assert_eq!(format!("{kinds:?}"), "[Internal, Confluent, Confluent, External]");
}

#[test]
fn a_glitch_at_the_end_of_a_short_chain_latches_a_loop() {
    structure_states! {
        #[allow(algebraic_loop)]
        struct Trap {
            input { a: u64 }
            output { y: u64 }
            params { len: usize }
            components { chain: Vec<Sum> = vec![Sum::default(); self.len], latch: Sum = Sum::default() }
            couplings {
                input.a -> chain[..].a;
                chain[i].y -> chain[i + 1].a if i + 1 < self.len;
                chain[i].y(n) -> latch.a if i + 1 == self.len && n as usize == self.len - 1;
                #[allow(self_loop)] latch.y(_) -> latch.a(1), output.y(1);
            }
            state A() {}
            transitions { start A; }
        }
    }
    for len in [2, 10] {
        assert_eq!(outputs(&mut ran(Trap::new(len), [(0, TrapIn::A(1))])), [(0, TrapOut::Y(1))]);
    }
}

#[test]
fn nothing_settles_once_routing_has_failed() {
    coupled! {
        struct Row {
            input { to: usize }
            components { sums: [Sum; 1] = Default::default() }
            couplings { input.to(at) -> sums[at].a(1); sums[_].y -> _; }
        }
    }
    let mut sim = fed(Row::new(), [0, 1].map(|at| (0, RowIn::To(at))));
    assert!(matches!(sim.run().unwrap_err().kind(), ErrorKind::IndexOutOfRange { .. }));
    assert_eq!(sim.model().sums[0].evaluations.get(), 0);
}
