//! Which Mealy model is asked next.
//!
//! The models are evaluated in simultaneous rounds, as the formalism says. When rounds start to
//! repeat work and the messages so far form no cycle, any order gives the same result, so the models
//! are taken senders first, each once. If a cycle turns up after all, the rounds start again.

use alloc::vec::Vec;
use core::mem;

use super::errand::{Id, Task};
use super::graph::Graph;

/// A loop that sends this many messages in a round, beyond 64 for each model, is given up before it
/// fills the memory.
const MOST_MESSAGES_IN_A_LOOP: usize = 1 << 20;

/// Rounds go on for this many repeats more than there are models, since a cycle shows only once a
/// message has taken each of its couplings.
const SPARE_REPEATS: usize = 64;

#[derive(Default)]
pub(super) struct Rounds {
    pub graph: Graph,
    /// A passing value may close a loop, so no round may be skipped.
    pub expects_loops: bool,
    /// Tells this step from earlier ones.
    step: u64,
    /// The models of this round, and how many of them have had its task.
    batch: Vec<Id>,
    done: usize,
    task: Option<Task>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    rounds: u64,
    models: usize,
    /// Evaluations after a model's first.
    repeats: usize,
    /// The messages that this round has computed.
    outputs: usize,
    sorted: bool,
    cyclic: bool,
    flooded: bool,
}

pub(super) enum Next {
    Ask(Id, Task),
    Settled,
    Loop(Vec<Id>),
}

impl Rounds {
    /// Forgets this step, and returns how many models it had.
    pub fn clear(&mut self) -> usize {
        self.graph.clear();
        self.batch.clear();
        (self.step, self.task) = (self.step + 1, None);
        mem::take(&mut self.tally).models
    }

    /// A loop may take `spare_rounds` rounds more than there are models.
    pub fn next(&mut self, spare_rounds: u64) -> Next {
        loop {
            while let (Some(&id), Some(task)) = (self.batch.get(self.done), self.task) {
                self.done += 1;
                let is_needed = if task == Task::Send {
                    self.begin_offer(id)
                } else {
                    self.begin_evaluation(id)
                };
                if is_needed {
                    return Next::Ask(id, task);
                }
            }
            self.done = 0;
            if self.task.take() == Some(Task::Evaluate) {
                self.task = Some(Task::Send);
                continue;
            }
            self.batch.clear();
            if self.graph.waiting.is_empty() {
                if !self.tally.sorted || self.graph.order(&mut self.batch) {
                    return Next::Settled;
                }
                self.give_up_sorting();
            }
            self.task = self.plan(spare_rounds);
            if self.task.is_none() {
                let since = if self.tally.flooded { 0 } else { self.graph.offers.len() / 2 };
                let mut members = self.graph.loop_members(since);
                if members.is_empty() {
                    // A long loop does not come round within the recent offers.
                    members = self.graph.loop_members(0);
                }
                return Next::Loop(members);
            }
        }
    }

    /// Fills the batch and returns its task, or `None` if settling is given up.
    fn plan(&mut self, spare_rounds: u64) -> Option<Task> {
        let new = self.graph.waiting.iter().filter(|&&id| self.is_new(id)).count();
        let Self { graph, batch, tally, expects_loops, .. } = self;
        let models = tally.models + new;
        let exhausted = tally.rounds > spare_rounds.saturating_add(models as u64);
        tally.rounds += 1;
        let is_wasteful = !*expects_loops && tally.repeats > models + SPARE_REPEATS;
        tally.flooded |= mem::take(&mut tally.outputs) > MOST_MESSAGES_IN_A_LOOP + 64 * models
            && graph.has_withdrawals;
        if !tally.cyclic && (tally.flooded || is_wasteful) {
            if !exhausted && graph.order(batch) {
                graph.waiting.clear();
                tally.sorted = true;
                return Some(Task::Renew);
            }
            self.give_up_sorting();
        } else if exhausted || tally.flooded && tally.cyclic {
            return None;
        }
        mem::swap(&mut self.batch, &mut self.graph.waiting);
        Some(if self.batch.len() == 1 { Task::Renew } else { Task::Evaluate })
    }

    /// There is a cycle, so only rounds from the start give the right result.
    fn give_up_sorting(&mut self) {
        self.tally.cyclic = true;
        self.batch.clear();
        if mem::take(&mut self.tally.sorted) {
            self.graph.withdraw_all();
            self.tally.rounds = 1;
        }
    }

    fn is_new(&self, id: Id) -> bool {
        self.graph.nodes[id as usize].step != Some(self.step)
    }

    pub fn count_evaluation(&mut self, id: Id) {
        if self.is_new(id) {
            self.tally.models += 1;
        } else {
            self.tally.repeats += 1;
        }
        self.graph.nodes[id as usize].step = Some(self.step);
    }

    /// Notes the result of an evaluation. Returns whether the model is to offer its outputs now.
    pub fn evaluated(&mut self, id: Id, changed: bool, outputs: usize) -> bool {
        self.tally.outputs += outputs;
        self.graph.nodes[id as usize].unsent |= changed;
        self.task == Some(Task::Renew) && self.begin_offer(id)
    }

    /// Returns whether a model's bag has changed since it was evaluated.
    fn begin_evaluation(&mut self, id: Id) -> bool {
        let is_waiting = mem::take(&mut self.graph.nodes[id as usize].waiting);
        if is_waiting {
            self.count_evaluation(id);
        }
        is_waiting
    }

    /// Withdraws a model's earlier outputs, if it has new ones.
    fn begin_offer(&mut self, id: Id) -> bool {
        let unsent = mem::take(&mut self.graph.nodes[id as usize].unsent);
        if unsent {
            self.graph.withdraw(id);
        }
        unsent
    }
}
