use std::fmt::Write;

use devs_core::{Event, Model, Observer, Path, Segment, Simulation, Time, Visited};
use serde::{Deserialize, Serialize};

use super::{Measure, Measures};
use crate::run::Run;

/// Members of an array or a `Vec` from this index on appear only in the merged rows.
const LISTED_MEMBERS: usize = 64;

/// The observer that gathers a run's measures, those of components that have left included. It
/// asks for no events, so the run keeps its speed.
///
/// A collector restarts a component's measures when the component enters, is parked or returns,
/// and at the end of a warm-up. So a model should not steer by its own measures.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Collector {
    /// Of the components that have finished or been parked.
    gathered: Measures,
    /// Nothing before this time counts.
    warm_up: Time,
    /// Whether `end_warm_up` has been called.
    is_warm: bool,
}

impl Collector {
    /// A collector that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The measures of the run so far. It can go on.
    pub fn read<M: Model>(sim: &mut Simulation<M, Self>) -> Measures {
        let mut all = sim.observer_mut().clone();
        if !sim.is_finished() {
            sim.visit(|component| all.gather(component));
        }
        all.gathered
    }

    /// Forgets all that has been measured so far: the end of a warm-up period.
    pub fn restart<M: Model>(sim: &mut Simulation<M, Self>) {
        *sim.observer_mut() = Self::new();
        let now = sim.now();
        sim.visit(|component| component.exposed(|_, field| Measure::restart(field, now)));
    }

    pub(crate) fn with_warm_up(warm_up: Time) -> Self {
        Self { warm_up, ..Self::default() }
    }

    /// The end of the warm-up period; zero if there is none, or it is over.
    pub(crate) fn coming_warm_up(&self) -> Time {
        if self.is_warm { Time::ZERO } else { self.warm_up }
    }

    /// The last instant of the warm-up period, if there is one.
    pub(crate) fn last_instant_of(warm_up: Time) -> Option<Time> {
        warm_up.as_nanos().checked_sub(1).map(Time::from_nanos)
    }

    /// To be called after all steps of the warm-up period.
    pub(crate) fn end_warm_up(&mut self, run: &mut dyn Run) {
        (self.gathered, self.is_warm) = (Measures::default(), true);
        run.visit(&mut |component| {
            component.exposed(|_, field| Measure::restart(field, self.warm_up))
        });
    }

    pub(crate) fn take(&mut self) -> Measures {
        std::mem::take(&mut self.gathered)
    }

    fn gather(&mut self, component: &mut Visited<'_>) {
        let (path, now) = (component.path(), component.now());
        let mut prefixes = None;
        component.exposed(|name, field| {
            let Some(mut measure) = Measure::copy(field, now) else { return };
            if now < self.warm_up {
                measure.clear();
            }
            for prefix in prefixes.get_or_insert_with(|| row_prefixes(path)) {
                self.gathered.add(&format!("{prefix}{name}"), &measure);
            }
        });
    }
}

/// How the rows of a component begin: with `*` for every index, and with its own indexes if it has
/// any. Pool keys differ from run to run and have no bound, so they are always `*`.
fn row_prefixes(path: Path<'_>) -> Vec<String> {
    let (mut merged, mut own, mut is_listed) = (String::new(), String::new(), true);
    for segment in path.segments() {
        match segment {
            Segment::Name(name) => {
                let dot = if merged.is_empty() { "" } else { "." };
                let _ = (write!(merged, "{dot}{name}"), write!(own, "{dot}{name}"));
                continue;
            }
            Segment::Index(index) => {
                is_listed &= index < LISTED_MEMBERS;
                let _ = write!(own, "[{index}]");
            }
            _ => own.push_str("[*]"),
        }
        merged.push_str("[*]");
    }
    let own = (is_listed && own != merged).then_some(own);
    let with_dot = |path: String| if path.is_empty() { path } else { path + "." };
    [merged].into_iter().chain(own).map(with_dot).collect()
}

impl Observer for Collector {
    const EVENTS: bool = false;

    fn event(&mut self, _: &Event<'_>) {}

    /// A clone, or a model that was handed over, brings figures that are already counted.
    fn entering(&mut self, component: &mut Visited<'_>) {
        let now = component.now();
        component.exposed(|_, field| Measure::restart(field, now));
    }

    /// It may never return, and its clock stops while it is away.
    fn paused(&mut self, component: &mut Visited<'_>) {
        self.gather(component);
        component.exposed(|_, field| Measure::restart(field, Time::INFINITY));
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.gather(component);
    }
}
