//! What is kept of a run, and how each event adds to it.

mod looks;
mod publish;

use std::fmt::{self, Debug, Display};

use devs_core::table::{ModelInfo, PortInfo};
use devs_core::{Event, EventKind, Path, Segment, Time, TransitionKind};
pub use publish::Published;

use super::lanes::{Lanes, Presence};
use super::moments::{Kind, Moments, append_bounded};
use super::outputs::{Outputs, Row};
use super::plots::{Plots, number_in};
use super::source::Source;
use super::strip::Activity;
use crate::diagram::Diagram;
use crate::events::Deadlines;
use crate::text::unquote;

#[derive(Clone, Debug)]
pub struct Recording {
    root: &'static ModelInfo,
    diagram: Diagram,
    lanes: Lanes,
    plots: Plots,
    moments: Moments,
    outputs: Outputs,
    pub deadlines: Deadlines,
    pub next_look: Time,
    looks: looks::Looks,
    /// The time of the first event or look, and of the latest.
    start: Option<u64>,
    end: u64,
    events: u64,
    /// The next event is the first of a step. Steps without events are a solver's, and do not count.
    pub step_begins: bool,
    value: String,
}

impl Recording {
    pub fn new(root: &'static ModelInfo) -> Self {
        Self {
            root,
            diagram: Diagram::of_table(root),
            lanes: Lanes::new(root),
            plots: Plots::default(),
            moments: Moments::new(0),
            outputs: Outputs::default(),
            deadlines: Deadlines::default(),
            next_look: Time::INFINITY,
            looks: looks::Looks::default(),
            start: None,
            end: 0,
            events: 0,
            step_begins: false,
            value: String::new(),
        }
    }

    fn reach(&mut self, time: u64) {
        if self.start.is_none() {
            (self.start, self.moments) = (Some(time), Moments::new(time));
        }
        self.end = time;
    }

    pub fn event(&mut self, event: &Event<'_>) {
        let (time, path) = (event.time.as_nanos(), event.path);
        self.reach(time);
        self.events += 1;
        self.expect_look(event.time);
        let lane = self.lanes.find(path);
        if std::mem::take(&mut self.step_begins) || time != self.moments.time() {
            self.moments.next_step(time, || self.lanes.status());
        }

        match event.kind {
            EventKind::Output { port, value, .. } => {
                self.message(event, lane, Kind::Output, port, value)
            }
            EventKind::Input { port, value, .. } => {
                self.message(event, lane, Kind::Input, port, value)
            }
            EventKind::Transition(kind) => {
                let (bit, name) = match kind {
                    TransitionKind::Internal => (1, "internal"),
                    TransitionKind::External => (2, "external"),
                    TransitionKind::Confluent => (4, "confluent"),
                };
                let lane = &mut self.lanes.0[lane];
                let busy = !lane.shared && event.next_time.is_some_and(Time::is_finite);
                lane.activity.push(Activity::new(time, bit, busy));
                lane.transitions += 1;
                self.moments.add(Kind::Transition, &BelowRoot(path), "", &name);
            }
            EventKind::Switched { from, to, .. } => {
                if !self.lanes.0[lane].shared {
                    self.lanes.0[lane].enter(time, Some(to));
                }
                if let Some(from) = from {
                    self.moments.add(
                        Kind::Change,
                        &BelowRoot(path),
                        "",
                        &format_args!("{from} → {to}"),
                    );
                }
            }
            EventKind::Started => self.presence(event, lane, Presence::Live, "started"),
            EventKind::Resumed => self.presence(event, lane, Presence::Live, "resumed"),
            EventKind::Parked => self.presence(event, lane, Presence::Parked, "parked"),
            EventKind::Finished => self.presence(event, lane, Presence::Absent, "finished"),
            _ => {}
        }
    }

