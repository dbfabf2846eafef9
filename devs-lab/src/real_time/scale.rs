//! Between the time of the model and that of the clock.

use std::time::Duration;

use devs_core::{Span, Time};

/// Maps between the two times from one fixed pair, so that errors do not add up.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub wall: Duration,
    pub model: Time,
    pub speed: f64,
}

impl Scale {
    pub fn span(self, wall: Duration) -> Span {
        Span::from_nanos(((wall.as_nanos() as f64 * self.speed) as u64).min(u64::MAX - 1))
    }

    pub fn duration(self, span: Span) -> Duration {
        match span {
            Span::INFINITY => Duration::MAX,
            _ => Duration::from_nanos((span.as_nanos() as f64 / self.speed).ceil() as u64),
        }
    }

    pub fn time(self, wall: Duration) -> Time {
        let passed = self.span(wall.saturating_sub(self.wall));
        Time::from_nanos(self.model.as_nanos().saturating_add(passed.as_nanos()).min(u64::MAX - 1))
    }

    pub fn wall(self, time: Time) -> Duration {
        self.wall.saturating_add(self.duration(time - self.model))
    }
}
