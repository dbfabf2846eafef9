use std::any::Any;
use std::collections::BTreeMap;

use devs_core::Time;
use serde::{Deserialize, Serialize};

use super::{Count, Histogram, Level, Quantiles, Tally};

/// A measure of any kind, as it stood when it was collected.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Measure {
    Count(Count),
    Tally(Tally),
    /// A [`Level`], with its last interval closed. Ask it for its figures at [`Time::ZERO`].
    Level(Level),
    Quantiles(Box<Quantiles>),
    Histogram(Histogram),
}

fn find<T: Any>(field: &mut dyn Any) -> Option<&mut T> {
    if field.is::<T>() { field.downcast_mut() } else { field.downcast_mut::<Option<T>>()?.as_mut() }
}

impl Measure {
    /// Copies an exposed field, if it is a measure.
    pub(super) fn copy(field: &mut dyn Any, now: Time) -> Option<Self> {
        if let Some(count) = find::<Count>(field) {
            Some(Self::Count(*count))
        } else if let Some(tally) = find::<Tally>(field) {
            Some(Self::Tally(tally.clone()))
        } else if let Some(level) = find::<Level>(field) {
            Some(Self::Level(level.closed(now)))
        } else if let Some(quantiles) = find::<Quantiles>(field) {
            Some(Self::Quantiles(Box::new(quantiles.clone())))
        } else {
            find::<Histogram>(field).map(|histogram| Self::Histogram(histogram.clone()))
        }
    }

    /// Makes an exposed field, if it is a measure, forget all that came before `now`.
    pub(super) fn restart(field: &mut dyn Any, now: Time) {
        if let Some(count) = find::<Count>(field) {
            *count = Count::new();
        } else if let Some(tally) = find::<Tally>(field) {
            *tally = Tally::new();
        } else if let Some(level) = find::<Level>(field) {
            *level = Level::starting_at(now, level.value());
        } else if let Some(quantiles) = find::<Quantiles>(field) {
            *quantiles = Quantiles::reporting(quantiles.reported().iter().copied());
        } else if let Some(histogram) = find::<Histogram>(field) {
            histogram.clear();
        }
    }

    /// Leaves the rows, without their figures.
    pub(super) fn clear(&mut self) {
        let measure: &mut dyn Any = match self {
            Self::Count(count) => count,
            Self::Tally(tally) => tally,
            Self::Level(level) => level,
            Self::Quantiles(quantiles) => &mut **quantiles,
            Self::Histogram(histogram) => histogram,
        };
        Self::restart(measure, Time::INFINITY);
    }

    /// Returns whether the two are alike, without which nothing is merged.
    fn merge(&mut self, other: &Self) -> bool {
        match (self, other) {
            (Self::Count(count), Self::Count(other)) => count.add(other.get()),
            (Self::Tally(tally), Self::Tally(other)) => tally.merge(other),
            (Self::Level(level), Self::Level(other)) => level.merge(other),
            (Self::Quantiles(quantiles), Self::Quantiles(other)) => quantiles.merge(other),
            (Self::Histogram(histogram), Self::Histogram(other)) => return histogram.merge(other),
            _ => return false,
        }
        true
    }

    pub(crate) fn read(&self, name: &str, readings: &mut Vec<Reading>) {
        let mut row = |suffix: &str, value: Option<f64>, is_count: bool| {
            readings.push(Reading { name: format!("{name}{suffix}"), value, is_count });
        };
        match self {
            Self::Count(count) => row("", Some(count.get() as f64), true),
            Self::Tally(tally) => {
                row("", tally.mean(), false);
                row(".max", tally.max(), false);
            }
            Self::Level(level) => {
                row("", level.mean(Time::ZERO), false);
                row(".max", level.max(Time::ZERO), false);
            }
            Self::Quantiles(quantiles) => {
                row("", quantiles.tally().mean(), false);
                for &fraction in quantiles.reported() {
                    let percent = tidy(fraction * 100.0);
                    row(&format!(".p{percent}"), quantiles.quantile(fraction), false);
                }
                row(".max", quantiles.tally().max(), false);
            }
            Self::Histogram(histogram) => {
                row("", histogram.tally().mean(), false);
                for (bin, count) in histogram.bins() {
                    let (low, high) = (tidy(bin.start), tidy(bin.end));
                    row(&format!("[{low}..{high}]"), Some(count as f64), true);
                }
            }
        }
    }
}

/// A number for a row's name, without the noise of binary fractions. An open end is empty.
fn tidy(number: f64) -> String {
    let rounded = format!("{number:.14e}").parse().unwrap_or(number);
    if number.is_finite() { rounded.to_string() } else { String::new() }
}

/// One figure of one run: a row of the table of measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    /// The component's path, the field, and perhaps a statistic: `triage.wait.p95`.
    pub name: String,
    /// `None` if the measure had no samples.
    pub value: Option<f64>,
    /// A count whose component never existed in a run is zero there, and not unknown.
    pub is_count: bool,
}

impl Reading {
    pub(crate) fn new(name: String, value: Option<f64>) -> Self {
        Self { name, value, is_count: false }
    }
}

/// All the measures of one run, by path. [`Collector`](super::Collector) makes them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measures {
    by_name: BTreeMap<String, Measure>,
}

impl Measures {
    /// The figure in the row of this name, such as `triage.wait` or `triage.wait.p95`. It is
    /// `None` if there is no such row, or the measure has no samples.
    pub fn value(&self, row: &str) -> Option<f64> {
        let mut readings = Vec::new();
        for (name, measure) in self.iter().filter(|(name, _)| row.starts_with(name)) {
            measure.read(name, &mut readings);
        }
        readings.into_iter().find(|reading| reading.name == row)?.value
    }

    /// Every measure with its name, in the order of the names.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &Measure)> {
        self.by_name.iter().map(|(name, measure)| (name.as_str(), measure))
    }

    /// The name and the figure of every row, in the order of the table.
    pub fn rows(&self) -> impl Iterator<Item = (String, Option<f64>)> + use<> {
        self.readings().into_iter().map(|reading| (reading.name, reading.value))
    }

    pub(crate) fn readings(&self) -> Vec<Reading> {
        let mut readings = Vec::new();
        self.iter().for_each(|(name, measure)| measure.read(name, &mut readings));
        readings
    }

    /// Merges `measure` into the one of that name. Components that share a path can be different
    /// models, so one that is unlike the first gets a number: `name#2`.
    pub(crate) fn add(&mut self, name: &str, measure: &Measure) {
        for variant in 1.. {
            let name = if variant == 1 { name.to_owned() } else { format!("{name}#{variant}") };
            let Some(earlier) = self.by_name.get_mut(&name) else {
                self.by_name.insert(name, measure.clone());
                return;
            };
            if earlier.merge(measure) {
                return;
            }
        }
    }
}