    fn message(
        &mut self,
        event: &Event<'_>,
        lane: usize,
        kind: Kind,
        port: &'static PortInfo,
        value: &dyn Debug,
    ) {
        let source = match (lane, kind) {
            (0, Kind::Input) => Some(Source::RootInput),
            (0, _) => Some(Source::RootOutput),
            (_, Kind::Output) if !self.lanes.0[lane].shared => Some(Source::Output),
            _ => None,
        };
        if source.is_none() && self.moments.is_full(kind) {
            return self.moments.add(kind, &"", "", &"");
        }
        self.value.clear();
        append_bounded(&mut self.value, format_args!("{value:?}"));
        if let Some((source, number)) =
            source.and_then(|source| Some((source, number_in(&self.value)?)))
        {
            self.sample(lane, source, port.name, event.time.as_nanos(), number);
        }
        if let Some(text) = unquote(&self.value) {
            self.value = text;
        }
        self.moments.add(kind, &BelowRoot(event.path), port.name, &self.value);

        if source == Some(Source::RootOutput) {
            let index = self.root.outputs.iter().position(|output| output.name == port.name);
            let answered = index.and_then(|index| self.deadlines.answer(event.time, index));
            let deadline = answered.map(|deadline| (deadline.due, deadline.is_met_at(event.time)));
            self.outputs.add(Row {
                time: Some(event.time),
                port: port.name,
                value: self.value.clone(),
                deadline,
            });
        }
    }

    fn presence(&mut self, event: &Event<'_>, lane: usize, presence: Presence, verb: &str) {
        let time = event.time.as_nanos();
        self.moments.add(Kind::Change, &BelowRoot(event.path), "", &verb);
        if let (Some(pool), Some(Segment::Key(_))) = (event.path.parent(), event.path.last()) {
            let pool = self.lanes.find(pool);
            let size = self.lanes.0[pool].status.size.unwrap_or(0);
            self.resize(
                pool,
                time,
                if presence == Presence::Live { size + 1 } else { size.saturating_sub(1) },
            );
        }
        if self.lanes.0[lane].shared {
            return;
        }
        self.lanes.0[lane].set_presence(time, presence);
        if presence == Presence::Live {
            return;
        }
        // What is inside goes too, without an event of its own.
        for inner in self.lanes.subtree(lane) {
            for &(source, _, curve) in &self.lanes.0[inner].curves {
                if let (Source::Continuous, Some(curve)) = (source, curve) {
                    self.plots.sample(curve, time, f64::NAN);
                }
            }
            let activity = &mut self.lanes.0[inner].activity;
            if activity.entries().last().is_some_and(|mark| mark.stays_busy) {
                activity.push(Activity::new(time, 0, false));
            }
            if presence == Presence::Absent {
                if self.lanes.0[inner].pool {
                    self.resize(inner, time, 0);
                }
                let inner = &mut self.lanes.0[inner];
                inner.enter(time, None);
                if inner.comes_and_goes() && !inner.optional {
                    inner.set_presence(time, Presence::Absent);
                }
            }
        }
    }

    fn resize(&mut self, lane: usize, time: u64, size: usize) {
        if !self.lanes.0[lane].shared && self.lanes.0[lane].status.size.replace(size) != Some(size)
        {
            self.sample(lane, Source::Size, "", time, size as f64);
        }
    }

    fn sample(&mut self, lane: usize, source: Source, name: &str, time: u64, value: f64) {
        let curves = &mut self.lanes.0[lane].curves;
        let known =
            curves.iter().find(|curve| curve.0 == source && curve.1 == name).map(|curve| curve.2);
        let curve = known.unwrap_or_else(|| {
            let curve = self.plots.add(source, lane, name);
            // A model with thousands of variables must not make this list slow to search.
            if curve.is_some() || curves.len() < 100 {
                curves.push((source, name.into(), curve));
            }
            curve
        });
        if let Some(curve) = curve {
            self.plots.sample(curve, time, value);
        }
    }
}

/// A path without the root's name, as the diagram and the lanes have it.
struct BelowRoot<'a>(Path<'a>);

impl Display for BelowRoot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(parent) = self.0.parent() else { return Ok(()) };
        Self(parent).fmt(f)?;
        match self.0.last() {
            Some(Segment::Name(name)) if parent.parent().is_none() => f.write_str(name),
            Some(Segment::Name(name)) => write!(f, ".{name}"),
            Some(Segment::Index(index)) => write!(f, "[{index}]"),
            Some(Segment::Key(key)) => write!(f, "[{key}]"),
            _ => Ok(()),
        }
    }
}
