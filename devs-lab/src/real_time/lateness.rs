//! How far behind the wall clock the steps of a run began.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

/// The lateness of all instants of a run, in wall-clock time and bounded memory.
#[derive(Clone, Debug, Default)]
pub struct Lateness {
    /// Counts by nanoseconds, rounded down to eight significant bits.
    counts: BTreeMap<u64, u64>,
    max: Duration,
}

impl Lateness {
    pub(super) fn record(&mut self, late: Duration) {
        let nanos = u64::try_from(late.as_nanos()).unwrap_or(u64::MAX);
        let dropped = 56_u32.saturating_sub(nanos.leading_zeros());
        *self.counts.entry(nanos >> dropped << dropped).or_default() += 1;
        self.max = self.max.max(late);
    }

    /// How many instants were measured.
    pub fn count(&self) -> u64 {
        self.counts.values().sum()
    }

    /// The lateness that this fraction of the instants (0.5 for the median) did not exceed, within 1%.
    pub fn quantile(&self, fraction: f64) -> Duration {
        let mut left = (self.count() as f64 * fraction.min(1.0)).ceil() as u64;
        let reached = self.counts.iter().find(|(_, count)| {
            left = left.saturating_sub(**count);
            left == 0
        });
        reached.map_or(Duration::ZERO, |(nanos, _)| Duration::from_nanos(*nanos))
    }

    /// The greatest lateness.
    pub fn max(&self) -> Duration {
        self.max
    }
}

impl fmt::Display for Lateness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [median, most, max] = [self.quantile(0.5), self.quantile(0.99), self.max]
            .map(|late| late.as_secs_f64() * 1e3);
        let instants = crate::text::counted(self.count() as usize, "instant");
        write!(f, "median {median:.3} ms, 99% {most:.3} ms, max {max:.3} ms over {instants}")
    }
}
