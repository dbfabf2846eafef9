//! From the measures of a run, or the results of an experiment, to the figures of the page.

use super::Report;
use super::figures::{Figure, Sweep};
use crate::experiment::Results;
use crate::measure::{Measure, Measures, Reading};
use crate::text::decimal;

impl Report {
    /// Adds the measures of one run: a row for each, with its further figures and its histogram.
    pub fn add_measures(&mut self, measures: &Measures) {
        for (name, measure) in measures.iter() {
            let mut figures = Vec::new();
            measure.read("", &mut figures);
            let value = |figure: &Reading| figure.value.unwrap_or(f64::NAN);
            let mut row = Figure::new(name, value(&figures[0]));
            for figure in &figures {
                if let Some(statistic) = figure.name.strip_prefix('.') {
                    row = row.detail(statistic, value(figure));
                }
            }
            if let Measure::Histogram(histogram) = measure {
                let (min, max) = (histogram.tally().min(), histogram.tally().max());
                // The two open bins are drawn as far as their samples reach.
                let bins = histogram.bins().filter_map(|(bin, count)| {
                    let is_open = bin.start.is_infinite() || bin.end.is_infinite();
                    let low = if bin.start.is_finite() { bin.start } else { min? };
                    let high = if bin.end.is_finite() { bin.end } else { max? };
                    (count > 0 || !is_open).then_some((low, high, count as f64))
                });
                row = row.histogram(bins);
            }
            self.figures.push(row);
        }
    }

    pub(crate) fn add_reading(&mut self, Reading { name, value, .. }: Reading) {
        self.figures.push(Figure::new(name, value.unwrap_or(f64::NAN)));
    }

    /// Adds the table of an experiment, the plots of its sweep, and its failures.
    pub fn add_results(&mut self, results: &Results) {
        self.add_fact("confidence", format!("{}%", decimal(results.confidence() * 100.0)));
        results.problems().into_iter().for_each(|problem| self.add_problem(problem));
        let mut sweep = Sweep::new(results.parameters());
        for point in results.points() {
            let mut rows: Vec<_> = results.rows_at(point).collect();
            if !results.parameters().is_empty() {
                // A page has room for only so many plots, so means go before maxima and bins.
                let extends = |row: &str, at| point.has_row(&row[..at]);
                rows.sort_by_key(|row| {
                    row.rmatch_indices(['.', '[']).any(|(at, _)| extends(row, at))
                });
            }
            let measures = rows.into_iter().map(|row| {
                let estimate = point.estimate(row);
                let mean = estimate.map_or(f64::NAN, |estimate| estimate.mean);
                let interval = estimate.and_then(|estimate| estimate.interval());
                let (low, high) = interval.unwrap_or((f64::NAN, f64::NAN));
                Figure::new(row, mean).interval(low, high)
            });
            if results.parameters().is_empty() {
                self.figures.extend(measures);
            } else {
                sweep.add(point.settings(), measures);
            }
        }
        if !results.parameters().is_empty() {
            self.sweeps.push(sweep);
        }
    }
}
