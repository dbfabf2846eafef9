use std::fmt;

use serde::{Deserialize, Serialize};
use sketches_ddsketch::{Config, DDSketch};

use super::tally::{Sample, Tally, finite};

const RELATIVE_ERROR: f64 = 0.005;
/// With that error, enough to cover 35 powers of ten in at most 64 KiB a sign.
const MAX_BINS: u32 = 8192;
/// Below the clock's resolution, so that no span is mistaken for zero.
const SMALLEST: f64 = 1e-12;

/// A [`Tally`] that also knows its median and other quantiles, each to within 0.5%.
///
/// ```
/// let mut wait = devs_lab::measure::Quantiles::reporting([0.9]);
/// (0..=1000).for_each(|sample| wait.record(sample));
/// assert!((wait.quantile(0.9).unwrap() - 900.0).abs() <= 4.5);
/// ```
#[derive(Clone, Serialize, Deserialize)]
pub struct Quantiles {
    tally: Tally,
    sketch: DDSketch,
    reported: Vec<f64>,
}

impl Default for Quantiles {
    fn default() -> Self {
        Self::new()
    }
}

impl Quantiles {
    /// Quantiles whose rows in a table are the median and the 95th percentile.
    pub fn new() -> Self {
        Self::reporting([0.5, 0.95])
    }

    /// Quantiles with a row in tables for each of `fractions`.
    ///
    /// # Panics
    ///
    /// If a fraction is not between 0 and 1.
    #[track_caller]
    pub fn reporting(fractions: impl IntoIterator<Item = f64>) -> Self {
        let reported: Vec<f64> = fractions.into_iter().collect();
        for &fraction in &reported {
            check(fraction);
        }
        let sketch = DDSketch::new(Config::new(RELATIVE_ERROR, MAX_BINS, SMALLEST));
        Self { tally: Tally::new(), sketch, reported }
    }

    /// Adds a sample.
    ///
    /// # Panics
    ///
    /// If it is NaN or infinite.
    #[track_caller]
    pub fn record(&mut self, sample: impl Sample) {
        let value = finite(sample);
        self.tally.record(value);
        self.sketch.add(value);
    }

    /// The value that this `fraction` of the samples do not exceed, if there are samples.
    ///
    /// # Panics
    ///
    /// If `fraction` is not between 0 and 1.
    #[track_caller]
    pub fn quantile(&self, fraction: f64) -> Option<f64> {
        check(fraction);
        // The sketch rounds ranks down, which would make the 95th percentile of two samples the
        // smaller one. Aim at the middle of the nearest rank instead.
        let count = self.tally.count() as f64;
        let rank = (fraction * count * (1.0 - f64::EPSILON)).ceil();
        let (min, max) = (self.tally.min()?, self.tally.max()?);
        if rank <= 1.0 {
            Some(min)
        } else if rank >= count {
            Some(max)
        } else {
            let estimate = self.sketch.quantile((rank - 0.5) / (count - 1.0)).ok()??;
            Some(estimate.clamp(min, max))
        }
    }

    /// The exact count, mean, spread and range.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    pub(super) fn reported(&self) -> &[f64] {
        &self.reported
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
        self.sketch.merge(&other.sketch).expect("all sketches have one configuration");
    }
}

#[track_caller]
fn check(fraction: f64) {
    assert!((0.0..=1.0).contains(&fraction), "a quantile is between 0 and 1, not {fraction}");
}

impl fmt::Debug for Quantiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Quantiles")
            .field("tally", &self.tally)
            .field("median", &self.quantile(0.5))
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(samples: impl IntoIterator<Item = f64>) -> Quantiles {
        let mut quantiles = Quantiles::new();
        samples.into_iter().for_each(|sample| quantiles.record(sample));
        quantiles
    }

    #[test]
    fn few_or_equal_samples_are_exact() {
        assert_eq!(of([]).quantile(0.5), None);
        assert_eq!(of([7.0; 9]).quantile(0.5), Some(7.0));
        assert_eq!(of([1.0, 100.0]).quantile(0.95), Some(100.0));
        assert_eq!(of([-5.0, 0.0, 0.0, 9.0]).quantile(0.5), Some(0.0));
    }

    #[test]
    fn every_percentile_is_within_half_a_percent_of_the_sorted_sample() {
        let sorted: Vec<f64> = (-300..700).map(|n| f64::from(n).powi(5) * 1e-6).collect();
        let quantiles = of(sorted.iter().rev().copied());
        for percent in 1..=100 {
            let exact = sorted[percent * 10 - 1];
            let estimate = quantiles.quantile(percent as f64 / 100.0).unwrap();
            assert!((estimate - exact).abs() <= 0.00501 * exact.abs(), "{percent}: {estimate}");
        }
    }

    #[test]
    fn memory_is_bounded() {
        let quantiles = of((-300..300).map(|power| 10f64.powi(power)));
        assert!(quantiles.sketch.length() <= MAX_BINS as usize);
    }
}
