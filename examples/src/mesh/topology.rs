//! The links, and the routes over them.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Ends;

/// The two-way links of a network. Two nodes may have several; a cut takes one, if there is one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Topology {
    neighbours: Vec<Vec<usize>>,
    /// By destination, then by node: the next node on a shortest path.
    towards: Vec<Vec<Option<usize>>>,
}

impl Topology {
    /// Each node linked to the next, and the last to the first.
    pub fn ring(nodes: usize) -> Self {
        let neighbours =
            (0..nodes).map(|i| vec![(i + 1) % nodes, (i + nodes - 1) % nodes]).collect();
        let mut ring = Self { neighbours, towards: Vec::new() };
        ring.find_routes();
        ring
    }

    /// Where a packet for `to` goes from `from`: to `from` itself if there is no path.
    ///
    /// A destination that is no node is returned as it is, so that the coupling reports it.
    pub fn next_hop(&self, from: usize, to: usize) -> usize {
        self.towards.get(to).map_or(to, |next| next[from].unwrap_or(from))
    }

    fn find_routes(&mut self) {
        self.towards = (0..self.neighbours.len()).map(|to| self.search_from(to)).collect();
    }

    /// Breadth first from the destination, so each node is reached from its next hop.
    fn search_from(&self, to: usize) -> Vec<Option<usize>> {
        let mut next = vec![None; self.neighbours.len()];
        next[to] = Some(to);
        let mut frontier = VecDeque::from([to]);
        while let Some(node) = frontier.pop_front() {
            for &neighbour in &self.neighbours[node] {
                if next[neighbour].is_none() {
                    next[neighbour] = Some(node);
                    frontier.push_back(neighbour);
                }
            }
        }
        next
    }
}

#[atomic(input(join: Ends, cut: Ends))]
impl Atomic for Topology {
    fn external(&mut self, _: Span, inputs: Bag<TopologyIn>, cx: &mut Context<Self>) {
        let nodes = self.neighbours.len();
        for input in inputs {
            let (TopologyIn::Join(link @ Ends(a, b)) | TopologyIn::Cut(link @ Ends(a, b))) = input;
            if a.max(b) >= nodes {
                cx.fail(format!("link {link:?} is outside the {nodes} nodes, which count from 0"));
                continue;
            }
            for (near, far) in [(a, b), (b, a)] {
                let neighbours = &mut self.neighbours[near];
                if matches!(input, TopologyIn::Join(_)) {
                    neighbours.push(far);
                } else if let Some(place) = neighbours.iter().position(|&node| node == far) {
                    neighbours.remove(place);
                }
            }
        }
        self.find_routes();
    }
}
