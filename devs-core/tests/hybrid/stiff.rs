use devs_core::prelude::*;

use crate::probe::{Law, Probe, assert_events, assert_near};

fn robertson() -> Probe {
    Probe::new(&[1.0, 0.0, 0.0], |y, rates| {
        let (slow, fast) = (0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]);
        rates.copy_from_slice(&[-slow, slow - fast, fast]);
    })
}

/// The reference solution at 1e11 is from Mazzia and Magherini's "Test Set for Initial Value
/// Problem Solvers". That is beyond the clock, so the reactions here run a hundred times faster.
#[test]
fn robertson_ends_at_the_published_values() {
    let mut probe = robertson().solved_by(Solver::implicit().tolerances(1e-8, 1e-18));
    probe.rates = |y, rates| {
        (robertson().rates)(y, rates);
        rates.iter_mut().for_each(|rate| *rate *= 100.0);
    };
    let published =
        [0.208_334_014_970_125_5e-7, 0.833_336_077_033_471_3e-13, 0.999_999_979_166_505];
    for (found, published) in probe.states_at(&[1e9])[0].iter().zip(published) {
        assert_near(*found, published, 1e-6 * published);
    }
}

/// The roots are those of the example `cvRoberts_dns` of SUNDIALS, which prints five digits at a
/// relative tolerance of 1e-4.
#[test]
fn robertson_crosses_at_the_published_times() {
    let probe = robertson().solved_by(Solver::implicit()).watching(|y, watch| {
        watch.falling(0, y[0] - 1e-4);
        watch.rising(1, y[2] - 0.01);
    });
    let [(early, 1), (late, 0)] = probe.crossings_until(40_000_000)[..] else { panic!() };
    assert_near(early, 2.6391e-1, 3e-4);
    assert_near(late, 2.0790e7, 2e4);
}

/// Prothero and Robinson's problem: the solution is the cosine, however stiff the pull towards it.
#[test]
fn crossings_within_long_stiff_steps_are_exact() {
    let probe = Probe::new(&[0.0, 1.0], |x, rates| {
        rates.copy_from_slice(&[1.0, -1e7 * (x[1] - x[0].cos()) - x[0].sin()]);
    });
    let evaluations = probe.evaluations.clone();
    let probe = probe.solved_by(Solver::implicit().tolerances(1e-9, 1e-9));
    let found = probe.watching(|x, w| w.either(0, x[1] - 0.5)).crossings_until(6);
    assert_events(&found, &[1.0, 5.0].map(|n| (n * std::f64::consts::FRAC_PI_3, 0)));
    // Stability would hold the explicit method to 100 million.
    assert!(evaluations.get() < 50_000, "{} evaluations", evaluations.get());
}

#[test]
fn faults_end_an_implicit_run_too() {
    let laws: [Law; 2] =
        [|x, r| r[0] = x[0] * x[0], |x, r| r[0] = if x[0] < 2.0 { 1.0 } else { f64::NAN }];
    for law in laws {
        let probe = Probe::new(&[1.0], law).solved_by(Solver::implicit().tolerances(1e-7, 1e-7));
        let error = Simulation::new(probe).run().unwrap_err();
        assert_near(error.time().as_secs_f64(), 1.0, 1e-5);
    }
}
