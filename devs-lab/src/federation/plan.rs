//! From a declaration to a plan: who runs where, how far ahead, and in which order in a lock step.

use super::Error;
use super::description::Description;
use super::post::Route;
use super::stamp::NEVER;
use std::collections::HashSet;

/// A federate, without its types.
#[derive(Clone, Debug, Hash)]
pub(super) struct Node {
    pub name: String,
    pub model: Description,
    pub worker: Option<usize>,
    pub joins: Joins,
    pub resigns: u64,
}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
pub(super) enum Joins {
    At(u64),
    OnMessage,
}

/// A link, without its types.
#[derive(Clone, Debug, Hash)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// Its number among the links into `to`.
    pub slot: usize,
    pub delay: u64,
    pub payload: &'static str,
}

/// One half of a federate's step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Half {
    Fire,
    Close,
}

/// Halves of steps, in an order that gives every bag the order of the single simulation.
pub(super) type Turns = Vec<(usize, Half)>;

/// Federates that links without delay join, all on one worker. Most groups have one member.
pub(super) struct Group {
    pub worker: usize,
    pub members: Vec<usize>,
    pub turns: Turns,
    /// The least delay of the links that lead from here to the same worker.
    pub lookahead: u64,
}

pub(super) struct Plan {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// By federate.
    pub workers: Vec<usize>,
    /// By federate: whether it is in lock step with another worker.
    pub shared: Vec<bool>,
    pub groups: Vec<Group>,
    /// One step of the `shared` federates. Workers exchange messages between two rounds.
    pub rounds: Vec<Turns>,
    /// By worker: the least time from one of its events to an effect that needs an exchange.
    pub lookahead: Vec<u64>,
}

impl Plan {
    pub fn new(nodes: Vec<Node>, edges: Vec<Edge>, size: usize) -> Result<Self, Error> {
        check(&nodes, &edges)?;
        let count = nodes.len();
        let place =
            |(index, node): (usize, &Node)| node.worker.unwrap_or(index * size / count) % size;
        let workers: Vec<_> = nodes.iter().enumerate().map(place).collect();
        let mut instant = vec![Vec::new(); count];
        for edge in edges.iter().filter(|edge| edge.delay == 0) {
            instant[edge.to].push(edge.from);
        }

        let (mut groups, mut shared) = (Vec::new(), vec![false; count]);
        let mut group_of = vec![None; count];
        for members in connected(&instant) {
            let worker = workers[members[0]];
            if members.iter().all(|&member| workers[member] == worker) {
                members.iter().for_each(|&member| group_of[member] = Some(groups.len()));
                let turns = turns(&nodes, &members);
                groups.push(Group { worker, members, turns, lookahead: NEVER });
            } else {
                members.iter().for_each(|&member| shared[member] = true);
            }
        }
        let all_shared: Vec<_> = (0..count).filter(|&index| shared[index]).collect();
        let rounds = rounds(&nodes, &instant, &workers, turns(&nodes, &all_shared));

        let mut lookahead = vec![NEVER; size];
        for edge in edges.iter().filter(|edge| edge.delay > 0) {
            let least = match group_of[edge.from] {
                Some(group) if workers[edge.from] == workers[edge.to] && !shared[edge.to] => {
                    &mut groups[group].lookahead
                }
                _ => &mut lookahead[workers[edge.from]],
            };
            *least = edge.delay.min(*least);
        }
        if !all_shared.is_empty() {
            // An event on one worker can have its effect on another at once, and go on from there.
            let least = lookahead.iter().copied().min().unwrap_or(NEVER);
            lookahead.fill(least);
        }
        Ok(Self { nodes, edges, workers, shared, groups, rounds, lookahead })
    }

    pub fn route(&self, link: usize) -> Route {
        let Edge { to, delay, .. } = self.edges[link];
        Route { link: link as u32, worker: self.workers[to], delay, shared: self.shared[to] }
    }
}

