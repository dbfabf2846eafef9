//! Pictures of a cell space, taken for the report as the run goes on.

use std::cell::RefCell;
use std::rc::Rc;

use devs_core::{Span, Time};

use super::console::Notices;
use super::instance::Instance;
use super::probe::Probe;
use crate::Error;
use crate::report::Film;
use crate::run::Run;

/// How many pictures a run with a known end gets. The report keeps an even choice of them.
const FRAMES: u64 = 250;

/// Adds a picture of a model at a time to a film, which it makes on first use.
pub(super) type Painter<'a, M> = dyn Fn(&M, Time, &mut Option<Film>) + Sync + 'a;

pub(super) struct Filming {
    film: Rc<RefCell<Option<Film>>>,
    /// `None` if the run has no set end. The pictures then grow further apart.
    period: Option<Span>,
    /// When the next picture is due, and when to pause next.
    due: Time,
    next: Time,
    last: Option<Time>,
    is_over: bool,
}

impl Filming {
    pub fn new(film: Rc<RefCell<Option<Film>>>, end: Time) -> Self {
        let period = end.is_finite().then(|| (end - Time::ZERO) / FRAMES);
        Self { film, period, due: Time::ZERO, next: Time::ZERO, last: None, is_over: false }
    }
}

impl Probe for Filming {
    fn next_look(&self) -> Time {
        self.next
    }

    fn look_at_model(&mut self, instance: &mut dyn Instance) {
        let (now, next_event) = (instance.run().now(), instance.run().next_time());
        let is_last = self.is_over || next_event == Time::INFINITY;
        // `next` is infinite once nothing more can change.
        if (now >= self.due || is_last) && self.next.is_finite() && self.last != Some(now) {
            instance.paint(&mut self.film.borrow_mut());
            let period = self.period.unwrap_or((now - Time::ZERO) / 16).max(Span::from_nanos(1));
            (self.last, self.due) = (Some(now), now.checked_add(period).unwrap_or(Time::INFINITY));
        }
        // A pause after the last event would prolong a run that has no set end.
        self.next = if self.period.is_some() && !is_last { self.due } else { next_event };
    }

    fn end(&mut self, _: &mut dyn Run) {
        self.is_over = true;
    }

    fn close(self: Box<Self>, _: Time, _: &mut Notices<'_>) -> Result<(), Error> {
        Ok(())
    }
}
