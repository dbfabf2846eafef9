//! Rule 4: the Mealy models of one step compute their outputs until no bag changes.
//!
//! A message from one Mealy model to another is an offer, which a later evaluation may withdraw.
//! Settling begins as a [`Relay`], in which no model is asked twice. If that breaks, [`Rounds`]
//! takes over.

mod errand;
mod graph;
mod relay;
mod rounds;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use errand::{Address, Addresses, Id};
pub use errand::{Errand, Task, Ticket};
pub use graph::Stamp;
use relay::{Entry, Relay};
use rounds::{Next, Rounds};

use crate::path::Path;

/// Which messages are being routed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Those of senders that are not Mealy models.
    Routing,
    /// Unsettled ones, which only Mealy models receive.
    Offering,
    /// Settled ones, which Mealy models already have.
    Committing,
}

#[derive(Default)]
pub struct Settling {
    addresses: Addresses,
    /// The model whose errand is under way.
    current: Cell<Address>,
    relay: Relay,
    rounds: RefCell<Rounds>,
    /// The models whose outputs reach something other than Mealy models.
    deferred: RefCell<Vec<Address>>,
    /// What the deferred models are asked, once all is settled or given up.
    closing: Cell<Option<Task>>,
    names: RefCell<Vec<String>>,
    /// The most models that any step has had.
    most_models: Cell<usize>,
}

impl Settling {
    /// Keeps every later step to simultaneous rounds.
    pub fn expect_loops(&self) {
        self.rounds.borrow_mut().expects_loops = true;
    }

    /// Notes the first cause in this step to evaluate the model at `path`.
    #[inline(always)]
    pub fn wake(&self, ticket: &Ticket, path: &Path) -> Stamp {
        let receiver = self.addresses.of(ticket, path);
        self.relay.note(Entry { sender: self.current.get(), receiver, is_first: true })
    }

    /// Notes an offer to a model that has been woken, and has the `earlier` ones, in order of
    /// sender. Returns how many of those go before it.
    pub fn offer(&self, ticket: &Ticket, path: &Path, earlier: &[Stamp]) -> (Stamp, usize) {
        if earlier.first().is_none_or(|&stamp| stamp < self.relay.round_end.get()) {
            self.relay.is_broken.set(true);
        }
        let (sender, receiver) = (self.current.get(), self.addresses.of(ticket, path));
        let stamp = self.relay.note(Entry { sender, receiver, is_first: false });
        let log = self.relay.log.borrow();
        let precedes = |&stamp: &Stamp| self.addresses.compare(log[stamp].sender, sender).is_le();
        let is_last = earlier.last().is_none_or(precedes);
        (stamp, if is_last { earlier.len() } else { earlier.partition_point(precedes) })
    }

    /// Removes the withdrawn offers from the end of a bag.
    pub fn remove_withdrawn<T>(&self, bag: &mut Vec<T>, stamps: &mut Vec<Stamp>) {
        let graph = &self.rounds.borrow().graph;
        let stands = |&stamp: &Stamp| graph.offers[stamp - self.relay.enrolled.get()].stands;
        if !stamps.iter().all(stands) {
            let (mut routed, mut offered) = (0..bag.len() - stamps.len(), stamps.iter());
            bag.retain(|_| routed.next().is_some() || offered.next().is_some_and(stands));
            stamps.retain(stands);
        }
    }

    /// Notes the result of an evaluation. Returns whether the model is to offer its outputs now.
    pub fn evaluated(&self, changed: bool, outputs: usize) -> bool {
        self.rounds.borrow_mut().evaluated(self.addresses.id(self.current.get()), changed, outputs)
    }

    /// Has the current model send its outputs again once they have settled.
    pub fn defer(&self) {
        let deferred = &mut *self.deferred.borrow_mut();
        if deferred.last() != Some(&self.current.get()) {
            deferred.push(self.current.get());
        }
    }

    #[cold]
    pub fn name(&self, path: Path) {
        self.names.borrow_mut().push(path.to_string());
    }

