use devs_core::Span;
use serde::{Deserialize, Serialize};

mod sealed {
    pub trait Sealed {}
}

/// What a measure can record: any number, a `bool` as 0 or 1, or a [`Span`] in seconds.
pub trait Sample: sealed::Sealed {
    /// The value as a measure keeps it.
    fn to_f64(self) -> f64;
}

macro_rules! samples {
    ($value:ident: $($($type:ty)* => $as_f64:expr;)*) => {$($(
        impl sealed::Sealed for $type {}
        impl Sample for $type {
            fn to_f64(self) -> f64 {
                let $value = self;
                $as_f64
            }
        }
    )*)*};
}

samples! { value:
    f64 => value;
    f32 u8 u16 u32 u64 usize i8 i16 i32 i64 isize => value as f64;
    bool => f64::from(value);
    Span => if value == Span::INFINITY { f64::INFINITY } else { value.as_secs_f64() };
}

/// One NaN or infinity would silently spoil every figure, so it is refused where it arises.
#[track_caller]
pub(super) fn finite(sample: impl Sample) -> f64 {
    let value = sample.to_f64();
    assert!(value.is_finite(), "a measure cannot record {value}");
    value
}

/// The mean, spread and range of a series of samples, such as waiting times.
///
/// ```
/// let mut tally = devs_lab::measure::Tally::new();
/// assert_eq!(tally.mean(), None);
/// for sample in [2, 4, 6] {
///     tally.record(sample);
/// }
/// assert_eq!((tally.mean(), tally.variance()), (Some(4.0), Some(4.0)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    count: u64,
    mean: f64,
    /// Squared distances from the mean (Welford), which do not cancel as a sum of squares does.
    squares: f64,
    min: f64,
    max: f64,
}

impl Tally {
    /// A tally with no samples.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a sample.
    ///
    /// # Panics
    ///
    /// If it is NaN or infinite.
    #[track_caller]
    pub fn record(&mut self, sample: impl Sample) {
        let value = finite(sample);
        self.merge(&Self { count: 1, mean: value, squares: 0.0, min: value, max: value });
    }

    /// The number of samples.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, if there are samples.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample variance, if there are at least two samples.
    pub fn variance(&self) -> Option<f64> {
        (self.count > 1).then(|| self.squares / (self.count - 1) as f64)
    }

    /// The smallest sample.
    pub fn min(&self) -> Option<f64> {
        (self.count > 0).then_some(self.min)
    }

    /// The largest sample.
    pub fn max(&self) -> Option<f64> {
        (self.count > 0).then_some(self.max)
    }

    pub(super) fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            self.clone_from(other);
        } else if other.count > 0 {
            let share = other.count as f64 / (self.count + other.count) as f64;
            let gap = other.mean - self.mean;
            self.mean += gap * share;
            self.squares += other.squares + gap * gap * self.count as f64 * share;
            self.count += other.count;
            self.min = self.min.min(other.min);
            self.max = self.max.max(other.max);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(samples: &[f64]) -> Tally {
        let mut tally = Tally::new();
        samples.iter().for_each(|&sample| tally.record(sample));
        tally
    }

    #[test]
    fn too_few_samples_give_no_figure() {
        let (none, one) = (tally(&[]), tally(&[-3.0]));
        assert_eq!([none.mean(), none.min(), none.max(), none.variance()], [None; 4]);
        assert_eq!([one.mean(), one.min(), one.max()], [Some(-3.0); 3]);
        assert_eq!(one.variance(), None);
    }

    #[test]
    fn a_large_offset_does_not_cancel_the_variance() {
        let tally = tally(&[4.0, 7.0, 13.0, 16.0].map(|sample| sample + 1e12));
        assert!((tally.variance().unwrap() - 30.0).abs() < 1e-3);
    }

    #[test]
    fn merging_equals_recording_everything() {
        let mut merged = tally(&[2.0, 4.0, 4.0]);
        merged.merge(&tally(&[]));
        merged.merge(&tally(&[4.0, 5.0, 5.0, 7.0, 9.0]));
        assert!((merged.mean().unwrap() - 5.0).abs() < 1e-12);
        assert!((merged.variance().unwrap() - 32.0 / 7.0).abs() < 1e-12);
        assert_eq!((merged.count(), merged.min(), merged.max()), (8, Some(2.0), Some(9.0)));
    }

    #[test]
    #[should_panic(expected = "cannot record NaN")]
    fn nan_is_refused() {
        tally(&[f64::NAN]);
    }
}
