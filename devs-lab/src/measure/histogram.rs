use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::tally::{Sample, Tally, finite};

const MAX_BINS: usize = 100_000;

/// A [`Tally`] that also counts its samples in bins. Samples outside the bins are counted too.
///
/// ```
/// let mut sizes = devs_lab::measure::Histogram::new(0.0..10.0, 2);
/// [-1, 0, 5, 9, 10].into_iter().for_each(|size| sizes.record(size));
/// let counts: Vec<u64> = sizes.bins().map(|(_, count)| count).collect();
/// assert_eq!(counts, [1, 1, 2, 1]);
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histogram {
    tally: Tally,
    edges: Vec<f64>,
    /// One more than the edges: below the first, between each pair, and from the last on.
    counts: Vec<u64>,
}

impl Histogram {
    /// Splits `range` into `bins` of equal width.
    ///
    /// # Panics
    ///
    /// If the range is empty or not finite, or there are no bins or more than 100,000.
    #[track_caller]
    pub fn new(range: Range<impl Sample>, bins: usize) -> Self {
        assert!((1..=MAX_BINS).contains(&bins), "a histogram has 1 to {MAX_BINS} bins, not {bins}");
        let (low, high) = (range.start.to_f64(), range.end.to_f64());
        let edge = |i: usize| (low * (bins - i) as f64 + high * i as f64) / bins as f64;
        Self::with_edges([low].into_iter().chain((1..bins).map(edge)).chain([high]))
    }

    /// Makes one bin between each pair of `edges`.
    ///
    /// # Panics
    ///
    /// Unless there are edges, and they are finite and rise.
    #[track_caller]
    pub fn with_edges(edges: impl IntoIterator<Item = impl Sample>) -> Self {
        let edges: Vec<f64> = edges.into_iter().map(Sample::to_f64).collect();
        assert!(
            !edges.is_empty()
                && edges.iter().all(|edge| edge.is_finite())
                && edges.is_sorted_by(|a, b| a < b),
            "a histogram needs finite, rising edges, not {edges:?}"
        );
        Self { tally: Tally::new(), counts: vec![0; edges.len() + 1], edges }
    }

    /// Adds a sample. One on an edge belongs to the bin above it.
    ///
    /// # Panics
    ///
    /// If it is NaN or infinite.
    #[track_caller]
    pub fn record(&mut self, sample: impl Sample) {
        let value = finite(sample);
        self.tally.record(value);
        self.counts[self.edges.partition_point(|&edge| edge <= value)] += 1;
    }

    /// Each bin with its count. The first and the last reach to infinity.
    pub fn bins(&self) -> impl Iterator<Item = (Range<f64>, u64)> {
        let lows = [f64::NEG_INFINITY].into_iter().chain(self.edges.iter().copied());
        let highs = self.edges.iter().copied().chain([f64::INFINITY]);
        lows.zip(highs).map(|(low, high)| low..high).zip(self.counts.iter().copied())
    }

    /// The exact count, mean, spread and range.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    pub(super) fn clear(&mut self) {
        self.tally = Tally::new();
        self.counts.fill(0);
    }

    /// Returns whether the bins were the same, without which nothing is merged.
    pub(super) fn merge(&mut self, other: &Self) -> bool {
        if self.edges != other.edges {
            return false;
        }
        self.tally.merge(&other.tally);
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_on_an_edge_goes_into_the_bin_above() {
        let mut histogram = Histogram::new(0.0..1.0, 10);
        for edge in [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9] {
            histogram.record(edge);
        }
        let counts: Vec<u64> = histogram.bins().map(|(_, count)| count).collect();
        assert_eq!(counts, [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0]);
    }

    #[test]
    #[should_panic(expected = "rising edges")]
    fn an_empty_range_is_refused() {
        Histogram::new(1.0..1.0, 4);
    }
}
