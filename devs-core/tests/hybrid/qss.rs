use std::f64::consts::PI;

use devs_core::{
    prelude::*,
    qss::{Comparator, ComparatorIn, ComparatorOut, Constant, Gain, Integrator, Signal, Sum},
};

use crate::probe::assert_near;

coupled! {
    /// x' = 1 - x
    struct Lag {
        output { x: Signal }
        components {
            x: Integrator,
            gain: Gain,
            one: Constant = Constant::new(1.0),
            sum: Sum = Sum::new(),
        }
        couplings {
            one.value -> sum.a;
            x.value -> gain.signal, output.x;
            gain.scaled -> sum.b;
            sum.sum -> x.derivative;
        }
    }
}

/// Checks the global error bound, which for this system is the quantum, and counts the pieces.
fn lag_pieces(integrator: fn(f64, f64) -> Integrator, quantum: f64) -> usize {
    let mut sim = Simulation::new(Lag::new(integrator(0.0, quantum), Gain::new(-1.0)));
    sim.run_until(Time::from_secs(5)).unwrap();
    (sim.drain_outputs())
        .inspect(|(time, LagOut::X(x))| {
            assert_near(x.value, 1.0 - (-time.as_secs_f64()).exp(), quantum);
        })
        .count()
}

#[test]
fn qss1_sends_a_piece_a_quantum() {
    // One at the start, and one for each whole quantum in 1 - e^-5 = 0.99326.
    assert!((993..=995).contains(&lag_pieces(Integrator::qss1, 1e-3)));
}

#[test]
fn qss2_sends_pieces_by_the_root_of_the_quantum() {
    // The integral of sqrt(|x''| / 2 quantum) over the run.
    for quantum in [1e-4, 1e-6_f64] {
        let expected = 2.0 * (1.0 - (-2.5_f64).exp()) / (2.0 * quantum).sqrt();
        assert_near(lag_pieces(Integrator::qss2, quantum) as f64, expected, 0.05 * expected);
    }
}

coupled! {
    struct Oscillator {
        output { sine_leads: bool }
        components {
            sine: Integrator = Integrator::qss2(0.0, 1e-6),
            cosine: Integrator = Integrator::qss2(1.0, 1e-6),
            minus: Gain = Gain::new(-1.0),
            compare: Comparator = Comparator::new(0.0).hysteresis(4e-6),
        }
        couplings {
            cosine.value -> sine.derivative, compare.threshold;
            sine.value -> minus.signal, compare.signal;
            minus.scaled -> cosine.derivative;
            compare.above -> output.sine_leads;
        }
    }
}

#[test]
fn a_comparator_finds_where_two_signals_meet() {
    let mut sim = Simulation::new(Oscillator::new());
    sim.run_until(Time::from_secs(8)).unwrap();
    let found: Vec<_> = sim.drain_outputs().collect();
    let expected = [(0.0, false), (0.25, true), (1.25, false), (2.25, true)];
    assert_eq!(found.len(), expected.len());
    for ((time, OscillatorOut::SineLeads(leads)), expected) in found.into_iter().zip(expected) {
        assert_eq!(leads, expected.1);
        assert_near(time.as_secs_f64(), expected.0 * PI, 2e-5);
    }
}

#[test]
fn a_comparator_switches_between_pieces_at_the_edges_of_its_band() {
    let mut sim = Simulation::new(Comparator::new(5.0).hysteresis(2.0));
    sim.inject(Time::ZERO, ComparatorIn::Signal("0 2".parse().unwrap())).unwrap();
    sim.inject(Time::from_secs(4), ComparatorIn::Signal("8 -1".parse().unwrap())).unwrap();
    sim.run().unwrap();
    let found = sim.drain_outputs().map(|(time, ComparatorOut::Above(above))| (time, above));
    let expected =
        [(0, false), (3, true), (8, false)].map(|(s, above)| (Time::from_secs(s), above));
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn unsound_blocks_fail() {
    for (integrator, gain, cause) in [
        (Integrator::qss1(0.0, 0.0), -1.0, "quantum is 0"),
        (Integrator::qss2(f64::NAN, 0.1), -1.0, "state is NaN"),
        (Integrator::qss2(1.0, 0.1), f64::NAN, "not finite"),
        (Integrator::qss1(1.0, 1e-3), 1e9, "collapsed"),
        (Integrator::qss1(1.0, 0.1).relative_quantum(0.1), 1.0, "is inf"),
    ] {
        let error = Simulation::new(Lag::new(integrator, Gain::new(gain))).run().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
