//! Rule 4: the Mealy models of one step compute their outputs until no bag changes.
//!
//! They do so in simultaneous rounds, as the formalism says. When rounds start to repeat work and
//! the messages so far form no cycle, any order gives the same result, so the models are taken
//! senders first, each once. If a cycle turns up after all, settling starts again in rounds.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::{Cause, CauseKind, Env, Phase};
use crate::error::ErrorKind;
use crate::path::Path;

/// A loop whose bags grow to this size is given up before it fills the memory.
const MOST_MESSAGES_IN_A_LOOP: usize = 1 << 20;

pub type Id = u32;

/// Who offered a message, and as part of which version of its outputs.
#[derive(Clone, Copy)]
pub struct Stamp {
    sender: Id,
    version: u32,
}

#[derive(Clone, Copy)]
pub enum Task {
    Evaluate { then_offer: bool },
    Send,
    Name,
}

/// A task for the one model at `address`: the places on its path, the root's child last.
#[derive(Clone, Copy)]
pub struct Errand<'a> {
    address: &'a [u32],
    pub task: Task,
}

impl Cause for Errand<'_> {
    const KIND: CauseKind = CauseKind::Settle;

    #[inline(always)]
    fn errand(&self) -> Errand<'_> {
        *self
    }

    #[inline(always)]
    fn descend(self) -> (usize, Self) {
        let Some((&place, address)) = self.address.split_last() else {
            unreachable!("it leads to a model")
        };
        (place as usize, Self { address, ..self })
    }
}

#[derive(Default)]
struct Node {
    address: Range<usize>,
    /// Its part of `edges`, for the outputs that stand.
    receivers: Range<usize>,
    version: u32,
    /// Its bag has changed since it was evaluated.
    waiting: bool,
    /// Its outputs are not yet offered.
    unsent: bool,
    /// Its outputs reach something other than Mealy models.
    deferred: bool,
    seen: Seen,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Seen {
    #[default]
    No,
    Open,
    Done,
}

#[derive(Default)]
pub struct Settling {
    nodes: Vec<Node>,
    addresses: Vec<u32>,
    /// Sender and receiver of every offer so far.
    edges: Vec<(Id, Id)>,
    waiting: Vec<Id>,
    /// The model whose errand is under way.
    current: Id,
    withdrawals: bool,
    flooded: bool,
    pub names: Vec<String>,
    spare: Buffers,
}

#[derive(Default)]
struct Buffers {
    batch: Vec<Id>,
    address: Vec<u32>,
    stack: Vec<(Id, usize)>,
}

impl Settling {
    #[inline]
    pub fn enrol(&mut self, path: &Path) -> Id {
        let (id, start) = (self.nodes.len() as Id, self.addresses.len());
        for place in path.links().filter_map(|link| link.place()) {
            self.addresses.push(place);
        }
        self.nodes.push(Node {
            address: start..self.addresses.len(),
            waiting: true,
            ..Node::default()
        });
        self.waiting.push(id);
        id
    }

    #[inline]
    fn wake(&mut self, id: Id) {
        if !mem::replace(&mut self.nodes[id as usize].waiting, true) {
            self.waiting.push(id);
        }
    }

    #[inline]
    pub fn defer(&mut self) {
        self.nodes[self.current as usize].deferred = true;
    }

    #[inline]
    pub fn offer_to(&mut self, receiver: Id) -> Stamp {
        self.wake(receiver);
        self.edges.push((self.current, receiver));
        let sender = &mut self.nodes[self.current as usize];
        sender.receivers.end = self.edges.len();
        Stamp { sender: self.current, version: sender.version }
    }

    #[inline]
    pub fn has_withdrawals(&self) -> bool {
        self.withdrawals
    }

    #[inline]
    pub fn stands(&self, stamp: Stamp) -> bool {
        self.nodes[stamp.sender as usize].version == stamp.version
    }

    #[inline]
    pub fn precedes(&self, a: Stamp, b: Stamp) -> bool {
        self.address(a.sender).lt(self.address(b.sender))
    }

    #[inline]
    fn address(&self, id: Id) -> impl Iterator<Item = &u32> {
        self.addresses[self.nodes[id as usize].address.clone()].iter().rev()
    }

    /// Notes the result of an evaluation. Returns whether the model is to offer its outputs now.
    #[inline]
    pub fn evaluated(&mut self, changed: bool, outputs: usize, then_offer: bool) -> bool {
        self.flooded |= outputs > MOST_MESSAGES_IN_A_LOOP && self.withdrawals;
        self.nodes[self.current as usize].unsent |= changed;
        then_offer && self.begin_offer(self.current)
    }

    /// Withdraws a model's earlier outputs, if it has new ones.
    #[inline]
    fn begin_offer(&mut self, id: Id) -> bool {
        let unsent = mem::take(&mut self.nodes[id as usize].unsent);
        if unsent {
            self.withdraw(id);
        }
        unsent
    }

    #[inline]
    fn withdraw(&mut self, id: Id) {
        let node = &mut self.nodes[id as usize];
        (node.version, node.deferred) = (node.version.wrapping_add(1), false);
        for edge in mem::replace(&mut node.receivers, self.edges.len()..self.edges.len()) {
            self.withdrawals = true;
            self.wake(self.edges[edge].1);
        }
    }

    fn restart(&mut self) {
        for id in 0..self.nodes.len() as Id {
            self.withdraw(id);
            self.wake(id);
            self.nodes[id as usize].unsent = true;
        }
    }

