//! A ball that is dropped, bounces ever lower, and comes to rest.
//!
//! ```text
//! ┌─ Ball ─────────────────────────────────┐
//! │ height' = velocity   velocity' = -g    │
//! │ height falls through 0:                ├──> impact (speed)
//! │     velocity = -restitution * velocity │
//! └────────────────────────────────────────┘
//! ```
//!
//! The ideal ball bounces infinitely often in a finite time. This one lies still once all its
//! remaining bounces together would take less than 100 ns.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

const NEGLIGIBLE_SECONDS: f64 = 1e-7;

/// The bouncing ball.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ball {
    gravity: f64,
    restitution: f64,
    /// Height and velocity.
    motion: [f64; 2],
    resting: bool,
}

impl Ball {
    /// A ball let go at `height` metres, which keeps the fraction `restitution` of its speed.
    pub fn new(height: f64, gravity: f64, restitution: f64) -> Self {
        Self { gravity, restitution, motion: [height, 0.0], resting: false }
    }

    /// Whether it has stopped bouncing.
    pub fn is_resting(&self) -> bool {
        self.resting
    }
}

/// The ball's one crossing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floor;

#[atomic(output(
    /// The speed at which the ball hits the floor, in metres a second.
    impact: f64,
))]
impl Hybrid for Ball {
    type Crossing = Floor;
    const VARIABLES: &[&str] = &["height", "velocity"];

    fn start(&mut self, cx: &mut Context<Self>) {
        if self.motion[0] < 0.0 {
            cx.fail(format_args!("the height is {}, which is below the floor", self.motion[0]));
        } else if !(0.0..=1.0).contains(&self.restitution) {
            cx.fail(format_args!("the restitution is {}, not in 0..=1", self.restitution));
        }
        self.resting = self.motion == [0.0, 0.0] && self.gravity >= 0.0;
    }

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.motion
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        if !self.resting {
            rates.copy_from_slice(&[x[1], -self.gravity]);
        }
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<Floor>) {
        watch.falling(Floor, x[0]);
    }

    fn crossing_output(&self, _: Floor, x: &[f64], out: &mut Outbox<BallOut>) {
        out.send(BallOut::Impact(-x[1]));
    }

    fn crossed(&mut self, _: Floor, _: Span, _: &mut Context<Self>) {
        let rebound = -self.restitution * self.motion[1];
        let next_flight = 2.0 * rebound / self.gravity;
        self.resting = next_flight <= NEGLIGIBLE_SECONDS * (1.0 - self.restitution);
        self.motion = [0.0, if self.resting { 0.0 } else { rebound }];
    }
}
