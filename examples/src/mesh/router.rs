//! The router.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Ends;

/// A packet on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Packet {
    /// Its origin and destination.
    pub route: Ends,
    /// The links that it has crossed.
    pub hops: u64,
}

/// A packet with the router that last held it.
pub type Forwarded = (usize, Packet);

/// Hands over at once the packets for its own node, and forwards the others one at a time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Router {
    node: usize,
    hop: Span,
    left: Span,
    passing: VecDeque<Packet>,
    arrived: Vec<Packet>,
}

impl Router {
    /// An empty router at `node`, which takes `hop` to forward a packet.
    pub fn new(node: usize, hop: Span) -> Self {
        Self { node, hop, left: hop, passing: VecDeque::new(), arrived: Vec::new() }
    }

    /// The number of packets that it holds.
    pub fn held(&self) -> usize {
        self.passing.len() + self.arrived.len()
    }
}

#[atomic(input(packet: Forwarded), output(forward: Packet, delivered: Packet))]
impl Atomic for Router {
    fn time_advance(&self) -> Span {
        match (self.arrived.is_empty(), self.passing.is_empty()) {
            (false, _) => Span::ZERO,
            (true, false) => self.left,
            (true, true) => Span::INFINITY,
        }
    }

    fn output(&self, out: &mut Outbox<RouterOut>) {
        if self.arrived.is_empty() {
            out.send(RouterOut::Forward(self.passing[0]));
        }
        for &packet in &self.arrived {
            out.send(RouterOut::Delivered(packet));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        if self.arrived.is_empty() {
            self.passing.pop_front();
            self.left = self.hop;
        }
        self.arrived.clear();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<RouterIn>, _: &mut Context<Self>) {
        if !self.passing.is_empty() {
            self.left -= elapsed;
        }
        for RouterIn::Packet((sender, mut packet)) in inputs {
            packet.hops += u64::from(sender != self.node);
            if packet.route.1 == self.node {
                self.arrived.push(packet);
            } else {
                self.passing.push_back(packet);
            }
        }
    }
}
