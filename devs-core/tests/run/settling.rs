//! Settling against the simultaneous rounds of the formalism, on random graphs.

use devs_core::ErrorKind;
use devs_core::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

/// Keeps each bag that it has had a transition with.
#[derive(Clone, Default)]
struct Mixer {
    bags: Vec<Vec<u8>>,
}

/// None, one or two values, which depend on the order of the bag.
fn mixed(bag: impl Iterator<Item = u8>) -> Vec<u8> {
    let Some(mix) = bag.reduce(|mix, value| (3 * mix + value + 1) % 7) else { return Vec::new() };
    [(mix + 1) % 7, mix].into_iter().take([1, 1, 1, 2, 1, 0, 1][usize::from(mix)]).collect()
}

#[atomic(input(a: u8), output(y: u8))]
impl Mealy for Mixer {
    fn output(&self, _: Span, inputs: &[MixerIn], out: &mut Outbox<MixerOut>) {
        out.extend(
            mixed(inputs.iter().map(|&MixerIn::A(value)| value)).into_iter().map(MixerOut::Y),
        );
    }

    fn transition(&mut self, _: Span, inputs: Bag<MixerIn>, _: &mut Context<Self>) {
        self.bags.push(inputs.map(|MixerIn::A(value)| value).collect());
    }
}

coupled! {
    struct Graph {
        input { to: (usize, u8) }
        output { from: (usize, u8) }
        params { edges: Vec<Vec<usize>> }
        components { nodes: Vec<Mixer> = vec![Mixer::default(); self.edges.len()] }
        couplings {
            input.to((node, value)) -> nodes[node].a(value);
            nodes[i].y -> nodes[self.edges[i]].a;
            nodes[i].y(value) -> output.from((i, value)) if i % 2 == 0;
        }
    }
}

/// The bags once a round changes none; `None` if that does not come about.
fn rounds(edges: &[Vec<usize>], inputs: &[(usize, u8)]) -> Option<Vec<Vec<u8>>> {
    let mut bags = vec![Vec::new(); edges.len()];
    for _ in 0..150 {
        let mut next = vec![Vec::new(); edges.len()];
        inputs.iter().for_each(|&(node, value)| next[node].push(value));
        for (bag, receivers) in bags.iter().zip(edges) {
            for value in mixed(bag.iter().copied()) {
                receivers.iter().for_each(|&receiver| next[receiver].push(value));
            }
        }
        if next == std::mem::replace(&mut bags, next.clone()) {
            return Some(bags);
        }
    }
    None
}

fn agrees(edges: Vec<Vec<usize>>, steps: Vec<Vec<(usize, u8)>>) {
    let mut sim = Simulation::builder(Graph::new(edges.clone())).max_settling_rounds(150).build();
    let mut history = vec![Vec::new(); edges.len()];
    for inputs in steps {
        inputs.iter().for_each(|&input| sim.inject(Time::ZERO, GraphIn::To(input)).unwrap());
        let stepped = sim.step();
        let Some(bags) = rounds(&edges, &inputs) else {
            assert!(matches!(stepped.unwrap_err().kind(), ErrorKind::AlgebraicLoop { .. }));
            break;
        };
        stepped.unwrap();
        let mut expected = Vec::new();
        for (node, bag) in bags.into_iter().enumerate().filter(|(_, bag)| !bag.is_empty()) {
            let sent = mixed(bag.iter().copied()).into_iter().filter(|_| node % 2 == 0);
            expected.extend(sent.map(|value| (0, GraphOut::From((node, value)))));
            history[node].push(bag);
        }
        assert_eq!(outputs(&mut sim), expected);
    }
    assert!(sim.model().nodes.iter().map(|node| &node.bags).eq(&history));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1_500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bags_and_outputs_are_those_of_simultaneous_rounds(
        hops in prop::collection::vec(prop::collection::vec(-1..12isize, 1..4), 1..14),
        backwards in any::<bool>(),
        steps in prop::collection::vec(prop::collection::vec((0..100usize, 0..7u8), 1..4), 1..4),
    ) {
        // Most edges lead a little way on, and a few back.
        let len = hops.len();
        let place = |node: usize| if backwards { len - 1 - node } else { node };
        let mut edges = vec![Vec::new(); len];
        for (node, hops) in hops.iter().enumerate() {
            let ends = hops.iter().map(|&hop| if hop < 0 { node / 2 } else { node + 1 + hop as usize / 3 });
            edges[place(node)] = ends.filter(|&end| end < len).map(place).collect();
        }
        let within = |inputs: Vec<(usize, u8)>| inputs.into_iter().map(|(node, value)| (node % len, value)).collect();
        agrees(edges, steps.into_iter().map(within).collect());
    }
}

#[test]
fn many_models_of_which_few_settle_in_each_step() {
    let (len, visits) = (1_500, 700);
    let edges = (0..len).map(|node| {
        (node + 1..len).take(2 - node % 5 / 2).filter(|end| end / 5 == node / 5).collect()
    });
    agrees(edges.collect(), (0..visits).map(|visit| vec![(visit * 35 % len, 0)]).collect());
}

#[test]
fn a_glitch_at_the_end_of_a_long_chain_sets_a_latch() {
    #[derive(Clone)]
    struct Sum;

    #[atomic(input(a: usize), output(y: usize))]
    impl Mealy for Sum {
        fn output(&self, _: Span, inputs: &[SumIn], out: &mut Outbox<SumOut>) {
            out.send(SumOut::Y(inputs.iter().map(|SumIn::A(term)| term).sum()));
        }

        fn transition(&mut self, _: Span, _: Bag<SumIn>, _: &mut Context<Self>) {}
    }

    coupled! {
        #[allow(algebraic_loop)]
        struct Latched {
            input { one: usize }
            output { set: usize }
            params { len: usize }
            components { chain: Vec<Sum> = vec![Sum; self.len], p: Sum = Sum, q: Sum = Sum }
            couplings {
                input.one -> chain[..].a;
                chain[i].y -> chain[i + 1].a if i + 1 < self.len;
                // The last stage counts up to `len`, one a round.
                chain[i].y(sum) -> p.a(1) if i + 1 == self.len && sum == self.len - 3;
                chain[i].y(sum) -> p.a(1) if i + 1 == self.len && sum == self.len - 2;
                p.y -> q.a(1);
                q.y -> p.a, output.set;
            }
        }
    }
    for len in [10, 100] {
        let mut sim = ran(Latched::new(len), [(0, LatchedIn::One(1))]);
        assert_eq!(outputs(&mut sim), [(0, LatchedOut::Set(1))]);
    }
}
