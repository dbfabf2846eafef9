use std::collections::HashMap;
use std::io::{self, Write};

use super::{Estimate, Replication};
use crate::report::{self, Report};
use crate::text::csv_cell;

/// What an [`Experiment`](super::Experiment) found, at each of its points.
#[derive(Clone, Debug)]
pub struct Results {
    parameters: Vec<String>,
    rows: Vec<String>,
    points: Vec<Point>,
    failures: Vec<Replication>,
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

impl Point {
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
        for replication in replications {
            let Ok(readings) = &replication.outcome else {
                failures.push(replication);
                continue;
            };
            let point = &mut points[replication.point];
            let mut previous = None;
            for reading in readings {
                rows.place(&reading.name, previous, reading.is_count);
                previous = Some(reading.name.as_str());
                let values = point.values.entry(reading.name.clone()).or_default();
                values.resize(point.succeeded.len(), None);
                values.push(reading.value.filter(|value| value.is_finite()));
            }
            point.succeeded.push(replication.number);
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
    pub fn failures(&self) -> &[Replication] {
        &self.failures
    }

    fn rows_at<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = &'a String> {
        self.rows.iter().filter(|row| point.values.contains_key(*row))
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

    /// Adds the table, the plots of a sweep and the failures to a report.
    pub fn add_to(&self, report: &mut Report) {
        report.add_fact("confidence", format!("{}%", decimal(self.confidence * 100.0)));
        self.problems().into_iter().for_each(|problem| report.add_problem(problem));
        let mut sweep = report::Sweep::new(&self.parameters);
        for point in &self.points {
            let mut rows: Vec<_> = self.rows_at(point).collect();
            if !self.parameters.is_empty() {
                // A page has room for only so many plots, so means go before maxima and bins.
                let extends = |row: &str, at| point.values.contains_key(&row[..at]);
                rows.sort_by_key(|row| {
                    row.rmatch_indices(['.', '[']).any(|(at, _)| extends(row, at))
                });
            }
            let measures = rows.into_iter().map(|row| {
                let estimate = point.estimate(row);
                let mean = estimate.map_or(f64::NAN, |estimate| estimate.mean);
                let interval = estimate.and_then(|estimate| estimate.interval());
                let (low, high) = interval.unwrap_or((f64::NAN, f64::NAN));
                report::Measure::new(row, mean).interval(low, high)
            });
            if self.parameters.is_empty() {
                measures.for_each(|measure| report.add_measure(measure));
            } else {
                sweep.add(&point.settings, measures);
            }
        }
        if !self.parameters.is_empty() {
            report.add_sweep(sweep);
        }
    }

    /// A sentence for each failure, with the flags that repeat it.
    pub(crate) fn problems(&self) -> Vec<String> {
        let describe = |failure: &Replication| {
            let at = place(&self.parameters, &self.points[failure.point].settings);
            let (number, seed) = (failure.number, failure.seed);
            let cause = failure.outcome.as_ref().err().map_or("", String::as_str);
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

/// Nine significant digits: more than a simulation resolves, and no noise from binary fractions.
/// Whole digits are never rounded away, so counts stay exact.
pub(crate) fn decimal(number: f64) -> String {
    if number.abs() >= 1e9 {
        return number.round().to_string();
    }
    // Adding zero turns a negative zero into a plain one.
    (format!("{number:.8e}").parse().unwrap_or(number) + 0.0).to_string()
}
