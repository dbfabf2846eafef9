use devs_core::prelude::*;
use devs_examples::ball::Ball;

#[test]
fn every_impact_is_on_time_and_the_ball_comes_to_rest() {
    for (height, gravity, e) in
        [(1.0, 9.81, 0.7), (50.0, 1.62, 0.95), (0.01, 9.81, 0.01), (2.0, 9.81, 0.0_f64)]
    {
        let mut sim = Simulation::new(Ball::new(height, gravity, e));
        sim.run().unwrap();
        let first = f64::sqrt(2.0 * height / gravity);
        let impacts: Vec<_> = sim.drain_outputs().map(|(time, _)| time.as_secs_f64()).collect();
        for (bounces, impact) in (0..).zip(&impacts) {
            let expected = first * (1.0 + 2.0 * e * (1.0 - e.powi(bounces)) / (1.0 - e));
            assert!((impact - expected).abs() < 1e-8, "{impact} for {expected}");
        }
        assert!((impacts.last().unwrap() - first * (1.0 + e) / (1.0 - e)).abs() < 1e-6);
        assert!(sim.model().is_resting());
    }
}

#[test]
fn the_ball_is_never_below_the_floor() {
    let mut sim = Simulation::new(Ball::new(1.0, 9.81, 0.7));
    let mut lowest = f64::INFINITY;
    for millis in 0..3000 {
        sim.run_until(Time::from_millis(millis)).unwrap();
        sim.visit(|ball| {
            ball.continuous(|name, x| {
                lowest = if name == "height" { lowest.min(x) } else { lowest }
            })
        });
    }
    assert_eq!(lowest, 0.0);
}