    /// Settles the models that have been woken, then routes their outputs to all other receivers.
    /// `send` carries an errand from the root. The error names the members of a loop.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        phase: &Cell<Phase>,
        spare_rounds: u64,
        send: impl Fn(Errand),
    ) -> Result<(), Vec<String>> {
        phase.set(Phase::Offering);
        self.relay.enrolled.set(self.relay.log.borrow().len());
        while let Some((mut address, mut task)) = self.next(phase, spare_rounds) {
            let words = self.addresses.words();
            loop {
                self.current.set(address);
                send(Errand { places: &words[address as usize..], task });
                let Some(next) = self.relay.follow(words.len()) else { break };
                (address, task) = (next, Task::Begin);
            }
        }
        phase.set(Phase::Routing);
        self.end()
    }

    #[inline(never)]
    fn next(&self, phase: &Cell<Phase>, spare_rounds: u64) -> Option<(Address, Task)> {
        self.addresses.merge();
        if let Some(address) = self.relay.follow(usize::MAX) {
            return Some((address, Task::Begin));
        }
        if self.closing.get().is_none() {
            let rounds = &mut *self.rounds.borrow_mut();
            let next = if self.relay.is_broken.get() {
                self.read_log(rounds);
                rounds.next(spare_rounds)
            } else {
                Next::Settled
            };
            let address = |id: Id| rounds.graph.nodes[id as usize].address;
            self.closing.set(Some(match next {
                Next::Ask(id, task) => return Some((address(id), task)),
                Next::Settled => Task::Send,
                Next::Loop(members) => {
                    self.deferred.replace(members.into_iter().map(address).collect());
                    Task::Name
                }
            }));
            phase.set(Phase::Committing);
            let deferred = &mut *self.deferred.borrow_mut();
            deferred.sort_unstable_by(|&a, &b| self.addresses.compare(b, a));
            deferred.dedup();
        }
        self.deferred.borrow_mut().pop().zip(self.closing.get())
    }

    /// Tells the rounds of the new offers.
    #[inline(always)]
    fn read_log(&self, rounds: &mut Rounds) {
        if rounds.graph.offers.is_empty() {
            return self.take_over(rounds);
        }
        let read = self.relay.enrolled.get() + rounds.graph.offers.len();
        for entry in &self.relay.log.borrow()[read..] {
            let receiver = self.node(rounds, entry.receiver);
            rounds.graph.offer(self.addresses.id(entry.sender), receiver);
            rounds.graph.wake(receiver);
        }
    }

    /// Goes on from the relay. If that broke within a round, some models have seen offers too
    /// early, so the rounds start again.
    fn take_over(&self, rounds: &mut Rounds) {
        let Relay { log, enrolled, followed, round_end, .. } = &self.relay;
        let log = log.borrow();
        let is_within_round =
            log[followed.get()..round_end.get()].iter().any(|entry| entry.is_first);
        for (at, entry) in log.iter().enumerate() {
            let receiver = self.node(rounds, entry.receiver);
            if at >= enrolled.get() {
                rounds.graph.offer(self.addresses.id(entry.sender), receiver);
            }
            if at >= round_end.get() || entry.is_first && at >= followed.get() {
                rounds.graph.wake(receiver);
            } else if entry.is_first && !is_within_round {
                rounds.count_evaluation(receiver);
            }
        }
        if is_within_round {
            rounds.graph.withdraw_all();
        }
    }

    #[inline]
    fn node(&self, rounds: &mut Rounds, address: Address) -> Id {
        let id = self.addresses.id(address);
        rounds.graph.introduce(id, address);
        id
    }

    #[inline(never)]
    fn end(&self) -> Result<(), Vec<String>> {
        let in_rounds =
            if self.relay.is_broken.get() { self.rounds.borrow_mut().clear() } else { 0 };
        self.most_models.update(|most| most.max(in_rounds).max(self.relay.clear()));
        // Models that are gone leave their addresses behind.
        if self.addresses.known() > 1024 + 2 * self.most_models.get() {
            self.addresses.clear();
        }
        if self.closing.take() == Some(Task::Name) { Err(self.names.take()) } else { Ok(()) }
    }
}
