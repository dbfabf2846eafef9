//! The rows of the timeline: one a component, and one for all those that have no room.

use devs_core::table::{ComponentInfo, ModelInfo, ModelKind, Role, Shape};
use devs_core::{Path, Segment};
use serde_json::{Value, json};

use super::seconds;
use super::source::Source;
use super::strip::{Activity, Change, Strip};

const MAX_LANES: usize = 160;
const MAX_DEPTH: usize = 10;
/// The members of one collection that get a lane each.
const MAX_MEMBERS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Presence {
    Live,
    Parked,
    #[default]
    Absent,
}

impl Presence {
    pub fn name(self) -> &'static str {
        ["live", "parked", "absent"][self as usize]
    }
}

/// What the diagram shows of a component at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// A position in the lane's `states`.
    pub state: Option<usize>,
    pub presence: Presence,
    pub size: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Lane {
    /// Below the root.
    pub path: String,
    pub label: String,
    /// For a collection, the table of its members.
    pub info: Option<&'static ModelInfo>,
    /// Its place in a collection.
    member: Option<usize>,
    pooled: bool,
    pub parent: Option<usize>,
    pub depth: usize,
    pub collection: bool,
    pub optional: bool,
    pub pool: bool,
    /// Whether a look has found it.
    pub seen: bool,

    pub variable: bool,
    /// Whether the lane stands for several components.
    pub shared: bool,
    pub children: Vec<usize>,
    pub status: Status,
    /// The curve of each port or variable seen so far; `None` if it is not plotted.
    pub curves: Vec<(Source, String, Option<usize>)>,
    pub states: Vec<&'static str>,
    pub transitions: u64,
    pub activity: Strip<Activity>,
    pub bands: Strip<Change<Option<usize>>>,
    presence: Strip<Change<Presence>>,
}

impl Lane {
    fn declared(&self) -> &'static [ComponentInfo] {
        self.info.filter(|info| info.kind != ModelKind::Choice).map_or(&[], |info| info.components)
    }

    /// Whether the lane is absent until it is seen to start.
    pub fn comes_and_goes(&self) -> bool {
        self.variable || self.optional || self.pooled
    }

    pub fn enter(&mut self, time: u64, state: Option<&'static str>) {
        let value = state.map(|state| {
            self.states.iter().position(|&known| known == state).unwrap_or_else(|| {
                self.states.push(state);
                self.states.len() - 1
            })
        });
        if std::mem::replace(&mut self.status.state, value) != value {
            self.bands.push(Change { time, value, count: 1 });
        }
    }

    pub fn set_presence(&mut self, time: u64, value: Presence) {
        if std::mem::replace(&mut self.status.presence, value) != value {
            self.presence.push(Change { time, value, count: 1 });
        }
    }

    pub fn entries(&self) -> [usize; 3] {
        [self.activity.entries().len(), self.bands.entries().len(), self.presence.entries().len()]
    }

    pub fn shrink_to(&mut self, capacity: usize) {
        self.activity.shrink_to(capacity);
        self.bands.shrink_to(capacity);
        self.presence.shrink_to(capacity);
    }

    pub fn resolution(&self) -> u64 {
        self.activity.resolution().max(self.bands.resolution()).max(self.presence.resolution())
    }

    pub fn to_json(&self, start: u64) -> Value {
        let mark = |mark: &Activity| {
            let percent = u128::from(mark.busy) * 100 / u128::from((mark.last - mark.first).max(1));
            json!([
                seconds(mark.first),
                seconds(mark.last),
                mark.kinds,
                percent as u8,
                u8::from(mark.stays_busy)
            ])
        };
        let band = |band: &Change<_>| json!([seconds(band.time), band.value, band.count]);
        let mut presence = self.presence.entries().to_vec();
        if self.comes_and_goes() && presence.first().is_none_or(|first| first.time > start) {
            presence.insert(0, Change { time: start, value: Presence::Absent, count: 1 });
        }
        let presence =
            presence.iter().map(|change| json!([seconds(change.time), change.value.name()]));
        json!({
            "path": self.path,
            "name": self.label,
            "type": self.info.map_or("components", |info| info.name),
            "depth": self.depth,
            "parent": self.parent,
        "network": !self.children.is_empty(),
            "transitions": self.transitions,
            "thinned": self.activity.resolution() > 0,
            "marks": self.activity.entries().iter().map(mark).collect::<Vec<_>>(),
            "states": self.states,
            "bands": self.bands.entries().iter().map(band).collect::<Vec<_>>(),
            "presence": presence.collect::<Vec<_>>(),
        })
    }
}

