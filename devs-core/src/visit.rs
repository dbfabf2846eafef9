//! Looking at every component between steps.

use core::any::Any;
use core::fmt;

use crate::path::Path;
use crate::table::ModelInfo;
use crate::time::Time;

/// One component, as [`Simulation::visit`](crate::Simulation::visit) shows it.
///
/// Networks and collections come before what is in them. Absent and parked components are left out.
pub struct Visited<'a> {
    pub(crate) path: Path<'a>,
    pub(crate) info: &'static ModelInfo,
    pub(crate) now: Time,
    pub(crate) next: Time,
    pub(crate) body: Body<'a>,
    pub(crate) descend: bool,
}

pub(crate) enum Body<'a> {
    Atomic(&'a mut dyn Inside),
    Network { state: Option<&'static str>, deadline: Time },
    Collection { len: usize },
}

/// An atomic model with its run state.
pub(crate) trait Inside {
    fn exposed(&mut self, each: &mut dyn FnMut(&'static str, &mut dyn Any));
    fn continuous(&mut self, each: &mut dyn FnMut(&str, f64));
    fn fire_at(&mut self, time: Time) -> Time;
    fn phase_place(&self) -> Option<usize>;
    fn is_requesting(&self) -> bool;
}

impl<'a> Visited<'a> {
    /// Where it is.
    pub fn path(&self) -> Path<'a> {
        self.path
    }

    /// Its table; for a collection, that of the members. A choice or an erased model shows the
    /// table of the model inside.
    pub fn info(&self) -> &'static ModelInfo {
        self.info
    }

    /// The current time.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The time of its next event.
    pub fn next_time(&self) -> Time {
        self.next
    }

    /// The current state of a network with structure states, or the phase of a state machine.
    pub fn state(&self) -> Option<&'static str> {
        match &self.body {
            Body::Atomic(inside) => Some(self.info.states.get(inside.phase_place()?)?.name),
            Body::Network { state, .. } => *state,
            Body::Collection { .. } => None,
        }
    }

    /// The number of members, if this is a collection.
    pub fn member_count(&self) -> Option<usize> {
        if let Body::Collection { len } = self.body { Some(len) } else { None }
    }

    /// Shows each field that an atomic model lists in `#[atomic(…, expose(a, b))]`, with its name.
    pub fn exposed(&mut self, mut each: impl FnMut(&'static str, &mut dyn Any)) {
        if let Body::Atomic(inside) = &mut self.body {
            inside.exposed(&mut each);
        }
    }

    /// Shows each continuous variable of a hybrid model at the current time, with its name.
    pub fn continuous(&mut self, mut each: impl FnMut(&str, f64)) {
        if let Body::Atomic(inside) = &mut self.body {
            inside.continuous(&mut each);
        }
    }

    /// Moves an atomic model's next internal event to `time`, or to now if that is past. This ends
    /// an activity. It holds until the model's next transition, and does nothing to other components.
    pub fn fire_at(&mut self, time: Time) {
        if let Body::Atomic(inside) = &mut self.body {
            self.next = inside.fire_at(time);
        }
    }

    /// Leaves out what is inside this network or collection.
    pub fn skip_inside(&mut self) {
        self.descend = false;
    }

    /// Whether the component itself, and not something inside it, causes a step at `time`.
    pub(crate) fn acts_at(&self, time: Time) -> bool {
        match &self.body {
            Body::Atomic(inside) => self.next == time || inside.is_requesting(),
            Body::Network { deadline, .. } => *deadline == time,
            Body::Collection { .. } => false,
        }
    }
}

impl fmt::Debug for Visited<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Visited")
            .field("path", &self.path)
            .field("next", &self.next)
            .finish_non_exhaustive()
    }
}
