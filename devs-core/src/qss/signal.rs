//! One straight piece of a continuous signal.

use core::{fmt, ops, str::FromStr};

use crate::Span;

/// A signal's value at the instant of sending, and the slope with which it goes on.
///
/// As text it is a value, or a value and a slope with a space between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Signal {
    /// The value now.
    pub value: f64,
    /// The change in a second.
    pub slope: f64,
}

impl Signal {
    /// A signal that is at `value` now, and changes by `slope` in a second.
    #[must_use]
    pub const fn new(value: f64, slope: f64) -> Self {
        Self { value, slope }
    }

    /// A signal that keeps its value.
    #[must_use]
    pub const fn constant(value: f64) -> Self {
        Self { value, slope: 0.0 }
    }

    /// The same piece, `elapsed` later.
    #[must_use]
    pub fn after(self, elapsed: Span) -> Self {
        Self { value: self.value + self.slope * elapsed.as_secs_f64(), slope: self.slope }
    }

    pub(super) fn is_finite(self) -> bool {
        self.value.is_finite() && self.slope.is_finite()
    }

    /// What a block may send. NaN differs from itself, so a step would never settle on it.
    pub(super) fn finite(self) -> Option<Self> {
        self.is_finite().then_some(self)
    }
}

impl From<f64> for Signal {
    fn from(value: f64) -> Self {
        Self::constant(value)
    }
}

impl ops::Add for Signal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl ops::Sub for Signal {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl ops::Mul<f64> for Signal {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.value, self.slope)
    }
}

impl FromStr for Signal {
    type Err = ParseSignalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut numbers = text.split_whitespace().map(str::parse);
        match (numbers.next(), numbers.next().unwrap_or(Ok(0.0)), numbers.next()) {
            (Some(Ok(value)), Ok(slope), None) => Self { value, slope }.finite(),
            _ => None,
        }
        .ok_or(ParseSignalError)
    }
}

/// The text was no [`Signal`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseSignalError;

impl fmt::Display for ParseSignalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected a finite value, or a value and a slope with a space between them")
    }
}

impl core::error::Error for ParseSignalError {}

/// The time advance nearest to `seconds`. What lies beyond the clock's range never comes.
pub(super) fn span_of(seconds: f64) -> Span {
    if seconds < 9e9 { Span::from_secs_f64(seconds.max(0.0)) } else { Span::INFINITY }
}
