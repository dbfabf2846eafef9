//! Measures, sweeps and grids: their HTML, and the data from which the page draws their plots.

use devs_core::Span;
use serde_json::{Value, json};

use super::figures::{Figure, Sweep};
use super::{Film, grouped};
use crate::markup::{Escaped, put};

/// The most rows of one table, and the most plots of one section.
pub const MAX_ROWS: usize = 4000;
pub const MAX_PLOTS: usize = 150;

/// A table with a column for each parameter, and a row for each measure and setting.
pub fn measures(parameters: &[String], rows: &[(&[String], &Figure)]) -> String {
    let rows = &rows[..rows.len().min(MAX_ROWS)];
    let intervals = rows.iter().any(|(_, measure)| measure.interval.is_some());
    let details =
        distinct(rows.iter().flat_map(|(_, m)| &m.details).map(|(name, _)| name.as_str()));
    let figures: &[&str] = if intervals { &["mean", "low", "high"] } else { &["value"] };

    let mut out = String::from(r#"<div class="scroll"><table><thead><tr><th>measure</th>"#);
    for name in parameters.iter().map(String::as_str).chain(figures.iter().chain(&details).copied())
    {
        put!(out, r#"<th class="number">{}</th>"#, Escaped(name));
    }
    out += "</tr></thead><tbody>\n";
    for (values, measure) in rows {
        put!(out, "<tr><td>{}</td>", Escaped(&measure.name));
        for value in *values {
            put!(out, r#"<td class="number">{}</td>"#, Escaped(value));
        }
        let (low, high) = measure.interval.unzip();
        let detail = |&name: &&str| measure.details.iter().find(|d| d.0 == name).map(|d| d.1);
        let main = [Some(measure.value), low, high].into_iter().take(figures.len());
        for value in main.chain(details.iter().map(detail)) {
            put!(out, r#"<td class="number">{}</td>"#, value.map(figure).unwrap_or_default());
        }
        out += "</tr>\n";
    }
    out + "</tbody></table></div>"
}

/// Six significant digits, but every digit before the point.
fn figure(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    match value.abs() {
        size if size.is_nan() => "–".into(),
        1e6..1e15 => format!("{value:.0}"),
        0.0 | 1e-4..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

fn distinct<T: Copy + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|&item| seen.insert(item)).collect()
}

pub fn histograms(measures: &[Figure]) -> Vec<Value> {
    let with_bins =
        measures.iter().filter(|measure| measure.histogram.iter().any(|bin| bin.2 > 0.0));
    with_bins.map(|measure| json!({ "name": measure.name, "bins": measure.histogram })).collect()
}

/// Where settings lie on an axis, if all are numbers or times.
fn places(settings: &[&str]) -> Option<Vec<f64>> {
    let place = |text: &str| {
        let time = || text.parse().ok().filter(|span: &Span| span.is_finite());
        let number = text.parse().ok().or_else(|| time().map(Span::as_secs_f64));
        number.filter(|number| number.is_finite())
    };
    settings.iter().map(|text| place(text.trim())).collect()
}

impl Sweep {
    pub(super) fn measure_names(&self) -> Vec<&str> {
        distinct(self.points.iter().flat_map(|point| &point.measures).map(|m| m.name.as_str()))
    }

    /// Grouped by measure, so that the settings to compare stand together.
    pub(super) fn rows(&self) -> Vec<(&[String], &Figure)> {
        let order: std::collections::HashMap<_, _> =
            self.measure_names().into_iter().zip(0..).collect();
        let mut rows: Vec<_> = (self.points.iter())
            .flat_map(|point| point.measures.iter().map(|measure| (&point.values[..], measure)))
            .collect();
        rows.sort_by_key(|(_, measure)| order[measure.name.as_str()]);
        rows
    }

    pub(super) fn to_json(&self) -> Value {
        fn split(values: &[String]) -> (&str, &[String]) {
            values.split_first().map_or(("", &[]), |(first, rest)| (first, rest))
        }
        let (axis, others) = split(&self.parameters);
        let settings = distinct(self.points.iter().map(|point| split(&point.values).0));
        let lines = distinct(self.points.iter().map(|point| split(&point.values).1));
        let rows = self.rows();
        let plots = rows.chunk_by(|a, b| a.1.name == b.1.name).take(MAX_PLOTS).map(|rows| {
            let line = |&line: &&[String]| {
                let points = rows.iter().filter(|(values, _)| split(values).1 == line);
                let point = |(values, measure): &(&[String], &Figure)| {
                    let setting = settings.iter().position(|&setting| setting == split(values).0);
                    let (low, high) = measure.interval.unzip();
                    json!([setting, measure.value, low, high])
                };
                points.map(point).collect::<Vec<_>>()
            };
            json!({ "name": rows[0].1.name, "lines": lines.iter().map(line).collect::<Vec<_>>() })
        });
        let name = |values: &&[String]| {
            let pairs = others.iter().zip(*values).map(|(name, value)| format!("{name} = {value}"));
            pairs.collect::<Vec<_>>().join(", ")
        };
        json!({
            "axis": axis,
            "settings": settings,
            "places": places(&settings),
            "lines": lines.iter().map(name).collect::<Vec<_>>(),
            "plots": plots.collect::<Vec<_>>(),
        })
    }
}

impl Film {
    pub(super) fn to_json(&self) -> Value {
        let class =
            |(name, [r, g, b]): &(String, [u8; 3])| json!([name, format!("rgb({r},{g},{b})")]);
        let frames = self.frames.iter().map(
            |frame| json!({ "at": frame.seconds, "counts": frame.counts, "image": frame.image }),
        );
        json!({
            "title": self.title,
            "classes": self.classes.iter().map(class).collect::<Vec<_>>(),
            "frames": frames.collect::<Vec<_>>(),
        })
    }

    pub(super) fn thinned(&self) -> Vec<String> {
        let (title, scale, mut notes) = (&self.title, self.cells_per_pixel(), vec![]);
        if scale > 1 {
            notes.push(format!(
                "{title}: a pixel shows one cell of {scale} × {scale}; the counts cover all cells."
            ));
        }
        if self.frames.len() < self.offered {
            let (kept, taken) = (self.frames.len(), grouped(self.offered as u64));
            notes.push(format!("{title}: {kept} of {taken} pictures are kept."));
        }
        notes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_and_counts_are_exact() {
        let values = [0.0, 1.0 / 3.0, -12_345_678.0, 2.5e-9, 1e300, f64::NAN, f64::INFINITY];
        assert_eq!(
            values.map(figure),
            ["0", "0.333333", "-12345678", "2.5e-9", "1e300", "–", "inf"]
        );
    }

    #[test]
    fn numbers_and_times_lie_on_a_scale_and_other_settings_do_not() {
        assert_eq!(places(&["-1", "2.5"]), Some(vec![-1.0, 2.5]));
        assert_eq!(places(&["90", "20m", "1h"]), Some(vec![90.0, 1200.0, 3600.0]));
        for odd in ["fifo", "inf", "NaN", ""] {
            assert_eq!(places(&["1", odd]), None, "{odd}");
        }
    }

    #[test]
    fn a_second_parameter_makes_lines() {
        let mut sweep = Sweep::new(["servers", "order"]);
        sweep.add(["1", "fifo"], [Figure::new("wait", 4.0).interval(3.0, 5.0)]);
        sweep.add(["1", "lifo"], []);
        sweep.add(["2", "lifo"], [Figure::new("wait", 1.0)]);
        let json = sweep.to_json();
        assert_eq!(json["lines"], json!(["order = fifo", "order = lifo"]));
        assert_eq!(
            json["plots"][0]["lines"],
            json!([[[0, 4.0, 3.0, 5.0]], [[1, 1.0, null, null]]])
        );
    }
}
