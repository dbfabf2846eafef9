//! How well a run kept up with the clock.

use std::fmt;
use std::time::Duration;

use devs_core::{Span, Time};

use super::Lateness;

/// What a real-time run does about a [`Violation`]. All are counted in its [`Punctuality`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnLate {
    /// Go on, and catch up.
    GoOn,
    /// Say so, and go on.
    #[default]
    Warn,
    /// End the run with an error.
    Fail,
}

/// A breach of the timing of a real-time run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// An instant began later than allowed.
    #[non_exhaustive]
    Late {
        /// The instant.
        time: Time,
        /// In wall-clock time.
        by: Duration,
    },
    /// An activity ended before its minimum.
    #[non_exhaustive]
    TooShort {
        /// When it ended.
        time: Time,
        /// The path of its model.
        component: String,
        /// How long it took, in the model's time.
        took: Span,
        /// The start of its interval.
        min: Span,
    },
    /// An activity has passed its maximum.
    #[non_exhaustive]
    TooLong {
        /// When that was seen.
        time: Time,
        /// The path of its model.
        component: String,
        /// The end of its interval.
        max: Span,
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Late { time, by } => {
                write!(f, "the step at {time} is {:.3} ms late", by.as_secs_f64() * 1e3)
            }
            Self::TooShort { time, component, took, min } => {
                write!(
                    f,
                    "at {time}, the activity of {component} ended after {took}, before its minimum of {min}"
                )
            }
            Self::TooLong { time, component, max } => {
                write!(f, "at {time}, the activity of {component} has passed its maximum of {max}")
            }
        }
    }
}

/// What a real-time run measured.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Punctuality {
    /// The lateness of every instant.
    pub lateness: Lateness,
    /// How many instants were later than allowed.
    pub late: u64,
    /// How many activities left their intervals.
    pub outside_interval: u64,
}

impl Punctuality {
    pub(super) fn count(&mut self, violation: &Violation) {
        *(if matches!(violation, Violation::Late { .. }) {
            &mut self.late
        } else {
            &mut self.outside_interval
        }) += 1;
    }
}

impl fmt::Display for Punctuality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lateness: {}", self.lateness)?;
        if self.late > 0 {
            write!(f, "; {} late", self.late)?;
        }
        if self.outside_interval > 0 {
            write!(f, "; activities outside their intervals: {}", self.outside_interval)?;
        }
        Ok(())
    }
}
