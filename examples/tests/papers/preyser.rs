use devs_core::prelude::*;
use devs_examples::preyser::*;

use crate::support::{What, outputs, run, watch};

fn transitions_of_d(model: impl Model) -> usize {
    let seen = watch(model, [], 5000);
    seen.iter().filter(|seen| seen.path == "d" && seen.what == What::Transition).count()
}

#[test]
fn parallel_devs_gives_d_two_transitions() {
    assert_eq!(run(Parallel::default(), [], 5000).model().d.bags, [[1], [10]]);
    assert_eq!(transitions_of_d(Parallel::default()), 2);
}

#[test]
fn revised_parallel_devs_gives_d_one_transition_with_both_messages() {
    assert_eq!(run(Revised::default(), [], 5000).model().d.bags, [[1, 10]]);
    assert_eq!(transitions_of_d(Revised::default()), 1);
    assert_eq!(outputs(Revised::default(), [], 5000), [(1000, BagsOut::Bag(vec![1, 10]))]);
}

#[test]
fn a_parallel_d_gets_one_bag_too_if_c_is_a_mealy_model() {
    let example = Example::new(MealyGain, Recorder::default());
    assert_eq!(run(example, [], 5000).model().d.bags, [[1, 10]]);
}

coupled! {
    struct WrappedBlock<C: Model<Ports = Block>> {
        ports = Block;
        components { inner: C }
        couplings { input.x -> inner.x; inner.y -> output.y; }
    }
}

coupled! {
    struct WrappedSink<D: Model<Ports = Sink>> {
        ports = Sink;
        components { inner: D }
        couplings { input.x -> inner.x; }
    }
}

coupled! {
    struct AWithC {
        output { y: i64 }
        components { c: MealyGain = MealyGain, a: Pulse = Pulse::default() }
        couplings { a.y -> c.x, output.y; c.y -> output.y; }
    }
}

coupled! {
    struct CWithD {
        ports = Sink;
        components { d: MealyRecorder = MealyRecorder::default(), c: MealyGain = MealyGain }
        couplings { input.x -> c.x, d.x; c.y -> d.x; }
    }
}

coupled! {
    struct DApart {
        components { d: MealyRecorder = MealyRecorder::default(), rest: AWithC = AWithC::new() }
        couplings { rest.y -> d.x; }
    }
}

coupled! {
    struct AApart {
        components { a: Pulse = Pulse::default(), rest: CWithD = CWithD::new() }
        couplings { a.y -> rest.x; }
    }
}

#[test]
fn the_nesting_of_its_surroundings_does_not_matter_to_d() {
    let c = WrappedBlock::new(WrappedBlock::new(MealyGain));
    let d = WrappedSink::new(MealyRecorder::default());
    assert_eq!(run(Example::new(c, d), [], 5000).model().d.inner.bags, [[1, 10]]);
    assert_eq!(run(DApart::new(), [], 5000).model().d.bags, [[1, 10]]);
    assert_eq!(run(AApart::new(), [], 5000).model().rest.d.bags, [[1, 10]]);
}
