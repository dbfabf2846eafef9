use devs_core::prelude::*;

use crate::probe::{Probe, ProbeIn, assert_near};

coupled! {
    struct Rig {
        components { probe: Probe }
        couplings { probe.* -> _; }
    }
}

#[track_caller]
fn assert_fails(probe: Probe, seconds: f64, cause: &str) {
    let error = Simulation::new(Rig::new(probe)).run_until(Time::from_secs(99)).unwrap_err();
    let text = error.to_string();
    assert!(text.contains("probe") && text.contains(cause), "{text}");
    assert_near(error.time().as_secs_f64(), seconds, 1e-5);
}

fn dropped_from(height: f64) -> Probe {
    Probe::new(&[height, 0.0], |x, rates| rates.copy_from_slice(&[x[1], -2.0]))
}

#[test]
fn a_derivative_that_is_not_finite_fails_when_it_is_reached() {
    assert_fails(Probe::new(&[0.0], |x, r| r[0] = 1.0 / x[0]), 0.0, "derivative of `x[0]` is inf");
    let late = Probe::new(&[0.0, 0.0], |x, r| r.copy_from_slice(&[1.0, (3.0 - x[0]).sqrt()]));
    assert_fails(late, 3.0, "derivative of `x[1]` is NaN");
}

#[test]
fn an_input_averts_a_fault_ahead() {
    let probe = Probe::new(&[0.0], |x, r| r[0] = if x[0] < 3.0 { 1.0 } else { f64::NAN });
    let mut sim = Simulation::new(probe);
    sim.inject(Time::from_nanos(2_999_999_999), ProbeIn::Set(-50.0)).unwrap();
    assert!(sim.run_until(Time::from_secs(55)).is_ok());
    assert!(sim.run_until(Time::from_secs(57)).is_err());
}

#[test]
fn a_state_or_crossing_that_is_not_finite_fails() {
    let reset = Probe::clock().watching(|x, w| w.rising(0, x[0] - 2.0));
    assert_fails(reset.resetting(|_, x| x[0] = f64::NAN), 2.0, "variable `x[0]` is NaN");
    let root = Probe::clock().watching(|x, w| w.rising(7, (4.0 - x[0]).sqrt() + 1.0));
    assert_fails(root, 4.0, "crossing `7` is NaN");
}

#[test]
fn a_collapsing_step_fails() {
    assert_fails(Probe::new(&[1.0], |x, r| r[0] = x[0] * x[0]), 1.0, "step size");
    let sliding = Probe::new(&[1.0], |x, r| r[0] = -x[0].signum());
    assert_fails(sliding.solved_by(Solver::explicit().patience(10_000)), 1.0, "step size");
}

#[test]
fn sliding_slowly_along_a_jump_fails_too() {
    let sliding =
        Probe::new(&[21.0, 0.0], |x, r| r.copy_from_slice(&[0.01 * (20.0 - x[0]).signum(), 1.0]));
    let mut sim = Simulation::new(sliding.solved_by(Solver::explicit().patience(1000)));
    let error = sim.run_steps(Time::INFINITY, 100_000).unwrap_err();
    assert_near(error.time().as_secs_f64(), 100.0, 0.1);
}

#[test]
fn stiff_equations_are_named_as_such() {
    let stiff = Probe::new(&[0.0, 0.0], |x, r| r.copy_from_slice(&[1.0, 1e8 * (x[0] - x[1])]));
    let mut sim = Simulation::new(stiff.solved_by(Solver::explicit().patience(1000)));
    assert!(sim.run().unwrap_err().to_string().contains("Solver::implicit"));
}

#[test]
fn a_ball_that_never_rests_fails_where_its_bounces_accumulate() {
    // It first lands after 1 s, so the bounces accumulate at (1 + e) / (1 - e).
    let resets: [fn(u8, &mut [f64]); 5] = [
        |_, x| x.copy_from_slice(&[0.0, -0.5 * x[1]]),
        |_, x| x[1] *= -0.5,
        |_, x| x[1] *= -0.9,
        |_, x| x[1] *= -0.001,
        |_, x| x[1] = 0.0,
    ];
    for (reset, e) in resets.into_iter().zip([0.5, 0.5, 0.9, 0.001, 0.0]) {
        let end = (1.0 + e) / (1.0 - e);
        let ball = dropped_from(1.0).watching(|x, w| w.falling(0, x[0]));
        assert_fails(ball.resetting(reset), end, "accumulate");
    }
    let upstairs = dropped_from(101.0).watching(|x, w| w.falling(0, x[0] - 100.0));
    assert_fails(upstairs.resetting(|_, x| x[1] *= -0.5), 3.0, "accumulate");
}

#[test]
fn a_relay_without_hysteresis_fails() {
    let relay = Probe::new(&[19.0, 1.0], |x, r| r[0] = x[1])
        .watching(|x, watch| {
            watch.rising(0, x[0] - 20.0);
            watch.falling(1, x[0] - 20.0);
        })
        .resetting(|crossing, x| x[1] = if crossing == 0 { -1e-6 } else { 1e-6 });
    assert_fails(relay, 1.0, "accumulate");
}

#[test]
fn a_list_of_crossings_that_depends_on_the_state_fails() {
    let fickle = Probe::clock().watching(|x, watch| {
        if x[0] > 2.0 {
            watch.rising(0, x[0] - 9.0);
        }
    });
    assert_fails(fickle, 2.0, "list of crossings changed");
}

#[test]
fn unsound_settings_fail() {
    for (solver, cause) in [
        (Solver::explicit().tolerances(0.0, 1e-9), "relative tolerance"),
        (Solver::explicit().tolerances(f64::NAN, 1e-9), "relative tolerance"),
        (Solver::explicit().tolerances(1e-6, -1.0), "absolute tolerance"),
        (Solver::explicit().max_step(Span::ZERO), "max_step"),
    ] {
        assert_fails(Probe::clock().solved_by(solver), 0.0, cause);
    }
}

#[test]
fn a_crossing_function_of_rounding_noise_fails() {
    let slow_beside_a_clock = Probe::new(&[0.0, 0.0], |_, r| r.copy_from_slice(&[1e-9, 1.0]));
    let noises = [
        Probe::clock().watching(|x, w| w.either(0, (x[0] + 0.1) - 0.1 - x[0])),
        Probe::clock().watching(|x, w| w.rising(0, (x[0] + 1.0) - 1.0 - x[0])),
        Probe::clock().watching(|x, w| w.rising(0, x[0] * 0.1 * 10.0 - x[0])),
        Probe::oscillator().watching(|x, w| w.falling(0, (x[0] + 3.0) - 3.0 - x[0])),
        slow_beside_a_clock.watching(|x, w| w.rising(0, (x[0] + 1.0) - 1.0 - x[0])),
    ];
    for (case, noise) in noises.into_iter().enumerate() {
        let ended = Simulation::new(noise).run_steps(Time::from_secs(9), 50_000);
        assert!(
            ended.as_ref().is_err_and(|e| e.to_string().contains("rounding noise")),
            "{case}: {ended:?}"
        );
    }
}
