//! What a method says of a step that it has tried.

use crate::float;

/// How good a tried step was.
pub(super) struct Attempt {
    /// In units of the tolerance.
    pub error: f64,
    /// The power of the step size with which the error grows.
    pub order: f64,
    /// The step size times the rate of the fastest mode, if that limits the method.
    pub stiffness: f64,
    /// The error comes from a jump in a derivative.
    pub rough: bool,
}

impl Attempt {
    /// The factor on the step size that would just meet the tolerance.
    pub(super) fn growth(&self) -> f64 {
        0.9 * float::pow(self.error, -1.0 / self.order)
    }
}
