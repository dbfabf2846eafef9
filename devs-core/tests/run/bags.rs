//! A bag in every state of consumption, against a range.

use std::fmt::Debug;
use std::ops::Range;
use std::rc::Rc;

use devs_core::prelude::*;

use crate::support::*;

/// Looks at a bag of the numbers in `left` before and after each message that it takes.
fn examine<T: Debug>(mut bag: Bag<T>, mut left: Range<usize>, number: fn(&T) -> usize) {
    loop {
        let len = left.len();
        assert_eq!((bag.len(), bag.is_empty(), bag.size_hint()), (len, len == 0, (len, Some(len))));
        assert!((&bag).into_iter().map(number).eq(left.clone()));
        assert_eq!(format!("{bag:?}"), format!("{:?}", Vec::from_iter(&bag)));
        for ends in 0..2 << len {
            let (mut seen, mut expected) = (bag.iter(), left.clone());
            for turn in 0..=len {
                assert_eq!(seen.size_hint(), expected.size_hint());
                assert!(seen.clone().map(number).eq(expected.clone()));
                match ends >> turn & 1 {
                    0 => assert_eq!(seen.next().map(number), expected.next()),
                    _ => assert_eq!(seen.next_back().map(number), expected.next_back()),
                }
            }
        }
        assert_eq!(bag.next().as_ref().map(number), left.next());
        if len == 0 {
            return;
        }
    }
}

const SIZES: [usize; 6] = [1, 2, 6, 1, 3, 2];

fn bags<T>(message: impl Fn(usize) -> T + Copy) -> impl Iterator<Item = (u64, T)> {
    (1..).zip(SIZES).flat_map(move |(time, size)| (0..size).map(move |n| (time, message(n))))
}

#[test]
fn a_bag_shows_what_is_left_from_either_end() {
    struct Reader(usize);

    #[atomic(input(a: usize))]
    impl Atomic for Reader {
        fn external(&mut self, _: Span, inputs: Bag<ReaderIn>, _: &mut Context<Self>) {
            examine(inputs, 0..SIZES[self.0], |&ReaderIn::A(n)| n);
            self.0 += 1;
        }
    }
    assert_eq!(ran(Reader(0), bags(ReaderIn::A)).model().0, SIZES.len());
}

#[test]
fn so_does_that_of_a_mealy_model_which_may_be_empty() {
    struct Reader(usize);

    #[atomic(input(a: usize))]
    impl Mealy for Reader {
        fn time_advance(&self) -> Span {
            if self.0 <= SIZES.len() { span(1) } else { Span::INFINITY }
        }

        fn output(&self, _: Span, _: &[ReaderIn], _: &mut Outbox<ReaderOut>) {}

        fn transition(&mut self, _: Span, inputs: Bag<ReaderIn>, _: &mut Context<Self>) {
            examine(inputs, 0..*SIZES.get(self.0).unwrap_or(&0), |&ReaderIn::A(n)| n);
            self.0 += 1;
        }
    }
    assert_eq!(ran(Reader(0), bags(ReaderIn::A)).model().0, SIZES.len() + 1);
}

#[test]
fn what_a_model_leaves_in_its_bag_is_dropped_with_the_step() {
    struct Picky(Vec<usize>);

    #[atomic(input(a: Rc<()>))]
    impl Atomic for Picky {
        fn external(&mut self, _: Span, inputs: Bag<PickyIn>, _: &mut Context<Self>) {
            self.0.push(inputs.len());
        }
    }
    let shared = Rc::new(());
    let sim = ran(Picky(Vec::new()), bags(|_| PickyIn::A(shared.clone())));
    assert_eq!((&sim.model().0[..], Rc::strong_count(&shared)), (&SIZES[..], 1));
}