    /// Lists all that the waiting models lead to, senders first. Returns false on meeting a cycle.
    fn order(&mut self, Buffers { batch, stack, .. }: &mut Buffers) -> bool {
        let Self { nodes, edges, waiting, .. } = self;
        let mut roots = waiting.iter();
        let mut acyclic = true;
        while acyclic {
            let next = match stack.last_mut() {
                None => match roots.next() {
                    Some(&root) => root,
                    None => break,
                },
                Some((id, edge)) if *edge < nodes[*id as usize].receivers.end => {
                    edges[mem::replace(edge, *edge + 1)].1
                }
                Some(&mut (id, _)) => {
                    nodes[id as usize].seen = Seen::Done;
                    batch.push(id);
                    stack.pop();
                    continue;
                }
            };
            let node = &mut nodes[next as usize];
            acyclic = node.seen != Seen::Open;
            if node.seen == Seen::No {
                node.seen = Seen::Open;
                stack.push((next, node.receivers.start));
            }
        }
        batch.extend(stack.drain(..).map(|(id, _)| id));
        batch.iter().for_each(|&id| nodes[id as usize].seen = Seen::No);
        batch.reverse();
        acyclic
    }

    /// The models that kept sending to each other, without those that only lead to or from them.
    fn loop_members(&self) -> Vec<Id> {
        let mut edges = self.edges[if self.flooded { 0 } else { self.edges.len() / 2 }..].to_vec();
        edges.sort_unstable();
        edges.dedup();
        loop {
            let mut roles = alloc::vec![(false, false); self.nodes.len()];
            for &(from, to) in &edges {
                (roles[from as usize].0, roles[to as usize].1) = (true, true);
            }
            let before = edges.len();
            edges.retain(|&(from, to)| roles[from as usize].1 && roles[to as usize].0);
            if edges.len() == before {
                let mut members: Vec<_> = edges.iter().map(|edge| edge.0).collect();
                members.dedup();
                return members;
            }
        }
    }
}

/// Settles the enrolled models, then routes their outputs to all other receivers. `send` carries
/// an errand from the root. A loop may take `spare_rounds` rounds more than there are models.
#[inline]
pub(crate) fn settle(env: &Env, spare_rounds: u64, send: impl Fn(Errand)) {
    let state = &env.scratch.settling;
    let mut buffers = mem::take(&mut state.borrow_mut().spare);
    let mut address = mem::take(&mut buffers.address);
    let mut run = |id: Id, task: Task| {
        let mut settling = state.borrow_mut();
        if matches!(task, Task::Evaluate { .. })
            && !mem::take(&mut settling.nodes[id as usize].waiting)
        {
            return;
        }
        settling.current = id;
        address.clear();
        for &place in &settling.addresses[settling.nodes[id as usize].address.clone()] {
            address.push(place);
        }
        drop(settling);
        send(Errand { address: &address, task });
    };

    env.phase.set(Phase::Offering);
    let (mut rounds, mut work, mut sorted, mut cyclic) = (0, 0, false, false);
    let settled = loop {
        let mut settling = state.borrow_mut();
        if settling.waiting.is_empty() {
            break true;
        }
        let exhausted = rounds > spare_rounds.saturating_add(settling.nodes.len() as u64);
        buffers.batch.clear();
        let mut in_order = !cyclic && work > 2 * settling.nodes.len();
        if in_order && (exhausted || !settling.order(&mut buffers)) {
            (cyclic, in_order) = (true, false);
            buffers.batch.clear();
            if sorted {
                settling.restart();
                rounds = 0;
            }
        } else if !in_order && (exhausted || settling.flooded && cyclic) {
            break false;
        }
        if in_order {
            settling.waiting.clear();
        } else {
            mem::swap(&mut buffers.batch, &mut settling.waiting);
        }
        drop(settling);
        (rounds, work, sorted) = (rounds + 1, work + buffers.batch.len(), sorted | in_order);
        let then_offer = in_order || buffers.batch.len() == 1;
        buffers.batch.iter().for_each(|&id| run(id, Task::Evaluate { then_offer }));
        if !then_offer {
            for &id in &buffers.batch {
                if state.borrow_mut().begin_offer(id) {
                    run(id, Task::Send);
                }
            }
        }
    };

    env.phase.set(Phase::Committing);
    let settling = state.borrow();
    buffers.batch.clear();
    if settled {
        buffers
            .batch
            .extend((0..).zip(&settling.nodes).filter(|(_, node)| node.deferred).map(|(id, _)| id));
    } else {
        buffers.batch = settling.loop_members();
    }
    buffers.batch.sort_unstable_by(|&a, &b| settling.address(a).cmp(settling.address(b)));
    drop(settling);
    buffers.batch.iter().for_each(|&id| run(id, if settled { Task::Send } else { Task::Name }));
    env.phase.set(Phase::Routing);

    let settling = &mut *state.borrow_mut();
    if !settled {
        let members = mem::take(&mut settling.names);
        env.fail(
            members.first().cloned().unwrap_or_default(),
            ErrorKind::AlgebraicLoop { members },
        );
    }
    settling.nodes.clear();
    settling.addresses.clear();
    settling.edges.clear();
    (settling.withdrawals, settling.flooded) = (false, false);
    settling.spare = Buffers { address, ..buffers };
}
