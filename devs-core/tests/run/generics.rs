//! Models with type, const and lifetime parameters.

use std::fmt::Debug;

use devs_core::prelude::*;

use crate::support::*;

#[test]
fn a_parameter_may_occur_in_ports_alone() {
    coupled! {
        #[derive(Clone, Debug)]
        struct Tally<'a, T: Debug> {
            input { any: T, text: &'a str }
            components { sizes: Log<usize> = Log::default() }
            couplings { input.any -> sizes.a(1); input.text(text) -> sizes.a(text.len()); }
        }
    }
    let sim = ran(Tally::new(), [(0, TallyIn::Any('x')), (1, TallyIn::Text("four"))]);
    assert_eq!(sim.model().sizes.0, [1, 4]);
}

#[test]
fn a_payload_may_be_an_associated_type_that_another_parameter_names() {
    struct Matcher<I, T> {
        expected: I,
        pairs: Vec<(T, Option<T>)>,
    }

    #[atomic(input(a: I::Item))]
    impl<I: Iterator<Item = T>, T: Debug> Classic for Matcher<I, T> {
        fn external(&mut self, _: Span, MatcherIn::A(got): MatcherIn<I>, _: &mut Context<Self>) {
            self.pairs.push((got, self.expected.next()));
        }
    }
    let sim = ran(Matcher { expected: 5..9, pairs: Vec::new() }, [(0, MatcherIn::A(1))]);
    assert_eq!(sim.model().pairs, [(1, Some(5))]);
}

#[test]
fn structure_states_take_every_kind_of_parameter() {
    ports! { struct Line<T: Debug> { input { a: T } output { y: T } } }

    coupled! {
        #[derive(Clone)]
        struct Stage<T: Debug> {
            ports = Line<T>;
            components { delay: Delay<T> = Delay::new(1) }
            couplings { input.a -> delay.a; delay.y -> output.y; }
        }
    }

    structure_states! {
        struct Burst<'a, T, P, const SECS: u64> where T: Debug + Clone, P: Model<Ports = Line<T>> + Clone {
            ports = Line<T>;
            params { pattern: &'a P }
            variable { first: Delay<T>, copies: Vec<P> = vec![self.pattern.clone(); 2] }
            state Idle {}
            state Busy(first, copies) { couplings { first.y -> copies[..].a; copies[_].y -> output.y; } }
            transitions {
                start Idle;
                Idle -> Busy on input.a(value) with { first: Delay::holding(1, value) };
                Busy -> Idle after span(SECS);
            }
        }
    }
    let pattern = Stage::new();
    let mut sim = ran(Burst::<_, _, 5>::new(&pattern), [(0, LineIn::A('x'))]);
    assert_eq!(outputs(&mut sim), [(2, LineOut::Y('x')), (2, LineOut::Y('x'))]);
    assert_eq!((sim.now(), sim.model().state()), (secs(5), BurstState::Idle));
}
