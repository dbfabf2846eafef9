use devs_core::Time;
use serde::{Deserialize, Serialize};

use super::tally::{Sample, finite};

/// A time-weighted value, such as the length of a queue.
///
/// A value counts for as long as it holds. Of several changes in one instant only the last holds
/// for any time, so the others affect neither the mean nor the range.
///
/// ```
/// use devs_core::Time;
///
/// let mut stock = devs_lab::measure::Level::new();
/// stock.set(Time::from_secs(2), 10);
/// stock.set(Time::from_secs(6), 5);
/// // 2 s at 0, 4 s at 10, and 4 s at 5 in the interval that is still open.
/// assert_eq!(stock.mean(Time::from_secs(10)), Some(6.0));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Level {
    value: f64,
    /// Infinite while the component is parked, so that no time counts.
    since: Time,
    /// The closed intervals: their length in seconds, their mean and their range.
    seconds: f64,
    mean: f64,
    range: Option<(f64, f64)>,
}

impl Default for Level {
    fn default() -> Self {
        Self::new()
    }
}

impl Level {
    /// A level that is zero at first. A [`Collector`](super::Collector) measures it from the start
    /// of its component; without one it counts from the start of the run.
    pub fn new() -> Self {
        Self::starting_at(Time::ZERO, 0.0)
    }

    /// A level that is measured from `now` on.
    #[track_caller]
    pub fn starting_at(now: Time, value: impl Sample) -> Self {
        Self { value: finite(value), since: now, seconds: 0.0, mean: 0.0, range: None }
    }

    /// Changes the value at `now`.
    ///
    /// # Panics
    ///
    /// If the value is NaN or infinite, or `now` is before the last change.
    #[track_caller]
    pub fn set(&mut self, now: Time, value: impl Sample) {
        let value = finite(value);
        let is_paused = self.since == Time::INFINITY;
        assert!(
            now >= self.since || is_paused,
            "a level was set at {now}, after a change at {}",
            self.since
        );
        // Leaving the interval open keeps the sums independent of how often a model reports.
        if value != self.value {
            self.close(now);
            self.value = value;
        }
    }

    /// Raises the value at `now`, or lowers it by a negative `change`. Panics as [`set`](Self::set).
    #[track_caller]
    pub fn add(&mut self, now: Time, change: impl Sample) {
        self.set(now, self.value + change.to_f64());
    }

    /// The current value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The mean over time up to `now`, if any time has passed.
    pub fn mean(&self, now: Time) -> Option<f64> {
        let closed = self.closed(now);
        closed.range.map(|_| closed.mean)
    }

    /// The lowest value that held for any time up to `now`.
    pub fn min(&self, now: Time) -> Option<f64> {
        self.closed(now).range.map(|(min, _)| min)
    }

    /// The highest value that held for any time up to `now`.
    pub fn max(&self, now: Time) -> Option<f64> {
        self.closed(now).range.map(|(_, max)| max)
    }

    pub(super) fn closed(&self, now: Time) -> Self {
        let mut closed = self.clone();
        closed.close(now);
        closed
    }

    fn close(&mut self, now: Time) {
        if now > self.since {
            let value = self.value;
            self.absorb((now - self.since).as_secs_f64(), value, (value, value));
            self.since = now;
        }
    }

    /// Adds the closed intervals of `other`, so the mean is over the time of both.
    pub(super) fn merge(&mut self, other: &Self) {
        self.since = self.since.max(other.since);
        if let Some(range) = other.range {
            self.absorb(other.seconds, other.mean, range);
        }
    }

    fn absorb(&mut self, seconds: f64, mean: f64, (min, max): (f64, f64)) {
        self.seconds += seconds;
        self.mean += (mean - self.mean) * (seconds / self.seconds);
        let (low, high) = self.range.unwrap_or((min, max));
        self.range = Some((low.min(min), high.max(max)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn at(seconds: u64) -> Time {
        Time::from_secs(seconds)
    }

    #[test]
    fn no_time_gives_no_figure() {
        let level = Level::starting_at(at(5), 3);
        assert_eq!([level.mean(at(5)), level.min(at(5)), level.max(at(5))], [None; 3]);
        assert_eq!(level.mean(at(6)), Some(3.0));
    }

    #[test]
    fn only_the_last_change_of_an_instant_counts() {
        let mut level = Level::starting_at(at(0), 1);
        for value in [100, -100, 3] {
            level.set(at(4), value);
        }
        level.set(at(8), 50);
        let end = at(8);
        assert_eq!([level.mean(end), level.min(end), level.max(end)], [2.0, 1.0, 3.0].map(Some));
    }

    #[test]
    fn merged_levels_are_weighted_by_their_time() {
        let mut merged = Level::starting_at(at(0), 1).closed(at(3));
        merged.merge(&Level::starting_at(at(9), 5).closed(at(10)));
        assert_eq!(merged.mean(at(10)), Some(2.0));
    }

    #[test]
    #[should_panic(expected = "after a change at")]
    fn time_cannot_go_back() {
        Level::starting_at(at(5), 0).set(at(4), 1);
    }
}
