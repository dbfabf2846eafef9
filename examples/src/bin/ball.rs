//! A ball that is dropped, bounces ever lower, and comes to rest.

use std::process::ExitCode;

use devs_core::Time;
use devs_examples::ball::Ball;
use devs_lab::Lab;

/// A ball that is dropped, bounces ever lower, and comes to rest.
#[derive(clap::Args)]
struct Params {
    /// Height of the drop, in metres.
    #[arg(long, default_value_t = 1.0)]
    height: f64,
    /// Acceleration of gravity, in metres a second squared.
    #[arg(long, default_value_t = 9.81)]
    gravity: f64,
    /// Fraction of its speed that the ball keeps in a bounce.
    #[arg(long, default_value_t = 0.7)]
    restitution: f64,
}

fn ball(&Params { height, gravity, restitution }: &Params) -> Result<Ball, &'static str> {
    if !(0.0..f64::INFINITY).contains(&height) {
        Err("--height must be finite, and zero or more")
    } else if !(0.0..f64::INFINITY).contains(&gravity) {
        Err("--gravity must be finite, and zero or more")
    } else if !(0.0..=1.0).contains(&restitution) {
        Err("--restitution must be between 0 and 1")
    } else {
        Ok(Ball::new(height, gravity, restitution))
    }
}

fn main() -> ExitCode {
    Lab::try_new(ball).until(Time::from_secs(10)).checkpoints().run()
}
