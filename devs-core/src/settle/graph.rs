//! Who has offered messages to whom while a step settles.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::mem;

use super::errand::{Address, Id};

/// One message from a Mealy model to another, by its place in a list of them.
pub type Stamp = usize;

#[derive(Default)]
pub(super) struct Node {
    pub address: Address,
    /// The last step in which it was evaluated.
    pub step: Option<u64>,
    last_offer: Option<Stamp>,
    /// Its bag has changed since it was evaluated.
    pub waiting: bool,
    /// Its outputs are not yet offered.
    pub unsent: bool,
    seen: Seen,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Seen {
    #[default]
    No,
    Open,
    Done,
}

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub sender: Id,
    receiver: Id,
    /// The sender's offer before this one.
    earlier: Option<Stamp>,
    pub stands: bool,
}

#[derive(Default)]
pub(super) struct Graph {
    /// Kept from step to step.
    pub nodes: Vec<Node>,
    pub offers: Vec<Offer>,
    pub waiting: Vec<Id>,
    pub has_withdrawals: bool,
    stack: Vec<(Id, Option<Stamp>)>,
}

impl Graph {
    /// Between steps a node holds nothing else, so it can pass to another model.
    #[inline]
    pub fn introduce(&mut self, id: Id, address: Address) {
        if id as usize >= self.nodes.len() {
            self.nodes.resize_with(id as usize + 1, Node::default);
        }
        self.nodes[id as usize].address = address;
    }

    pub fn wake(&mut self, id: Id) {
        if !mem::replace(&mut self.nodes[id as usize].waiting, true) {
            self.waiting.push(id);
        }
    }

    pub fn offer(&mut self, sender: Id, receiver: Id) {
        let earlier = self.nodes[sender as usize].last_offer.replace(self.offers.len());
        self.offers.push(Offer { sender, receiver, earlier, stands: true });
    }

    /// Forgets the offers of this step.
    pub fn clear(&mut self) {
        self.offers.drain(..).for_each(|offer| self.nodes[offer.sender as usize].last_offer = None);
        self.has_withdrawals = false;
    }

    /// Takes back a model's offers.
    pub fn withdraw(&mut self, id: Id) {
        let mut next = self.nodes[id as usize].last_offer;
        while let Some(offer) =
            next.map(|stamp| &mut self.offers[stamp]).filter(|offer| offer.stands)
        {
            let receiver = offer.receiver;
            (offer.stands, next, self.has_withdrawals) = (false, offer.earlier, true);
            self.wake(receiver);
        }
    }

    /// Takes back all offers, so that settling starts again.
    pub fn withdraw_all(&mut self) {
        for stamp in 0..self.offers.len() {
            let Offer { sender, stands, .. } = self.offers[stamp];
            if stands {
                self.withdraw(sender);
                self.wake(sender);
                self.nodes[sender as usize].unsent = true;
            }
        }
    }

    /// Lists all that the waiting models lead to, senders first, or with none waiting all senders.
    /// Withdrawn offers count too. Returns false on meeting a cycle.
    pub fn order(&mut self, batch: &mut Vec<Id>) -> bool {
        let senders =
            self.offers.iter().map(|offer| offer.sender).take_while(|_| self.waiting.is_empty());
        let (mut roots, mut acyclic) = (self.waiting.iter().copied().chain(senders), true);
        while acyclic {
            let next = match self.stack.pop() {
                None => match roots.next() {
                    Some(root) => root,
                    None => break,
                },
                Some((id, Some(stamp))) => {
                    self.stack.push((id, self.offers[stamp].earlier));
                    self.offers[stamp].receiver
                }
                Some((id, None)) => {
                    self.nodes[id as usize].seen = Seen::Done;
                    batch.push(id);
                    continue;
                }
            };
            let node = &mut self.nodes[next as usize];
            acyclic = node.seen != Seen::Open;
            if node.seen == Seen::No {
                node.seen = Seen::Open;
                self.stack.push((next, node.last_offer));
            }
        }
        batch.extend(self.stack.drain(..).map(|(id, _)| id));
        batch.iter().for_each(|&id| self.nodes[id as usize].seen = Seen::No);
        batch.reverse();
        acyclic
    }

    /// The models that kept sending to each other from the offer at `since` on, without those
    /// that only lead to or from them.
    pub fn loop_members(&self, since: Stamp) -> Vec<Id> {
        let mut edges: Vec<_> =
            self.offers[since..].iter().map(|offer| (offer.sender, offer.receiver)).collect();
        for _ in 0..2 {
            self.drop_lead_ins(&mut edges);
            edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        }
        edges.iter().map(|edge| edge.0).collect()
    }

    /// Keeps the edges that some cycle leads to.
    fn drop_lead_ins(&self, edges: &mut Vec<(Id, Id)>) {
        // A heap sorts with a tenth of the machine code.
        *edges = BinaryHeap::from(mem::take(edges)).into_sorted_vec();
        edges.dedup();
        let mut senders = alloc::vec![0; self.nodes.len()];
        edges.iter().for_each(|&(_, to)| senders[to as usize] += 1);
        let mut unfed: Vec<Id> =
            (0..senders.len() as Id).filter(|&id| senders[id as usize] == 0).collect();
        while let Some(id) = unfed.pop() {
            let first = edges.partition_point(|edge| edge.0 < id);
            for &(_, to) in edges[first..].iter().take_while(|edge| edge.0 == id) {
                senders[to as usize] -= 1;
                unfed.extend((senders[to as usize] == 0).then_some(to));
            }
        }
        edges.retain(|&(from, _)| senders[from as usize] > 0);
    }
}
