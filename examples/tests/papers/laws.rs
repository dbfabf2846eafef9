//! The laws that users rely on, on seeded random networks and on the examples.

mod network;

use devs_core::{Event, Input, Observer, prelude::*};
use devs_examples::{
    autoscale::Autoscale,
    dsams::{Dsams, DsamsIn, DsamsOut},
    logic::Board,
    zeigler::{Station, classic},
};
use proptest::prelude::*;

use self::network::{Letter, PostIn, Shape};
use crate::{
    dsams::{buttons, orders},
    mesh::mesh,
    support::{inject, jobs_through, ms, outputs, seeded},
};

fn shapes() -> impl Strategy<Value = Shape> {
    let node = any::<u64>().prop_map(|seed| Shape::Node { seed });
    let part = node
        .prop_recursive(4, 12, 3, |part| prop::collection::vec(part, 1..4).prop_map(Shape::Group));
    prop::collection::vec(part, 1..5).prop_map(Shape::Group)
}

fn letters() -> impl Strategy<Value = Vec<(u64, Letter)>> {
    let letter = (0..4usize, any::<u64>()).prop_map(|(to, value)| Letter { to, value });
    prop::collection::vec((0..30u64, letter), 0..8)
}

fn post(letters: &[(u64, Letter)]) -> Vec<(u64, PostIn)> {
    letters.iter().map(|&(time, letter)| (time, PostIn::In(letter))).collect()
}

/// Where a run is cut: at thousandths of its length, and after so many more single steps.
fn cuts() -> impl Strategy<Value = Vec<(u64, u8)>> {
    prop::collection::vec((0..1000u64, 0..4u8), 1..12).prop_map(|mut cuts| {
        cuts.sort_unstable();
        cuts
    })
}

/// A model with its inputs, its seed and the end of its run.
struct Case<M: Model, I> {
    model: M,
    inputs: I,
    seed: u64,
    until: u64,
}

impl<M: Model + Clone, I: Fn() -> Vec<(u64, Input<M>)>> Case<M, I> {
    /// The outputs of a run that is cut at `cuts`.
    fn outputs<O: Observer>(&self, mut sim: Simulation<M, O>, cuts: &[(u64, u8)]) -> Vec<String> {
        let end = Time::from_millis(self.until);
        inject(&mut sim, (self.inputs)());
        let mut rows = Vec::new();
        for &(thousandths, steps) in cuts {
            sim.run_until(Time::from_millis(self.until * thousandths / 1000).max(sim.now()))
                .unwrap();
            for _ in 0..steps {
                if sim.next_time() <= end {
                    sim.step().unwrap();
                }
            }
            rows.extend(sim.drain_outputs().map(|row| format!("{row:?}")));
        }
        sim.run_until(end).unwrap();
        rows.extend(sim.drain_outputs().map(|row| format!("{row:?}")));
        rows.push(format!("next at {}", sim.next_time()));
        rows
    }

    fn check(&self, cuts: &[(u64, u8)]) -> Result<(), TestCaseError> {
        let builder = || Simulation::builder(self.model.clone()).seed(self.seed);
        let whole = self.outputs(builder().build(), &[]);
        prop_assert_eq!(&self.outputs(builder().build(), cuts), &whole, "cut into pieces");
        let mut events = 0;
        let observed = builder().observer(|_: &Event| events += 1).build();
        prop_assert_eq!(&self.outputs(observed, &[]), &whole, "observed");
        prop_assert!(events > 0);
        Ok(())
    }
}

coupled! {
    struct Wrapped<P: Model<Ports = Station>> {
        ports = Station;
        components { inner: P }
        couplings { input.in -> inner.in; inner.out -> output.out; }
    }
}

coupled! {
    struct WrappedFactory {
        input { any: DsamsIn }
        output { any: DsamsOut }
        components { inner: Dsams = Dsams::default() }
        couplings {
            input.any(DsamsIn::Btn1a(mode)) -> inner.btn1a(mode);
            input.any(DsamsIn::Btn2a(mode)) -> inner.btn2a(mode);
            inner.st1_a(value) -> output.any(DsamsOut::St1A(value));
            inner.st2_a(value) -> output.any(DsamsOut::St2A(value));
            inner.* -> _;
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn wrapping_components_in_coupled_models_changes_nothing(shape in shapes(), letters in letters()) {
        let flat = Shape::Group(shape.nodes());
        prop_assert_eq!(outputs(shape.build(), post(&letters), 60), outputs(flat.build(), post(&letters), 60));
    }

    #[test]
    fn wrapping_a_classic_network_changes_nothing(mut times in prop::collection::vec(0..40u64, 0..20)) {
        times.sort_unstable();
        let pipe = classic::LossyPipe::new(ms(3));
        let wrapped = Wrapped::new(Wrapped::new(pipe.clone()));
        prop_assert_eq!(jobs_through(wrapped, &times), jobs_through(pipe, &times));
    }

    #[test]
    fn wrapping_a_dynamic_structure_changes_nothing(orders in orders()) {
        let inputs = buttons(&orders).into_iter().map(|(time, input)| (time, WrappedFactoryIn::Any(input)));
        let wrapped = outputs(WrappedFactory::new(), inputs, 60_000);
        let mut bare = outputs(Dsams::default(), buttons(&orders), 60_000);
        bare.retain(|(_, row)| matches!(row, DsamsOut::St1A(_) | DsamsOut::St2A(_)));
        prop_assert!(wrapped.into_iter().map(|(time, WrappedFactoryOut::Any(row))| (time, row)).eq(bare));
    }

    #[test]
    fn cuts_and_observers_change_no_random_network(shape in shapes(), letters in letters(), cuts in cuts()) {
        Case { model: shape.build(), inputs: || post(&letters), seed: 0, until: 40 }.check(&cuts)?;
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn cuts_and_observers_change_no_example(orders in orders(), seed: u64, cuts in cuts()) {
        Case { model: Dsams::default(), inputs: || buttons(&orders), seed, until: 50_000 }.check(&cuts)?;
        Case { model: Autoscale::default(), inputs: Vec::new, seed, until: 100_000 }.check(&cuts)?;
        Case { model: mesh(4), inputs: Vec::new, seed, until: 1000 }.check(&cuts)?;
        Case { model: Board::new(ms(5)), inputs: Vec::new, seed, until: 200 }.check(&cuts)?;
    }
}
