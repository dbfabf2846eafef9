//! Pictures of a cell space, taken for the report as the run goes on.

use std::cell::RefCell;
use std::rc::Rc;

use devs_core::{Span, Time};

use super::console::Notices;
use super::probe::Probe;
use super::program::Instance;
use crate::{Error, report};

/// How many pictures a run with a known end gets. The report keeps an even choice of them.
const FRAMES: u64 = 250;

/// Adds a picture of a model at a time to a grid, which it makes on first use.
pub(super) type Painter<'a, M> = dyn Fn(&M, Time, &mut Option<report::Grid>) + Sync + 'a;

pub(super) struct Film {
    grid: Rc<RefCell<Option<report::Grid>>>,
    /// `None` if the run has no set end. The pictures then grow further apart.
    period: Option<Span>,
    next: Time,
    last: Option<Time>,
}

impl Film {
    pub fn new(grid: Rc<RefCell<Option<report::Grid>>>, end: Time) -> Self {
        let period = end.is_finite().then(|| (end - Time::ZERO) / FRAMES);
        Self { grid, period, next: Time::ZERO, last: None }
    }
}

impl Probe for Film {
    fn next_look(&self) -> Time {
        self.next
    }

    fn look_at_model(&mut self, instance: &mut dyn Instance) {
        let (now, next_event) = (instance.run().now(), instance.run().next_time());
        // `next` is infinite once nothing more can change.
        if self.last.replace(now) != Some(now) && self.next.is_finite() {
            instance.paint(&mut self.grid.borrow_mut());
        }
        let period = self.period.unwrap_or((now - Time::ZERO) / 16).max(Span::from_nanos(1));
        let planned = now.checked_add(period).unwrap_or(Time::INFINITY);
        let is_regular = self.period.is_some() && next_event.is_finite();
        self.next = if is_regular { planned } else { planned.max(next_event) };
    }

    fn close(self: Box<Self>, _: Time, _: &mut Notices<'_>) -> Result<(), Error> {
        Ok(())
    }
}
