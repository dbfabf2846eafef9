//! Looking at the components between steps, for what no event tells.

use devs_core::table::{ModelInfo, ModelKind};
use devs_core::{Time, Visited};

use super::Recording;
use crate::report::lanes::Presence;
use crate::report::source::Source;
use crate::report::strip::Activity;
use crate::tables::contains;

/// Until this many components have been seen, there is a look on both sides of every instant.
const CLOSE_LOOKS: u64 = 100_000;
/// Otherwise looks are apart by this share of the time so far, whatever the length of the run.
const SHARE: u64 = 1500;
/// A model with more components than this is looked at less often.
const SMALL_MODEL: u64 = 100;
const LEAST_NANOS_APART: u64 = 1000;

#[derive(Clone, Debug, Default)]
pub struct Looks {
    /// Whether the model has continuous state or phases, which only a look shows.
    pub needed: bool,
    /// In all looks beside events.
    components_seen: u64,
    beside_event: bool,
    /// The components of the latest look.
    size: u64,
    /// When the next look is due even if nothing happens.
    due: u64,
    /// The next event, as of the last pause.
    event: u64,
    /// The first instant that had no looks of its own.
    pub sparse_from: Option<u64>,
    /// Whether nothing was left to happen at the last look.
    pub idle: bool,
}

impl Recording {
    pub fn is_look_due(&mut self, now: Time, next: Time) -> bool {
        let (now, next) = (now.as_nanos(), next.as_nanos());
        self.reach(now);
        let looks = &mut self.looks;
        if looks.components_seen == 0 {
            looks.needed = may_need_looks(self.root);
        }
        let beside_event = now >= looks.event || now.saturating_add(1) == next;
        if beside_event && looks.components_seen >= CLOSE_LOOKS {
            looks.sparse_from.get_or_insert(now);
        }
        let due = now >= looks.due || (beside_event && looks.sparse_from.is_none());
        if due {
            let share = (SHARE * SMALL_MODEL / looks.size.max(1)).clamp(8, SHARE);
            let apart = (now - self.start.unwrap_or(now)) / share;
            (looks.size, looks.beside_event) = (0, beside_event);
            looks.due = now.saturating_add(apart.max(LEAST_NANOS_APART));
        }
        due
    }

    /// An input that came after the last pause was not planned for.
    pub(super) fn expect_look(&mut self, time: Time) {
        if time.as_nanos() < self.looks.event && self.looks.sparse_from.is_none() {
            (self.looks.event, self.next_look) = (time.as_nanos(), self.next_look.min(time));
        }
        self.looks.idle = false;
    }

    /// Never pauses beyond the next event, as that would move the end of a run that falls idle.
    pub fn plan_look(&mut self, now: Time, next: Time) {
        let looks = &mut self.looks;
        (looks.event, looks.idle) = (next.as_nanos(), !next.is_finite());
        let just_before =
            looks.sparse_from.is_none() && next.is_finite() && looks.event > now.as_nanos() + 1;
        let pause = looks.due.min(looks.event - u64::from(just_before));
        self.next_look = match looks.needed {
            true if pause < u64::MAX => Time::from_nanos(pause),
            false if looks.sparse_from.is_none() => next,
            _ => Time::INFINITY,
        };
    }

    pub fn see(&mut self, now: Time, component: &mut Visited<'_>) {
        let (time, info) = (now.as_nanos(), component.info());
        self.looks.size += 1;
        self.looks.components_seen += u64::from(self.looks.beside_event);
        let index = self.lanes.find(component.path());
        let lane = &mut self.lanes.0[index];
        if lane.shared {
            return component.skip_inside();
        }
        if !std::mem::replace(&mut lane.seen, true) {
            self.diagram.learn(component);
            self.looks.needed = self.looks.needed || may_need_looks(info);
            if component.member_count().is_none() {
                lane.info = Some(info);
            }
        }
        // No event tells whether a component starts with something scheduled.
        let busy = component.next_time().is_finite();
        let is_atomic = info.components.is_empty() && !lane.collection;
        if is_atomic && busy != lane.activity.entries().last().is_some_and(|mark| mark.stays_busy) {
            lane.activity.push(Activity::new(time, 0, busy));
        }
        lane.set_presence(time, Presence::Live);
        lane.enter(time, component.state());
        if let Some(size) = component.member_count() {
            self.resize(index, time, size);
        }
        component
            .continuous(|name, value| self.sample(index, Source::Continuous, name, time, value));
    }
}

/// Whether a hybrid model or a state machine is anywhere in the tables.
fn may_need_looks(root: &'static ModelInfo) -> bool {
    contains(root, |info| {
        info.kind == ModelKind::Hybrid || (info.components.is_empty() && !info.states.is_empty())
    })
}
