//! The settings of a hybrid model's integrator.

use super::fault::Fault;
use crate::Span;

/// How a [`Hybrid`](super::Hybrid) model is integrated.
///
/// ```
/// use devs_core::{Span, hybrid::Solver};
///
/// let coarse = Solver::explicit().tolerances(1e-6, 1e-9).max_step(Span::from_secs(1));
/// assert_ne!(coarse, Solver::default());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Solver {
    pub(super) method: Method,
    pub(super) relative: f64,
    pub(super) absolute: f64,
    pub(super) max_step: Span,
    pub(super) patience: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Explicit,
    #[cfg(feature = "stiff")]
    Implicit,
}

impl Solver {
    /// Dormand and Prince's Runge-Kutta pair of orders 5 and 4. This is the default.
    pub const fn explicit() -> Self {
        Self {
            method: Method::Explicit,
            relative: 1e-11,
            absolute: 1e-12,
            max_step: Span::INFINITY,
            patience: 1_000_000,
        }
    }

    /// The Radau IIA method of order 5, for stiff equations. It needs the feature `stiff`.
    #[cfg(feature = "stiff")]
    pub const fn implicit() -> Self {
        Self { method: Method::Implicit, ..Self::explicit() }
    }

    /// Keeps a step's error in each variable `x` below `absolute + relative * |x|`.
    ///
    /// The defaults are `1e-11` and `1e-12`. A run ends with an error unless `relative` is in
    /// `1e-14..1.0` and `absolute` is positive and finite.
    pub const fn tolerances(self, relative: f64, absolute: f64) -> Self {
        Self { relative, absolute, ..self }
    }

    /// Limits the length of a step, so that it cannot pass over a brief pulse that nothing
    /// announces. By default there is no limit.
    pub const fn max_step(self, max_step: Span) -> Self {
        Self { max_step, ..self }
    }

    /// How many troubled steps, less the untroubled ones, may pass between two events before the
    /// run ends with an error. The default is 1,000,000.
    ///
    /// A step is troubled if it had to be retried, was held back by stability or by a jump in a
    /// derivative, or was shorter than the clock's nanosecond.
    pub const fn patience(self, steps: u64) -> Self {
        Self { patience: steps, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        if !(1e-14..1.0).contains(&self.relative) {
            Err(Fault::RelativeTolerance(self.relative))
        } else if !(self.absolute > 0.0 && self.absolute.is_finite()) {
            Err(Fault::AbsoluteTolerance(self.absolute))
        } else if self.max_step == Span::ZERO {
            Err(Fault::NoStepAllowed)
        } else {
            Ok(())
        }
    }

    /// The error allowed in a variable that moves between these two values.
    pub(super) fn allowance(&self, from: f64, to: f64) -> f64 {
        self.absolute + self.relative * from.abs().max(to.abs())
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::explicit()
    }
}
