use devs_core::prelude::*;

use crate::probe::{Law, Probe, ProbeIn, assert_near, crossings};

#[test]
fn an_input_sees_the_state_at_its_own_time() {
    let times = [0.000_000_001, 0.123, 1.0, 1.000_000_001, 7.77, 40.0];
    for (time, x) in times.iter().zip(Probe::oscillator().states_at(&times)) {
        assert_near(x[0], time.sin(), 1e-9);
        assert_near(x[1], time.cos(), 1e-9);
    }
}

#[test]
fn the_error_follows_the_tolerance() {
    let run = |tolerance| {
        let probe =
            Probe::oscillator().solved_by(Solver::explicit().tolerances(tolerance, tolerance));
        let evaluations = probe.evaluations.clone();
        assert_near(probe.states_at(&[10.0])[0][0], 10_f64.sin(), 20.0 * tolerance);
        evaluations.get()
    };
    // A method of order five needs ten times the steps for five more digits.
    let (coarse, fine) = (run(1e-5), run(1e-10));
    assert!((5 * coarse..15 * coarse).contains(&fine), "{coarse} and {fine} evaluations");
}

#[test]
fn a_quiet_model_takes_long_steps() {
    let probe = Probe::clock().watching(|x, w| w.rising(0, x[0] - 1e9));
    let evaluations = probe.evaluations.clone();
    let mut sim = Simulation::new(probe);
    sim.run().unwrap();
    assert_near(crossings(&mut sim)[0].0, 1e9, 1e-6);
    assert!(evaluations.get() < 300, "{} evaluations", evaluations.get());
}

#[test]
fn a_model_that_settles_becomes_passive() {
    let laws: [Law; 4] = [
        |x, rates| rates[0] = 0.02 * (20.1 - x[0]),
        |x, rates| rates[0] = -3.0 * x[0],
        |x, rates| rates.copy_from_slice(&[x[1], 0.7 - x[0] - x[1]]),
        |x, rates| rates.copy_from_slice(&[x[1], 100.0 * (0.3 - x[0]) - 2.0 * x[1]]),
    ];
    for (law, rest) in laws.into_iter().zip([20.1, 0.0, 0.7, 0.3]) {
        let mut sim = Simulation::new(Probe::new(&[100.0, 0.0], law));
        sim.run_until(Time::from_secs(100_000)).unwrap();
        assert_eq!(sim.next_time(), Time::INFINITY, "towards {rest}");
        sim.inject(Time::from_secs(200_000), ProbeIn::Look(())).unwrap();
        sim.run_until(Time::from_secs(200_000)).unwrap();
        assert_near(sim.model().seen[0][0], rest, 1e-12);
    }
}

#[test]
fn a_tiny_seed_or_a_slow_drift_is_not_taken_for_rest() {
    let seed = Probe::new(&[1e-40], |x, rates| rates[0] = x[0]);
    assert_near(
        seed.watching(|x, w| w.rising(0, x[0] - 1.0)).crossings_until(93)[0].0,
        92.1034,
        0.01,
    );
    let drift = Probe::new(&[0.0, 1.0], |x, rates| rates.copy_from_slice(&[1.0 - x[0], 1e-12]));
    assert_near(drift.states_at(&[1000.0])[0][1], 1.0 + 1e-9, 1e-12);
}

#[test]
fn max_step_catches_a_brief_pulse() {
    let pulse = Probe::new(&[0.0, 0.0], |x, rates| {
        rates.copy_from_slice(&[1.0, if (70.0..70.5).contains(&x[0]) { 2.0 } else { 0.0 }]);
    });
    let solver = Solver::explicit().max_step(Span::from_millis(250));
    assert_near(pulse.solved_by(solver).states_at(&[100.0])[0][1], 1.0, 1e-8);
}

#[test]
fn steps_may_be_shorter_than_a_tick() {
    let fast = Probe::new(&[1.0], |x, rates| rates[0] = -1e9 * x[0]);
    for (x, nanos) in fast.states_at(&[1e-9, 2e-9, 5e-9]).iter().zip([1.0, 2.0, 5.0_f64]) {
        assert_near(x[0], (-nanos).exp(), 1e-9);
    }
}

#[test]
fn a_trial_step_may_leave_the_domain() {
    // Torricelli's tank: the level is (1 - t/2)², and its root is NaN below zero.
    let tank = Probe::new(&[1.0], |x, rates| rates[0] = -x[0].sqrt())
        .watching(|x, w| w.falling(0, x[0] - 1e-6))
        .resetting(|_, x| x[0] = 0.0);
    assert_near(tank.crossings_until(5)[0].0, 1.998, 1e-7);
}
