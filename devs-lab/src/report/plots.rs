//! Numbers over time: continuous state, numeric ports and the sizes of pools.

use devs_core::Span;
use serde_json::{Value, json};

use super::lanes::Lanes;
use super::seconds;
use super::source::Source;
use super::strip::{Samples, Strip};

/// The curves that are recorded, of each source.
const MAX_CURVES: usize = 64;
const MAX_PLOTS: usize = 32;

#[derive(Clone, Debug)]
pub struct Curve {
    pub source: Source,
    pub lane: usize,
    pub name: String,
    /// NaN marks where the curve breaks off.
    pub samples: Strip<Samples>,
}

impl Curve {
    fn points(&self) -> impl Iterator<Item = (u64, f64)> {
        self.samples.entries().iter().flat_map(Samples::points).copied()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Plots {
    pub curves: Vec<Curve>,
    /// Whether a curve was turned away.
    pub overflowed: bool,
}

impl Plots {
    pub fn add(&mut self, source: Source, lane: usize, name: &str) -> Option<usize> {
        if self.curves.iter().filter(|curve| curve.source == source).count() == MAX_CURVES {
            self.overflowed = true;
            return None;
        }
        self.curves.push(Curve { source, lane, name: name.into(), samples: Strip::default() });
        Some(self.curves.len() - 1)
    }

    pub fn sample(&mut self, curve: usize, time: u64, value: f64) {
        self.curves[curve].samples.push(Samples::new(time, value));
    }

    /// Curves share a plot if they belong to members of one collection, or to the variable
    /// components of one network, which hand a continuous state on from one to the next.
    pub fn to_json(&self, lanes: &Lanes, thinned: &mut Vec<String>) -> Vec<Value> {
        let mut groups: Vec<((Source, String), usize, Vec<&Curve>)> = vec![];
        for curve in &self.curves {
            let lane = &lanes.0[curve.lane];
            let owner = match lane.parent {
                Some(parent) if lane.variable && curve.source == Source::Continuous => parent,
                _ => curve.lane,
            };
            let path = without_indexes(&lanes.0[owner].path);
            let dot = if path.is_empty() || curve.name.is_empty() { "" } else { "." };
            let key = (curve.source, format!("{path}{dot}{}", curve.name));
            match groups.iter_mut().find(|group| group.0 == key) {
                Some(group) => group.2.push(curve),
                None => groups.push((key, owner, vec![curve])),
            }
        }
        // Neither the size of a fixed collection nor an inner port that never varies tells anything.
        groups.retain(|((source, _), _, curves)| {
            let mut values = curves.iter().flat_map(|curve| curve.points()).map(|point| point.1);
            let first = values.next();
            !matches!(source, Source::Size | Source::Output)
                || values.any(|value| Some(value) != first)
        });
        groups.sort_by_key(|((source, _), _, curves)| {
            // Ports come in their declared order, and not in that of their first messages.
            let (lane, name) = (curves[0].lane, &curves[0].name);
            let ports = lanes.0[lane]
                .info
                .into_iter()
                .flat_map(|info| info.inputs.iter().chain(info.outputs));
            (*source, lane, ports.map(|port| port.name).position(|port| port == name))
        });
        // A message that is passed up unchanged would be plotted once a level.
        let mut plotted = std::collections::HashSet::new();
        groups.retain(|((source, _), _, curves)| {
            let points = curves.iter().flat_map(|curve| curve.points());
            let points: Vec<_> = points.map(|(time, value)| (time, value.to_bits())).collect();
            plotted.insert(points) || *source != Source::Output
        });
        if groups.len() > MAX_PLOTS || self.overflowed {
            let shown = groups.len().min(MAX_PLOTS);
            thinned
                .push(format!("The model has more numbers to plot than the {shown} plots show."));
        }

        let plot = |((source, name), owner, curves): &((Source, String), usize, Vec<&Curve>)| {
            let (style, about) = match source {
                Source::Continuous => ("curve", "continuous state"),
                Source::Size => ("level", "members"),
                Source::RootInput => ("messages", "input"),
                Source::RootOutput | Source::Output => ("messages", "output"),
            };
            let curve = |curve: &&Curve| {
                let points: Vec<_> =
                    curve.points().map(|(time, value)| (seconds(time), value)).collect();
                json!({ "name": lanes.0[curve.lane].path, "points": points })
            };
            let one_owner =
                curves.iter().all(|c| c.lane == *owner || lanes.0[c.lane].parent == Some(*owner));
            let phases = if one_owner { Some(*owner) } else { lanes.0[*owner].parent };
            json!({
                "name": name,
                "style": style,
                "about": about,
                "phases": phases.and_then(|lane| lanes.phases_around(lane)),
                "curves": curves.iter().map(curve).collect::<Vec<_>>(),
            })
        };
        groups.iter().take(MAX_PLOTS).map(plot).collect()
    }
}

fn without_indexes(path: &str) -> String {
    path.split(['[', ']']).step_by(2).collect()
}

/// The number in a value's `Debug` form: `2.5`, `true`, `2.5s`, or a wrapped one such as `Celsius(2.5)`.
pub fn number_in(mut text: &str) -> Option<f64> {
    while let Some((wrapper, inner)) = text.strip_suffix(')').and_then(|text| text.split_once('('))
    {
        if !wrapper.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return None;
        }
        text = inner;
    }
    match text {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ if text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with('s') => {
            text.parse().ok().map(Span::as_secs_f64)
        }
        _ => text.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_counts_in_seconds() {
        assert_eq!(number_in(&format!("{:?}", Span::from_millis(250))), Some(0.25));
    }

    #[test]
    fn numbers_are_found_in_wrappers_but_not_in_strings() {
        let texts = [
            "-2.5e3",
            "true",
            "Some(Celsius(20.0))",
            "\"7\"",
            "\"(7)\"",
            "(1, 2)",
            "()",
            "Job { id: 1 }",
        ];
        assert_eq!(
            texts.map(number_in),
            [Some(-2500.0), Some(1.0), Some(20.0), None, None, None, None, None]
        );
    }
}
