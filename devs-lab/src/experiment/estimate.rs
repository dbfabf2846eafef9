use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::measure::Tally;

/// The mean of a figure over independent replications, and how far it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean of the replications' values.
    pub mean: f64,
    /// Half the width of the Student-t interval around the mean. One replication gives none.
    pub half_width: Option<f64>,
    /// How many replications gave a value.
    pub replications: usize,
}

impl Estimate {
    /// Estimates the mean of independent `samples`, if there are any.
    ///
    /// ```
    /// use devs_lab::experiment::Estimate;
    ///
    /// let estimate = Estimate::of([4.0, 5.0, 6.0], 0.95).unwrap();
    /// // The table of Student's t gives 4.303 for two degrees of freedom.
    /// assert!((estimate.half_width.unwrap() - 4.303 / 3f64.sqrt()).abs() < 1e-3);
    /// ```
    ///
    /// # Panics
    ///
    /// If a sample is not finite, or `confidence` is not strictly between 0 and 1.
    #[track_caller]
    pub fn of(samples: impl IntoIterator<Item = f64>, confidence: f64) -> Option<Self> {
        check_confidence(confidence);
        let mut tally = Tally::new();
        samples.into_iter().for_each(|sample| tally.record(sample));
        let count = tally.count() as f64;
        let half_width = tally.variance().map(|variance| {
            let t = StudentsT::new(0.0, 1.0, count - 1.0).expect("there are two samples or more");
            t.inverse_cdf(0.5 + confidence / 2.0) * (variance / count).sqrt()
        });
        Some(Self { mean: tally.mean()?, half_width, replications: tally.count() as usize })
    }

    /// The lower and the upper end of the interval.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.half_width.map(|half| (self.mean - half, self.mean + half))
    }

    /// Whether there is an interval and `value` lies in it.
    pub fn covers(&self, value: f64) -> bool {
        self.interval().is_some_and(|(low, high)| (low..=high).contains(&value))
    }
}

#[track_caller]
pub(super) fn check_confidence(level: f64) {
    assert!(level > 0.0 && level < 1.0, "a confidence level is between 0 and 1, not {level}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_table_of_students_t() {
        let table = [
            (2, 0.95, 12.706),
            (10, 0.90, 1.833),
            (30, 0.95, 2.045),
            (30, 0.99, 2.756),
            (1_000_000, 0.95, 1.960),
        ];
        for (count, confidence, t) in table {
            // An even number of samples at -1 and 1 has the standard error 1 / sqrt(count - 1).
            let samples = [-1.0, 1.0].into_iter().cycle().take(count);
            let half_width = Estimate::of(samples, confidence).unwrap().half_width.unwrap();
            let found = half_width * (count as f64 - 1.0).sqrt();
            assert!((found - t).abs() < 1e-3, "{count} samples at {confidence}: {found}");
        }
    }

    #[test]
    fn too_few_samples_give_no_interval() {
        assert_eq!(Estimate::of([], 0.95), None);
        assert_eq!(Estimate::of([3.0], 0.95).unwrap().interval(), None);
        assert_eq!(Estimate::of([0.1; 7], 0.95).unwrap().interval(), Some((0.1, 0.1)));
    }
}
