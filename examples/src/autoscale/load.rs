//! The bursty load.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Calm spells and bursts in turn, each with Poisson arrivals.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Demand {
    /// The length of a calm spell.
    pub calm: Span,
    /// The mean time between requests in a calm spell.
    pub calm_gap: Span,
    /// The length of a burst.
    pub burst: Span,
    /// The mean time between requests in a burst.
    pub burst_gap: Span,
    /// The mean work of a request, which is exponential.
    pub work: Span,
}

impl Default for Demand {
    fn default() -> Self {
        Self {
            calm: Span::from_secs(60),
            calm_gap: Span::from_secs(2),
            burst: Span::from_secs(15),
            burst_gap: Span::from_millis(100),
            work: Span::from_secs(1),
        }
    }
}

/// Sends requests as its [`Demand`] says. It starts calm.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Load {
    demand: Demand,
    bursting: bool,
    spell_left: Span,
    gap: Span,
    work: Span,
    sent: u64,
}

impl Load {
    /// A load that has sent nothing.
    pub fn new(demand: Demand) -> Self {
        let (spell_left, gap, work) = (demand.calm, Span::INFINITY, Span::ZERO);
        Self { demand, bursting: false, spell_left, gap, work, sent: 0 }
    }

    /// The number of requests so far.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    fn draw(&mut self, cx: &mut Context<Self>) {
        let gap = if self.bursting { self.demand.burst_gap } else { self.demand.calm_gap };
        self.gap = cx.rng().exponential(gap);
        self.work = cx.rng().exponential(self.demand.work);
    }
}

#[atomic(output(request: Span), random)]
impl Atomic for Load {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.draw(cx);
    }

    fn time_advance(&self) -> Span {
        self.gap.min(self.spell_left)
    }

    fn output(&self, out: &mut Outbox<LoadOut>) {
        if self.gap < self.spell_left {
            out.send(LoadOut::Request(self.work));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        if self.gap < self.spell_left {
            self.spell_left -= self.gap;
            self.sent += 1;
        } else {
            self.bursting = !self.bursting;
            self.spell_left = if self.bursting { self.demand.burst } else { self.demand.calm };
        }
        // Exponential gaps have no memory, so a new spell may draw afresh.
        self.draw(cx);
    }
}
