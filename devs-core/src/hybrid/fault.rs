//! Why a trajectory cannot go on.

use alloc::{format, string::String};

/// Variables and crossings are given by position; whoever reports the fault knows their names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    RelativeTolerance(f64),
    AbsoluteTolerance(f64),
    NoStepAllowed,
    State { variable: usize, value: f64 },
    Derivative { variable: usize, value: f64 },
    Crossing { crossing: usize, value: f64 },
    CrossingsVary,
    Erratic { crossing: usize },
    Collapse,
    Stalled { steps: u64 },
    Accumulation { crossing: usize },
}

impl Fault {
    pub(super) fn describe(
        self,
        variable_name: &dyn Fn(usize) -> String,
        crossing_name: &dyn Fn(usize) -> String,
    ) -> String {
        match self {
            Self::RelativeTolerance(value) => {
                format!("the relative tolerance is {value:e}; it must be in 1e-14..1")
            }
            Self::AbsoluteTolerance(value) => {
                format!("the absolute tolerance is {value:e}; it must be positive and finite")
            }
            Self::NoStepAllowed => String::from("the solver's `max_step` is zero"),
            Self::State { variable, value } => {
                format!("the continuous variable `{}` is {value}", variable_name(variable))
            }
            Self::Derivative { variable, value } => {
                format!("the derivative of `{}` is {value}", variable_name(variable))
            }
            Self::Crossing { crossing, value } => {
                format!("the function of crossing `{}` is {value}", crossing_name(crossing))
            }
            Self::CrossingsVary => String::from(
                "the list of crossings changed between two events; \
                 it may depend on the discrete state, but not on `x`",
            ),
            Self::Erratic { crossing } => format!(
                "the function of crossing `{}` wavers about zero too fast to be followed; \
                 if that is rounding noise, move its threshold away from zero",
                crossing_name(crossing)
            ),
            Self::Collapse => String::from(
                "the solver's step size collapsed; the solution grows without bound here, \
                 or a derivative jumps back and forth",
            ),
            Self::Stalled { steps } => format!(
                "the solver's step size stayed collapsed for {steps} steps; use \
                 `Solver::implicit` if the equations are stiff, a crossing if a derivative \
                 jumps, or raise `Solver::patience`"
            ),
            Self::Accumulation { crossing } => format!(
                "events accumulate without end at crossing `{}`; \
                 let the model come to rest, or give it hysteresis",
                crossing_name(crossing)
            ),
        }
    }
}
