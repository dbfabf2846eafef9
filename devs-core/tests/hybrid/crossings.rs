use std::f64::consts::PI;

use devs_core::prelude::*;

use crate::probe::{Probe, ProbeIn, ProbeOut, assert_events, assert_near, crossings};

#[test]
fn each_direction_fires_alone() {
    let found = Probe::oscillator()
        .watching(|x, watch| {
            watch.rising(0, x[0] - 0.5);
            watch.falling(1, x[0] - 0.5);
            watch.either(2, x[1]);
        })
        .crossings_until(7);
    let sixths = [(1.0, 0), (3.0, 2), (5.0, 1), (9.0, 2), (13.0, 0)];
    assert_events(&found, &sixths.map(|(n, crossing)| (n * PI / 6.0, crossing)));
}

#[test]
fn two_zeros_in_one_long_step_are_found() {
    let parabola =
        Probe::clock().watching(|x, w| w.either(0, (x[0] - 500.0) * (x[0] - 500.000_01)));
    assert_events(&parabola.crossings_until(9999), &[(500.0, 0), (500.000_01, 0)]);
    let kink = Probe::clock().watching(|x, w| w.either(0, 1e-4 - (x[0] - 777.0).abs()));
    assert_events(&kink.crossings_until(9999), &[(776.9999, 0), (777.0001, 0)]);
}

#[test]
fn every_peak_of_a_wave_on_a_straight_trajectory_is_found() {
    let mut late = Probe::clock().watching(|x, w| w.rising(0, x[0].sin() - 0.9999));
    late.x[0] = 2000.0 * PI;
    let peaks: Vec<_> = (0..160).map(|n| (0.9999_f64.asin() + 2.0 * PI * n as f64, 0)).collect();
    assert_events(&late.crossings_until(1001), &peaks);
}

#[test]
fn a_near_miss_does_not_fire() {
    let found = Probe::oscillator().watching(|x, w| w.either(0, x[0] - 1.000_001));
    assert_events(&found.crossings_until(50), &[]);
}

#[test]
fn a_zero_at_the_start_fires_once_in_its_direction() {
    let watch = |x: &[f64], watch: &mut Watch<u8>| {
        watch.rising(0, x[0]);
        watch.falling(1, x[0]);
        watch.either(2, x[0]);
    };
    assert_eq!(Probe::clock().watching(watch).crossings_until(9), [(0.0, 0), (0.0, 2)]);
    let from_rest = Probe::new(&[0.0, 0.0], |x, rates| rates.copy_from_slice(&[x[1], -1.0]));
    assert_eq!(from_rest.watching(watch).crossings_until(9), [(0.0, 1), (0.0, 2)]);
}

#[test]
fn inputs_around_a_zero_neither_repeat_nor_hide_it() {
    for offsets in [&[-1_i64][..], &[0], &[1], &[-2, -1, 0, 0, 1, 2]] {
        let mut sim = Simulation::new(Probe::clock().watching(|x, w| w.rising(0, x[0] - 3.0)));
        for offset in offsets {
            let time = Time::from_nanos((3_000_000_000 + offset) as u64);
            sim.inject(time, ProbeIn::Look(())).unwrap();
            sim.run_until(time).unwrap();
        }
        sim.run_until(Time::from_secs(9)).unwrap();
        assert_eq!(crossings(&mut sim), [(3.0, 0)], "{offsets:?}");
    }
}

#[test]
fn a_reset_onto_the_zero_does_not_fire_it_again() {
    let probe = Probe::clock()
        .watching(|x, w| w.rising(0, x[0] * x[0] - 3.0))
        .resetting(|_, x| x[0] = 3_f64.sqrt());
    assert_events(&probe.crossings_until(9), &[(3_f64.sqrt(), 0)]);
}

#[test]
fn a_jump_is_no_crossing_but_arms_the_next() {
    let mut sim = Simulation::new(Probe::clock().watching(|x, w| w.rising(0, x[0] - 5.0)));
    sim.inject(Time::from_secs(1), ProbeIn::Set(8.0)).unwrap();
    sim.inject(Time::from_secs(2), ProbeIn::Set(1.0)).unwrap();
    sim.run_until(Time::from_secs(20)).unwrap();
    assert_eq!(crossings(&mut sim), [(6.0, 0)]);
}

#[test]
fn the_timer_and_simultaneous_crossings_all_fire() {
    let mut probe = Probe::clock().watching(|x, watch| {
        watch.rising(0, x[0] - 2.0);
        watch.falling(1, 4.0 - 2.0 * x[0]);
    });
    probe.left = Span::from_secs(2);
    let mut sim = Simulation::new(probe);
    sim.run().unwrap();
    let (times, outputs): (Vec<_>, Vec<_>) = sim.drain_outputs().unzip();
    assert_eq!(times, [Time::from_secs(2); 3]);
    let [ProbeOut::Timed(x), ProbeOut::Crossed(0), ProbeOut::Crossed(1)] = outputs[..] else {
        panic!("{outputs:?}");
    };
    assert_near(x, 2.0, 1e-12);
}

#[test]
fn rounding_to_ticks_does_not_add_up() {
    let sawtooth = Probe::clock()
        .watching(|x, w| w.rising(0, x[0] - 0.001_000_000_4))
        .resetting(|_, x| x[0] = 0.0);
    let found = sawtooth.crossings_until(2);
    assert_eq!(found.len(), 1999);
    assert_near(found[1998].0, 1999.0 * 0.001_000_000_4, 1e-9);
}

#[test]
fn a_bounce_on_a_two_way_crossing_fires_once() {
    let ball = Probe::new(&[1.0, 0.0], |x, rates| rates.copy_from_slice(&[x[1], -2.0]))
        .watching(|x, w| w.either(0, x[0]))
        .resetting(|_, x| x[1] = -x[1]);
    assert_events(&ball.crossings_until(6), &[(1.0, 0), (3.0, 0), (5.0, 0)]);
}

#[test]
fn a_function_that_jumps_through_zero_is_no_noise() {
    let square = Probe::clock().watching(|x, w| w.either(0, (3000.0 * x[0] + 1.0).sin().signum()));
    assert_eq!(square.crossings_until(12).len(), (36_001.0 / PI) as usize);
}
