//! What a district reports.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};
use std::fmt;

const PERIOD: Span = Span::from_secs(300);

/// The trips that ended in one district in five minutes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    /// The district's number, from the north.
    pub district: u16,
    /// How many trips ended.
    pub trips: u64,
    /// Their times on the road, added up, in milliseconds.
    pub millis: u64,
}

impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mean = self.millis as f64 / 1e3 / self.trips.max(1) as f64;
        write!(f, "district={} trips={} mean_seconds={mean:.3}", self.district, self.trips)
    }
}

/// Counts finished trips, and sends a [`Summary`] every five minutes.
#[derive(Clone, Debug)]
pub struct Survey {
    summary: Summary,
    left: Span,
}

impl Survey {
    /// The survey of the district with this number.
    pub fn new(district: u16) -> Self {
        Self { summary: Summary { district, trips: 0, millis: 0 }, left: PERIOD }
    }
}

#[atomic(input(trip: Span), output(summary: Summary))]
impl Atomic for Survey {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<SurveyOut>) {
        out.send(SurveyOut::Summary(self.summary));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        *self = Self::new(self.summary.district);
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<SurveyIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for SurveyIn::Trip(took) in inputs {
            self.summary.trips += 1;
            self.summary.millis += took.as_nanos() / 1_000_000;
        }
    }
}
