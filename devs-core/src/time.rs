//! Instants and lengths of simulated time.

mod text;

use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, Sub, SubAssign};
use core::time::Duration;

pub use text::TimeError;

const NEVER: u64 = u64::MAX;
const SECOND: u64 = 1_000_000_000;

/// An instant: an exact count of nanoseconds since the start of the run, up to 584 years.
///
/// Arithmetic never wraps: a result below zero or past the end panics, in release builds too.
///
/// ```
/// # use devs_core::prelude::*;
/// let step = Span::from_secs_f64(0.1);
/// assert_eq!(Time::ZERO + step + step + step, Time::from_millis(300));
/// assert_eq!("00:00:01:500".parse(), Ok(Time::from_millis(1500)));
/// assert_eq!(Time::from_millis(1500).to_string(), "1.5s");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// A length of simulated time: an exact count of nanoseconds, or infinity.
///
/// Arithmetic never wraps: a result below zero or past 584 years panics, in release builds too.
///
/// ```
/// # use devs_core::prelude::*;
/// assert_eq!(Span::from_minutes(2) / 8, Span::from_secs(15));
/// assert_eq!(Span::INFINITY - Span::from_secs(3), Span::INFINITY);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span(u64);

#[cold]
#[track_caller]
const fn too_long() -> ! {
    panic!("a time or span is past the clock's end of 584 years")
}

#[cold]
#[track_caller]
fn no_difference(left: u64, right: u64) -> ! {
    let why = if left < right { "is below zero" } else { "has no value" };
    panic!("the subtraction {} - {} {why}", Span(left), Span(right))
}

#[inline]
#[track_caller]
const fn product(count: u64, unit: u64) -> u64 {
    match count.checked_mul(unit) {
        Some(nanos) if nanos != NEVER => nanos,
        _ => too_long(),
    }
}

#[inline]
#[track_caller]
fn sum(left: u64, right: u64) -> u64 {
    let nanos = left.saturating_add(right);
    if nanos == NEVER && left.max(right) != NEVER {
        too_long()
    }
    nanos
}

#[inline]
#[track_caller]
fn difference(left: u64, right: u64) -> u64 {
    if left < right || right == NEVER {
        no_difference(left, right)
    }
    if left == NEVER { NEVER } else { left - right }
}

#[inline]
fn rounded(secs: f64, nanos: f64) -> Result<u64, TimeError> {
    // From 2^52 on every f64 is whole, and adding a half would round to even.
    const WHOLE: f64 = (1u64 << 52) as f64;
    if (0.0..WHOLE).contains(&nanos) {
        Ok((nanos + 0.5) as i64 as u64)
    } else if (WHOLE..NEVER as f64).contains(&nanos) {
        Ok(nanos as u64)
    } else if secs == f64::INFINITY {
        Ok(NEVER)
    } else {
        Err(TimeError::of_float(secs))
    }
}

macro_rules! common {
    ($name:ident) => {
        impl $name {
            /// Zero nanoseconds.
            pub const ZERO: Self = Self(0);
            /// Greater than every other value: never.
            pub const INFINITY: Self = Self(NEVER);

            /// From nanoseconds; `u64::MAX` is [`INFINITY`](Self::INFINITY).
            #[inline]
            pub const fn from_nanos(nanos: u64) -> Self {
                Self(nanos)
            }

            units!(from_micros "microseconds" 1_000, from_millis "milliseconds" 1_000_000,
                from_secs "seconds" SECOND, from_minutes "minutes" 60 * SECOND,
                from_hours "hours" 3_600 * SECOND, from_days "days" 86_400 * SECOND);

            /// From seconds, rounded to the nearest nanosecond.
            ///
            /// # Panics
            /// If `secs` is NaN, negative, or finite and past 584 years.
            #[inline]
            #[track_caller]
            pub fn from_secs_f64(secs: f64) -> Self {
                match Self::try_from_secs_f64(secs) {
                    Ok(value) => value,
                    Err(error) => panic!("{error}"),
                }
            }

            /// From seconds, rounded to the nearest nanosecond.
            ///
            /// # Errors
            /// If `secs` is NaN, negative, or finite and past 584 years.
            #[inline]
            pub fn try_from_secs_f64(secs: f64) -> Result<Self, TimeError> {
                rounded(secs, secs * 1e9).map(Self)
            }

            /// In nanoseconds; `u64::MAX` for [`INFINITY`](Self::INFINITY).
            #[inline]
            pub const fn as_nanos(self) -> u64 {
                self.0
            }

            /// In seconds; `f64::INFINITY` for [`INFINITY`](Self::INFINITY).
            #[inline]
            pub const fn as_secs_f64(self) -> f64 {
                if self.is_finite() { self.0 as f64 / 1e9 } else { f64::INFINITY }
            }

            /// Whether this is not [`INFINITY`](Self::INFINITY).
            #[inline]
            pub const fn is_finite(self) -> bool {
                self.0 != NEVER
            }

            /// The sum, or `None` if it is finite and past 584 years.
            #[inline]
            pub const fn checked_add(self, span: Span) -> Option<Self> {
                let nanos = self.0.saturating_add(span.0);
                if nanos == NEVER && self.is_finite() && span.is_finite() { None } else { Some(Self(nanos)) }
            }

            /// The difference, or zero if `span` is the greater or infinite.
            #[inline]
            pub const fn saturating_sub(self, span: Span) -> Self {
                if !self.is_finite() && span.is_finite() { self } else { Self(self.0.saturating_sub(span.0)) }
            }
        }

        operator!($name, Add add AddAssign add_assign, Span, |a, b| sum(a.0, b.0));
        operator!($name, Sub sub SubAssign sub_assign, Span, |a, b| difference(a.0, b.0));
    };
}

