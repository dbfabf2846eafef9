//! Fits a recording into a page, and says what that left out.

use serde_json::{Value, json};

use super::Recording;
use crate::diagram::Diagram;
use crate::report::outputs::{Outputs, Row};
use crate::report::source::Source;
use crate::report::{grouped, seconds};
use crate::text::Seconds;

/// The entries of the whole timeline, and of all plots together, where each has up to four points.
const TIMELINE_ENTRIES: usize = 24_000;
const PLOT_ENTRIES: usize = 12_000;

#[derive(Clone, Debug)]
pub struct Published {
    /// For the page's scripts.
    pub data: Value,
    pub outputs: Outputs,
    pub facts: Vec<(String, String)>,
    pub thinned: Vec<String>,
}

impl Recording {
    pub fn publish(mut self) -> (Diagram, Published) {
        let (start, end) = (self.start.unwrap_or(0), self.end);
        let capacity = share(TIMELINE_ENTRIES, self.lanes.0.iter().flat_map(|lane| lane.entries()));
        self.lanes.0.iter_mut().for_each(|lane| lane.shrink_to(capacity));
        let capacity = share(
            PLOT_ENTRIES,
            self.plots.curves.iter().map(|curve| curve.samples.entries().len()),
        );
        self.plots.curves.iter_mut().for_each(|curve| curve.samples.shrink_to(capacity));
        let still_open = self.miss_unanswered_deadlines();

        let mut thinned = self.thinned();
        let data = json!({
            "start": seconds(start),
            "end": seconds(end),
            "lanes": self.lanes.0.iter().map(|lane| lane.to_json(start)).collect::<Vec<_>>(),
            "order": self.lanes.subtree(0),
            "plots": self.plots.to_json(&self.lanes, &mut thinned),
            "steps": self.moments.to_json(self.lanes.status()),
            "stepCount": self.moments.count(),
        });

        let mut facts = vec![
            ("time".into(), format!("{} to {} s", Seconds(start), Seconds(end))),
            ("steps".into(), grouped(self.moments.count())),
            ("events".into(), grouped(self.events)),
        ];
        if !self.deadlines.is_empty() {
            let [met, missed, open] =
                [self.outputs.met, self.outputs.missed, still_open].map(grouped);
            let open = if still_open > 0 { format!(", {open} not yet due") } else { String::new() };
            facts.push(("deadlines".into(), format!("{met} met, {missed} missed{open}")));
        }
        (self.diagram, Published { data, outputs: self.outputs, facts, thinned })
    }

    /// One is missed if it has passed, or if nothing is left to happen. Counts the others.
    fn miss_unanswered_deadlines(&mut self) -> u64 {
        let mut still_open = 0;
        for deadline in self.deadlines.unanswered() {
            if self.looks.idle || deadline.due.max(deadline.opened).as_nanos() <= self.end {
                let port = deadline.output.and_then(|port| self.root.outputs.get(port));
                let port = port.map_or("any port", |port| port.name);
                self.outputs.add(Row {
                    time: None,
                    port,
                    value: String::new(),
                    deadline: Some((deadline.due, false)),
                });
            } else {
                still_open += 1;
            }
        }
        still_open
    }

    fn thinned(&self) -> Vec<String> {
        let (moments, mut notes) = (&self.moments, vec![]);
        if moments.shown() <= moments.count() {
            let [shown, count, opening] =
                [moments.shown() - 1, moments.count(), moments.opening() as u64].map(grouped);
            let changes =
                if moments.keeps_all_changes() { "any that change the structure, " } else { "" };
            notes.push(format!(
                "The slider stops at {shown} of {count} steps: the first {opening}, {changes}an even spread of the rest, and the last."
            ));
        }
        let coarsest = |resolutions: &mut dyn Iterator<Item = u64>| {
            let nanos = resolutions.max().filter(|&nanos| nanos > 0)?;
            Some(format!("{:.1e}", seconds(nanos)).parse().unwrap_or(0.0))
        };
        if let Some(width) = coarsest(&mut self.lanes.0.iter().map(|lane| lane.resolution())) {
            notes.push(format!(
                "In the timeline, events within about {width} s may be merged into one mark."
            ));
        }
        if self.lanes.0.iter().any(|lane| lane.shared) {
            notes.push("Components without a row of their own share the rows named “(all others)”, and are not plotted.".into());
        }
        // Continuous state is sampled in any case, so only the thinning of messages is news.
        let messages = self.plots.curves.iter().filter(|curve| curve.source != Source::Continuous);
        if let Some(width) = coarsest(&mut messages.map(|curve| curve.samples.resolution())) {
            notes.push(format!(
                "Plots keep the first, lowest, highest and last value of every {width} s at most."
            ));
        }
        if let Some(from) = self.looks.sparse_from.filter(|_| self.looks.needed) {
            notes.push(format!("From {} s on, continuous state and phases are sampled, and not read at every event.", Seconds(from)));
        }
        notes.extend(self.outputs.thinned());
        notes
    }
}

/// The largest capacity at which strips of these sizes stay within the budget together.
fn share(budget: usize, sizes: impl Iterator<Item = usize>) -> usize {
    let mut sizes: Vec<_> = sizes.collect();
    sizes.sort_unstable();
    let mut left = budget;
    for (index, &size) in sizes.iter().enumerate() {
        let each = left / (sizes.len() - index);
        if size > each {
            return each;
        }
        left -= size;
    }
    usize::MAX
}
