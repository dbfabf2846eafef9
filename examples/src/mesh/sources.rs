//! Random packets and random rewiring.

use std::collections::VecDeque;

use devs_core::{RandomStream, prelude::*};
use serde::{Deserialize, Serialize};

use super::Ends;

/// Two different nodes, if there are two.
fn pair(rng: &mut RandomStream, nodes: usize) -> Ends {
    if nodes < 2 {
        return Ends(0, 0);
    }
    let mut below = |n: usize| (rng.next_u64() % n as u64) as usize;
    let first = below(nodes);
    Ends(first, (first + 1 + below(nodes - 1)) % nodes)
}

/// Sends packets between random nodes at random times.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Traffic {
    nodes: usize,
    mean_gap: Span,
    gap: Span,
    next: Ends,
    sent: u64,
}

impl Traffic {
    /// Poisson traffic among `nodes` nodes.
    pub fn new(nodes: usize, mean_gap: Span) -> Self {
        Self { nodes, mean_gap, gap: Span::INFINITY, next: Ends(0, 0), sent: 0 }
    }

    /// The number of packets so far.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    fn draw(&mut self, cx: &mut Context<Self>) {
        self.gap = cx.rng().exponential(self.mean_gap);
        self.next = pair(cx.rng(), self.nodes);
    }
}

#[atomic(output(send: Ends), random)]
impl Atomic for Traffic {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.draw(cx);
    }

    fn time_advance(&self) -> Span {
        self.gap
    }

    fn output(&self, out: &mut Outbox<TrafficOut>) {
        out.send(TrafficOut::Send(self.next));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.sent += 1;
        self.draw(cx);
    }
}

/// Makes a random shortcut every period, and cuts its oldest when it has too many.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rewirer {
    nodes: usize,
    shortcuts: usize,
    period: Span,
    /// Oldest first. The last is yet to be made.
    links: VecDeque<Ends>,
}

impl Rewirer {
    /// A rewirer that keeps up to `shortcuts` links among `nodes` nodes.
    pub fn new(nodes: usize, shortcuts: usize, period: Span) -> Self {
        Self { nodes, shortcuts, period, links: VecDeque::new() }
    }

    fn plan(&mut self, cx: &mut Context<Self>) {
        self.links.push_back(pair(cx.rng(), self.nodes));
    }
}

#[atomic(output(join: Ends, cut: Ends), random)]
impl Atomic for Rewirer {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.plan(cx);
    }

    fn time_advance(&self) -> Span {
        self.period
    }

    fn output(&self, out: &mut Outbox<RewirerOut>) {
        out.send(RewirerOut::Join(self.links[self.links.len() - 1]));
        if self.links.len() > self.shortcuts {
            out.send(RewirerOut::Cut(self.links[0]));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        if self.links.len() > self.shortcuts {
            self.links.pop_front();
        }
        self.plan(cx);
    }
}
