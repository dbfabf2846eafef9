//! What happened over time, in bounded memory: neighbours merge when there are too many.

/// Something at one instant, which can swallow what follows it.
pub trait Entry {
    fn time(&self) -> u64;
    fn absorb(&mut self, later: &Self);
}

#[derive(Clone, Debug)]
pub struct Strip<E> {
    entries: Vec<E>,
    /// Entries merge if they fall in one stretch of this many nanoseconds; 0 merges none.
    resolution: u64,
}

impl<E> Default for Strip<E> {
    fn default() -> Self {
        Self { entries: vec![], resolution: 0 }
    }
}

impl<E: Entry> Strip<E> {
    pub const CAPACITY: usize = 4096;

    pub fn push(&mut self, entry: E) {
        match self.entries.last_mut() {
            Some(last) if same_stretch(last, &entry, self.resolution) => last.absorb(&entry),
            _ => {
                self.entries.push(entry);
                self.shrink_to(Self::CAPACITY);
            }
        }
    }

    pub fn shrink_to(&mut self, capacity: usize) {
        while self.entries.len() > capacity.max(2) {
            self.resolution = self.resolution.saturating_mul(2).max(1);
            self.entries.dedup_by(|later, earlier| {
                let merges = same_stretch(earlier, later, self.resolution);
                if merges {
                    earlier.absorb(later);
                }
                merges
            });
        }
    }

    pub fn entries(&self) -> &[E] {
        &self.entries
    }

    pub fn resolution(&self) -> u64 {
        self.resolution
    }
}

fn same_stretch(a: &impl Entry, b: &impl Entry, resolution: u64) -> bool {
    resolution > 0 && a.time() / resolution == b.time() / resolution
}

/// One or more transitions of a component.
#[derive(Clone, Copy, Debug)]
pub struct Activity {
    pub first: u64,
    pub last: u64,
    /// A bit for each kind of transition.
    pub kinds: u8,
    /// For how long between `first` and `last` an event was scheduled.
    pub busy: u64,
    /// Whether an event is scheduled after `last`.
    pub stays_busy: bool,
}

impl Activity {
    pub fn new(time: u64, kinds: u8, stays_busy: bool) -> Self {
        Self { first: time, last: time, kinds, busy: 0, stays_busy }
    }
}

impl Entry for Activity {
    fn time(&self) -> u64 {
        self.first
    }

    fn absorb(&mut self, later: &Self) {
        let between = if self.stays_busy { later.first.saturating_sub(self.last) } else { 0 };
        self.busy += between + later.busy;
        self.kinds |= later.kinds;
        (self.last, self.stays_busy) = (later.last, later.stays_busy);
    }
}

/// A change to a new value, which stands for `count` changes in all.
#[derive(Clone, Copy, Debug)]
pub struct Change<T> {
    pub time: u64,
    pub value: T,
    pub count: u64,
}

impl<T: Copy> Entry for Change<T> {
    fn time(&self) -> u64 {
        self.time
    }

    fn absorb(&mut self, later: &Self) {
        *self = Self { count: self.count + later.count, ..*later };
    }
}

/// The first, lowest, highest and last of some samples, which is all that a line plot shows of
/// them (Jugel et al., "M4: A Visualization-Oriented Time Series Data Aggregation").
#[derive(Clone, Debug)]
pub struct Samples(Vec<(u64, f64)>);

impl Samples {
    pub fn new(time: u64, value: f64) -> Self {
        Self(vec![(time, value)])
    }

    /// In the order in which they were taken.
    pub fn points(&self) -> &[(u64, f64)] {
        &self.0
    }
}

impl Entry for Samples {
    fn time(&self) -> u64 {
        self.0[0].0
    }

    fn absorb(&mut self, later: &Self) {
        let points = &mut self.0;
        points.extend_from_slice(&later.0);
        let (mut lowest, mut highest) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (index, &(_, value)) in points.iter().enumerate().filter(|(_, p)| p.1.is_finite()) {
            if value < lowest.0 {
                lowest = (value, index);
            }
            if value > highest.0 {
                highest = (value, index);
            }
        }
        let (kept, mut index) = ([0, lowest.1, highest.1, points.len() - 1], 0);
        points.retain(|_| {
            index += 1;
            kept.contains(&(index - 1))
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_spike_survives_among_many_samples() {
        let mut strip = Strip::default();
        for time in 0..100_000 {
            let value = if time == 54_321 { 99.0 } else { (time % 7) as f64 };
            strip.push(Samples::new(time, if time % 1000 == 0 { f64::NAN } else { value }));
        }
        strip.shrink_to(10);
        let points: Vec<_> = strip.entries().iter().flat_map(Samples::points).collect();
        assert!(points.len() <= 40 && points.is_sorted_by_key(|point| point.0));
        assert!(points.contains(&&(54_321, 99.0)));
        assert_eq!(points.last().unwrap().0, 99_999);
    }

    #[test]
    fn merging_keeps_the_busy_time() {
        let mut strip = Strip::default();
        for job in 0..50_000 {
            strip.push(Activity::new(job * 10, 2, true));
            strip.push(Activity::new(job * 10 + 3, 1, false));
        }
        let marks = strip.entries();
        assert!(marks.len() <= Strip::<Activity>::CAPACITY);
        let within: u64 = marks.iter().map(|mark| mark.busy).sum();
        let gaps = marks.windows(2).filter(|pair| pair[0].stays_busy);
        assert_eq!(within + gaps.map(|pair| pair[1].first - pair[0].last).sum::<u64>(), 150_000);
    }

    #[test]
    fn the_ends_of_the_clock_do_not_stop_it_from_shrinking() {
        let mut strip = Strip::default();
        for time in [0, 0, 1 << 62, 1 << 63, u64::MAX] {
            strip.push(Change { time, value: time, count: 1 });
        }
        strip.shrink_to(0);
        assert_eq!(strip.entries().iter().map(|change| change.count).sum::<u64>(), 5);
    }
}