fn check(nodes: &[Node], edges: &[Edge]) -> Result<(), Error> {
    let mut names = HashSet::new();
    for Node { name, joins, resigns, .. } in nodes {
        if !names.insert(name) {
            return Err(Error::refused(format!("two federates are named `{name}`")));
        }
        if matches!(*joins, Joins::At(time) if time > *resigns) {
            return Err(Error::refused(format!("federate `{name}` resigns before it joins")));
        }
    }
    for edge in edges {
        let (from, to) = (&nodes[edge.from], &nodes[edge.to]);
        let reason = if edge.delay == NEVER {
            "its delay is infinite".to_owned()
        } else if edge.delay > 0 {
            continue;
        } else if edge.from == edge.to {
            "a federate's link to itself needs a delay".to_owned()
        } else if to.joins == Joins::OnMessage {
            format!("`{}` joins on its first message, so links to it need a delay", to.name)
        } else if !(from.model.answers && to.model.has_mealy && edge.from > edge.to) {
            continue;
        } else if feeds(nodes, edges, edge.to, edge.from) {
            "it closes a loop without delay through Mealy models (or erased ones, which may be), and instant \
             feedback cannot cross a link; give a link of the loop a delay, or couple these \
             models inside one federate"
                .to_owned()
        } else {
            format!(
                "both have Mealy models (or erased ones, which may be), and federates settle in the order \
                 of declaration; declare `{}` \
                 before `{}`, or give the link a delay",
                from.name, to.name
            )
        };
        let (from, to) = (&from.name, &to.name);
        return Err(Error::refused(format!("cannot link `{from}` to `{to}`: {reason}")));
    }
    Ok(())
}

/// Whether links without delay lead from `start` to `goal` through Mealy federates.
fn feeds(nodes: &[Node], edges: &[Edge], start: usize, goal: usize) -> bool {
    let (mut seen, mut open) = (HashSet::from([start]), vec![start]);
    while let Some(from) = open.pop() {
        let onward =
            edges.iter().filter(|e| e.from == from && e.delay == 0 && nodes[e.to].model.answers);
        open.extend(onward.map(|edge| edge.to).filter(|&to| seen.insert(to)));
    }
    seen.contains(&goal)
}

/// The connected components of a graph given as each node's senders, each in ascending order.
fn connected(senders: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut neighbours = senders.to_vec();
    for (to, senders) in senders.iter().enumerate() {
        senders.iter().for_each(|&from| neighbours[from].push(to));
    }
    let mut seen = vec![false; senders.len()];
    let mut components = Vec::new();
    for first in 0..senders.len() {
        let (mut members, mut open) = (Vec::new(), vec![first]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                open.extend(&neighbours[node]);
            }
        }
        members.sort_unstable();
        components.extend((!members.is_empty()).then_some(members));
    }
    components
}

/// All fire in order. Closing yields Mealy outputs, so those that may have any close first.
fn turns(nodes: &[Node], members: &[usize]) -> Turns {
    let closing =
        |mealy| members.iter().filter(move |&&member| nodes[member].model.answers == mealy);
    let closes = closing(true).chain(closing(false)).map(|&member| (member, Half::Close));
    members.iter().map(|&member| (member, Half::Fire)).chain(closes).collect()
}

/// Puts each turn in the first round in which the messages that it needs have arrived.
fn rounds(nodes: &[Node], senders: &[Vec<usize>], workers: &[usize], turns: Turns) -> Vec<Turns> {
    let (mut fires, mut closes) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    let mut rounds: Vec<Turns> = Vec::new();
    for (to, half) in turns {
        let hop = |from: usize| usize::from(workers[from] != workers[to]);
        let senders = senders[to].iter().copied();
        let round = match half {
            Half::Fire => {
                let earlier = senders.filter(|&from| from < to);
                fires[to] = earlier.map(|from| fires[from] + hop(from)).max().unwrap_or(0);
                fires[to]
            }
            Half::Close => {
                let sent = |from: usize| {
                    if nodes[from].model.answers { closes[from] } else { fires[from] }
                };
                closes[to] = senders.map(|from| sent(from) + hop(from)).fold(fires[to], usize::max);
                closes[to]
            }
        };
        rounds.resize(rounds.len().max(round + 1), Vec::new());
        rounds[round].push((to, half));
    }
    rounds
}