/// The root is lane 0.
#[derive(Clone, Debug)]
pub struct Lanes(pub Vec<Lane>);

impl Lanes {
    pub fn new(root: &'static ModelInfo) -> Self {
        let status = Status { presence: Presence::Live, ..Status::default() };
        Self(vec![Lane { label: root.name.into(), info: Some(root), status, ..Lane::default() }])
    }

    /// The lane of a component, made on first sight.
    pub fn find(&mut self, path: Path<'_>) -> usize {
        let (Some(parent), Some(segment)) = (path.parent(), path.last()) else { return 0 };
        let parent = self.find(parent);
        if self.0[parent].children.is_empty() && !self.0[parent].collection {
            // The declared components all get lanes, in their order, even those that never exist.
            for component in self.0[parent].declared() {
                self.child(parent, Segment::Name(component.name));
            }
        }
        self.child(parent, segment)
    }

    fn child(&mut self, parent: usize, segment: Segment<'_>) -> usize {
        let above = &self.0[parent];
        if above.shared {
            return parent;
        }
        // The members that follow each other in one place of a pool share a lane.
        let place = match segment {
            Segment::Index(index) => Some(index),
            Segment::Key(key) => Some(key.index()),
            _ => None,
        };
        // The shared lane is the last child, so it is found only if no other fits.
        let fits = |lane: &Lane| match segment {
            Segment::Name(name) => lane.shared || lane.label == name,
            _ => lane.shared || lane.member == place,
        };
        if let Some(&lane) = above.children.iter().find(|&&lane| fits(&self.0[lane])) {
            return lane;
        }

        let mut lane = Lane { parent: Some(parent), depth: above.depth + 1, ..Lane::default() };
        let crowded = place.is_some() && above.children.len() >= MAX_MEMBERS;
        lane.shared = crowded || self.0.len() >= MAX_LANES || above.depth >= MAX_DEPTH;
        match segment {
            Segment::Name(name) if !lane.shared => {
                lane.label = name.into();
                if let Some(component) = above.declared().iter().find(|c| c.name == name) {
                    lane.info = Some(component.model());
                    lane.collection = component.shape.is_collection();
                    lane.variable = matches!(component.role, Role::Variable | Role::Parked);
                    lane.pool = component.shape == Shape::Pool;
                    lane.optional = component.shape == Shape::Optional;
                }
            }
            _ if !lane.shared
                && let Some(place) = place =>
            {
                (lane.label, lane.member, lane.pooled) =
                    (format!("[{place}]"), Some(place), matches!(segment, Segment::Key(_)));
            }
            _ => (lane.label, lane.shared) = ("(all others)".into(), true),
        }
        if lane.member.is_some() {
            lane.info = above.info;
        }
        if !lane.comes_and_goes() {
            lane.status.presence = Presence::Live;
        }
        let dot = if parent == 0 || lane.member.is_some() { "" } else { "." };
        lane.path = format!("{}{dot}{}", above.path, lane.label);
        let index = self.0.len();
        self.0.push(lane);
        self.0[parent].children.push(index);
        index
    }

    /// A lane and all those inside it, depth first.
    pub fn subtree(&self, top: usize) -> Vec<usize> {
        let (mut order, mut waiting) = (vec![], vec![top]);
        while let Some(lane) = waiting.pop() {
            order.push(lane);
            waiting.extend(self.0[lane].children.iter().rev());
        }
        order
    }

    /// The nearest lane, from `lane` upwards, whose state changes.
    pub fn phases_around(&self, lane: usize) -> Option<usize> {
        std::iter::successors(Some(lane), |&lane| self.0[lane].parent)
            .find(|&lane| !self.0[lane].bands.entries().is_empty())
    }

    pub fn status(&self) -> Vec<Status> {
        self.0.iter().map(|lane| lane.status).collect()
    }
}