macro_rules! units {
    ($($function:ident $unit:literal $nanos:expr),*) => {$(
        #[doc = concat!("From whole ", $unit, ".\n\n# Panics\nIf that is past 584 years.")]
        #[inline]
        #[track_caller]
        pub const fn $function(count: u64) -> Self {
            Self(product(count, $nanos))
        }
    )*};
}

macro_rules! operator {
    ($name:ident, $Op:ident $op:ident $Assign:ident $assign:ident, $Right:ty, |$a:ident, $b:ident| $nanos:expr) => {
        impl $Op<$Right> for $name {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $op(self, $b: $Right) -> Self {
                let $a = self;
                Self($nanos)
            }
        }

        impl $Assign<$Right> for $name {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, right: $Right) {
                *self = $Op::$op(*self, right);
            }
        }
    };
}

common!(Time);
common!(Span);
operator!(Span, Mul mul MulAssign mul_assign, u64, |a, b| a.times(b));
operator!(Span, Div div DivAssign div_assign, u64, |a, b| if a.is_finite() { a.0 / b } else { NEVER });

impl Time {
    /// Stands for every event that is scheduled past the clock's end.
    pub(crate) const OVERFLOW: Self = Self(NEVER - 1);

    /// When an event that is `span` ahead falls due.
    #[inline]
    pub(crate) fn schedule(self, span: Span) -> Self {
        // A branch, since it mostly folds into the model's own choice between waiting and resting.
        if !span.is_finite() {
            Self::INFINITY
        } else if span.0 <= Self::OVERFLOW.0 - self.0 {
            Self(self.0 + span.0)
        } else {
            core::hint::cold_path();
            Self::OVERFLOW
        }
    }
}

impl Span {
    /// The sum, or infinity if that is past the clock's end.
    pub(crate) const fn saturating_add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    /// Scaled by `factor`, rounded to the nearest nanosecond.
    ///
    /// # Panics
    /// If the result is NaN, negative, or finite and past 584 years.
    #[must_use]
    #[track_caller]
    pub fn mul_f64(self, factor: f64) -> Self {
        let nanos = if self.is_finite() { self.0 as f64 } else { f64::INFINITY };
        match rounded(self.as_secs_f64() * factor, nanos * factor) {
            Ok(nanos) => Self(nanos),
            Err(error) => panic!("{error}"),
        }
    }

    #[inline]
    #[track_caller]
    fn times(self, count: u64) -> u64 {
        if self.is_finite() {
            return product(count, self.0);
        }
        assert!(count > 0, "an infinite span times zero has no value");
        NEVER
    }
}

impl Sub for Time {
    type Output = Span;

    #[inline]
    #[track_caller]
    fn sub(self, earlier: Self) -> Span {
        Span(difference(self.0, earlier.0))
    }
}

impl Mul<Span> for u64 {
    type Output = Span;

    #[inline]
    #[track_caller]
    fn mul(self, span: Span) -> Span {
        span * self
    }
}

impl Div for Span {
    type Output = f64;

    /// The ratio of two lengths.
    fn div(self, other: Self) -> f64 {
        self.as_secs_f64() / other.as_secs_f64()
    }
}

impl Rem for Span {
    type Output = Self;

    #[track_caller]
    fn rem(self, period: Self) -> Self {
        assert!(self.is_finite(), "an infinite span has no remainder");
        Self(self.0 % period.0)
    }
}

impl Sum for Span {
    fn sum<I: Iterator<Item = Self>>(spans: I) -> Self {
        spans.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Span {
    fn sum<I: Iterator<Item = &'a Self>>(spans: I) -> Self {
        spans.copied().sum()
    }
}

impl TryFrom<Duration> for Span {
    type Error = TimeError;

    fn try_from(duration: Duration) -> Result<Self, TimeError> {
        match u64::try_from(duration.as_nanos()) {
            Ok(nanos) if nanos != NEVER => Ok(Self(nanos)),
            _ if duration == Duration::MAX => Ok(Self::INFINITY),
            _ => Err(TimeError::of_float(duration.as_secs_f64())),
        }
    }
}

impl From<Span> for Duration {
    /// An infinite span becomes [`Duration::MAX`].
    fn from(span: Span) -> Self {
        if span.is_finite() { Self::from_nanos(span.0) } else { Self::MAX }
    }
}
