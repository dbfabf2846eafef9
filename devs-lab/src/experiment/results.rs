use std::collections::HashMap;
use std::io::{self, Write};

use super::estimate::Estimate;
use super::replication::Replication;
use crate::text::{csv_cell, decimal};

/// What an [`Experiment`](super::Experiment) found, at each of its points.
#[derive(Clone, Debug)]
pub struct Results {
    parameters: Vec<String>,
    rows: Vec<String>,
    points: Vec<Point>,
    failures: Vec<Failure>,
    confidence: f64,
}

/// The results for one setting of the parameters.
#[derive(Clone, Debug)]
pub struct Point {
    settings: Vec<String>,
    confidence: f64,
    /// The number of each replication that succeeded, rising.
    succeeded: Vec<usize>,
    /// For each row, the value in each of those replications.
    values: HashMap<String, Vec<Option<f64>>>,
}

/// A replication that failed or panicked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its place among the [points](Results::points).
    pub point: usize,
    /// Its number at that point, from zero.
    pub number: usize,
    /// The seed with which a single run repeats it.
    pub seed: u64,
    /// The message of the error or the panic.
    pub cause: String,
}

impl Point {
    pub(crate) fn has_row(&self, row: &str) -> bool {
        self.values.contains_key(row)
    }

    /// The value of each swept parameter.
    pub fn settings(&self) -> &[String] {
        &self.settings
    }

    /// How many replications succeeded.
    pub fn replications(&self) -> usize {
        self.succeeded.len()
    }

    /// The estimate for a row such as `triage.wait`, if any replication gave a value.
    pub fn estimate(&self, row: &str) -> Option<Estimate> {
        Estimate::of(self.samples(row).map(|(_, value)| value), self.confidence)
    }

    /// The value of a row in each replication that has one, with that replication's number.
    pub fn samples(&self, row: &str) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        let values = self.values.get(row).map_or(&[][..], Vec::as_slice);
        self.succeeded.iter().zip(values).filter_map(|(&number, &value)| Some((number, value?)))
    }

    /// How much larger a row is here than at `other`.
    ///
    /// Replications are compared in pairs that share their random numbers, so this interval is
    /// often far narrower than the two points' own intervals suggest.
    pub fn difference(&self, other: &Self, row: &str) -> Option<Estimate> {
        let theirs: HashMap<usize, f64> = other.samples(row).collect();
        let pairs =
            self.samples(row).filter_map(|(number, ours)| Some(ours - theirs.get(&number)?));
        Estimate::of(pairs, self.confidence)
    }
}

impl Results {
    pub(super) fn new(
        parameters: Vec<String>,
        settings: Vec<Vec<String>>,
        confidence: f64,
        mut replications: Vec<Replication>,
    ) -> Self {
        // Sums of floating-point numbers depend on their order, and the output must not.
        replications.sort_by_key(|replication| (replication.point, replication.number));
        let mut points: Vec<Point> = settings
            .into_iter()
            .map(|settings| Point {
                settings,
                confidence,
                succeeded: vec![],
                values: HashMap::new(),
            })
            .collect();
        let mut failures = Vec::new();
        let mut rows = Rows::default();
        for Replication { point, number, seed, outcome } in replications {
            let readings = match outcome {
                Ok(readings) => readings,
                Err(cause) => {
                    failures.push(Failure { point, number, seed, cause });
                    continue;
                }
            };
            let point = &mut points[point];
            let mut previous = None;
            for reading in &readings {
                rows.place(&reading.name, previous, reading.is_count);
                previous = Some(reading.name.as_str());
                let values = point.values.entry(reading.name.clone()).or_default();
                values.resize(point.succeeded.len(), None);
                values.push(reading.value.filter(|value| value.is_finite()));
            }
            point.succeeded.push(number);
        }
        for point in &mut points {
            for (name, values) in &mut point.values {
                values.resize(point.succeeded.len(), None);
                if rows.is_count[name] {
                    values.iter_mut().for_each(|value| _ = value.get_or_insert(0.0));
                }
            }
        }
        Self { parameters, rows: rows.names, points, failures, confidence }
    }

    /// The names of the swept parameters.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The level of the intervals.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The results at each point, in the order of the sweep. Without a sweep there is one.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The estimate for a row at the first point, which is the only one if there is no sweep.
    pub fn estimate(&self, row: &str) -> Option<Estimate> {
        self.points.first()?.estimate(row)
    }

    /// The names of all rows.
    pub fn rows(&self) -> &[String] {
        &self.rows
    }

    /// The replications that failed or panicked. The estimates leave them out.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    pub(crate) fn rows_at<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = &'a String> {
        self.rows.iter().filter(|row| point.has_row(row))
    }

    /// Writes the table: a column for each swept parameter, then `measure,mean,low,high`. A figure
    /// that cannot be given is empty.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        let cells = |texts: &[String]| -> String {
            texts.iter().map(|text| format!("{},", csv_cell(text))).collect()
        };
        writeln!(out, "{}measure,mean,low,high", cells(&self.parameters))?;
        for point in &self.points {
            let settings = cells(&point.settings);
            for row in self.rows_at(point) {
                let estimate = point.estimate(row);
                let (low, high) = estimate.and_then(|estimate| estimate.interval()).unzip();
                let [mean, low, high] = [estimate.map(|estimate| estimate.mean), low, high]
                    .map(|figure| figure.map(decimal).unwrap_or_default());
                writeln!(out, "{settings}{},{mean},{low},{high}", csv_cell(row))?;
            }
        }
        out.flush()
    }

    /// A sentence for each failure, with the flags that repeat it.
    pub(crate) fn problems(&self) -> Vec<String> {
        let describe = |Failure { point, number, seed, cause }: &Failure| {
            let at = place(&self.parameters, &self.points[*point].settings);
            format!("replication {number}{at} failed; --seed {seed} repeats it: {cause}")
        };
        self.failures.iter().map(describe).collect()
    }

    /// The rows to which only some replications gave a value, so that their mean may be biased.
    pub(crate) fn partial_rows(&self) -> Vec<&str> {
        let is_partial = |point: &Point, row: &str| {
            (1..point.replications()).contains(&point.samples(row).count())
        };
        let rows = self.rows.iter().map(String::as_str);
        rows.filter(|row| self.points.iter().any(|point| is_partial(point, row))).collect()
    }
}

/// The rows of all replications, each after the row that it follows where it first appears.
#[derive(Default)]
struct Rows {
    names: Vec<String>,
    is_count: HashMap<String, bool>,
}

impl Rows {
    fn place(&mut self, name: &str, after: Option<&str>, is_count: bool) {
        if !self.is_count.contains_key(name) {
            let previous = self.names.iter().rposition(|row| Some(row.as_str()) == after);
            self.names.insert(previous.map_or(0, |at| at + 1), name.to_owned());
            self.is_count.insert(name.to_owned(), is_count);
        }
    }
}

/// Such as ` at servers=2 layout=shared`; empty without a sweep.
pub(crate) fn place(parameters: &[String], settings: &[String]) -> String {
    let pairs = parameters.iter().zip(settings).map(|(name, value)| format!(" {name}={value}"));
    if parameters.is_empty() { String::new() } else { format!(" at{}", pairs.collect::<String>()) }
}
