//! Rule 4: the Mealy models of one step compute their outputs until no bag changes.
//!
//! A message from one Mealy model to another is an offer, which a later evaluation may withdraw.
//! Offering only writes to a log. As long as each model makes a single offer, to one that the step
//! has not yet reached, that one is simply asked next: a relay. Otherwise [`Rounds`] reads the log.

mod errand;
mod graph;
mod rounds;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use errand::{Address, Addresses};
pub use errand::{Errand, Task, Ticket};
use graph::Id;
pub use graph::Stamp;
use rounds::{Next, Rounds};

use super::{Env, Phase};
use crate::error::ErrorKind;
use crate::path::Path;

/// In [`Settling::relay`]: the model at hand has made no offer.
const OPEN: Address = Address::MAX;
/// In [`Settling::relay`]: the rounds decide who is next.
const BROKEN: Address = 0;

#[derive(Default)]
pub struct Settling {
    addresses: Addresses,
    /// The model whose errand is under way.
    current: Cell<Address>,
    /// The model to ask next.
    relay: Cell<Address>,
    /// Sender and receiver of each offer.
    log: RefCell<Vec<[Address; 2]>>,
    rounds: RefCell<Rounds>,
    /// The models whose outputs reach something other than Mealy models.
    deferred: RefCell<Vec<Address>>,
    /// What the deferred models are asked, once the rounds are over.
    closing: Cell<Option<Task>>,
    names: RefCell<Vec<String>>,
    /// The most models that any step has had.
    most_models: Cell<usize>,
}

impl Settling {
    /// Asks for the model at `path` to be evaluated.
    pub fn enrol(&self, ticket: &Ticket, path: Path) {
        let address =
            self.addresses.find(ticket).unwrap_or_else(|| self.addresses.add(ticket, path));
        self.addresses.merge();
        let rounds = &mut *self.rounds.borrow_mut();
        let id = self.node(rounds, address);
        rounds.graph.wake(id);
    }

    /// As `offer`, for a model that the step has not yet reached, if that can be asked next.
    #[inline(always)]
    pub fn relay(&self, ticket: &Ticket) -> Option<Stamp> {
        let receiver = self.addresses.find(ticket).filter(|_| self.relay.get() == OPEN)?;
        self.relay.set(receiver);
        Some(self.log(receiver))
    }

    /// Notes a message from the current model to the one at `path`.
    pub fn offer(&self, ticket: &Ticket, path: Path) -> Stamp {
        self.relay.set(BROKEN);
        self.log(self.addresses.find(ticket).unwrap_or_else(|| self.addresses.add(ticket, path)))
    }

    #[inline(always)]
    fn log(&self, receiver: Address) -> Stamp {
        let log = &mut *self.log.borrow_mut();
        log.push([self.current.get(), receiver]);
        log.len() - 1
    }

    /// How many of the `earlier` offers to a model, which are in order, go before the newest.
    pub fn place_among(&self, earlier: &[Stamp]) -> usize {
        let log = self.log.borrow();
        let precedes =
            |&stamp: &Stamp| self.addresses.compare(log[stamp][0], self.current.get()).is_le();
        match earlier.last() {
            Some(last) if !precedes(last) => earlier.partition_point(precedes),
            _ => earlier.len(),
        }
    }

    /// Removes the withdrawn offers from the end of a bag.
    pub fn remove_withdrawn<T>(&self, bag: &mut Vec<T>, stamps: &mut Vec<Stamp>) {
        let graph = &self.rounds.borrow().graph;
        if graph.has_withdrawals {
            let stands = |&stamp: &Stamp| graph.offers[stamp].stands;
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

    /// Settles the enrolled models, then routes their outputs to all other receivers. `send`
    /// carries an errand from the root.
    #[inline(always)]
    pub(crate) fn run(&self, env: &Env, spare_rounds: u64, send: impl Fn(Errand)) {
        env.phase.set(Phase::Offering);
        while let Some((mut address, mut task)) = self.next(env, spare_rounds) {
            let words = self.addresses.words();
            loop {
                self.current.set(address);
                send(Errand { places: &words[address as usize..], task });
                (address, task) = (self.relay.get(), Task::Begin);
                if matches!(address, OPEN | BROKEN) {
                    break;
                }
                self.relay.set(OPEN);
            }
        }
        self.end(env);
    }

    #[inline(never)]
    fn next(&self, env: &Env, spare_rounds: u64) -> Option<(Address, Task)> {
        let (rounds, deferred) = (&mut *self.rounds.borrow_mut(), &mut *self.deferred.borrow_mut());
        self.addresses.merge();
        if self.closing.get().is_none() {
            let next = if self.relay.replace(BROKEN) == OPEN {
                Next::Settled
            } else {
                self.read_log(rounds);
                rounds.next(spare_rounds)
            };
            let address = |id: Id| rounds.graph.nodes[id as usize].address;
            self.closing.set(Some(match next {
                Next::Ask(id, task) => {
                    self.relay.set(if task == Task::Begin { OPEN } else { BROKEN });
                    return Some((address(id), task));
                }
                Next::Settled => Task::Send,
                Next::Loop(members) => {
                    *deferred = members.into_iter().map(address).collect();
                    Task::Name
                }
            }));
            env.phase.set(Phase::Committing);
            deferred.sort_unstable_by(|&a, &b| self.addresses.compare(b, a));
            deferred.dedup();
        }
        deferred.pop().zip(self.closing.get())
    }

    fn read_log(&self, rounds: &mut Rounds) {
        for &[sender, receiver] in &self.log.borrow()[rounds.graph.offers.len()..] {
            let to = self.node(rounds, receiver);
            rounds.graph.offer(self.addresses.id(sender), to);
            // What an earlier model offered has been relayed.
            if sender == self.current.get() { rounds.graph.wake(to) } else { rounds.begun(to) }
        }
    }

    #[inline]
    fn node(&self, rounds: &mut Rounds, address: Address) -> Id {
        let id = self.addresses.id(address);
        rounds.graph.introduce(id, address);
        id
    }

    #[inline(never)]
    fn end(&self, env: &Env) {
        env.phase.set(Phase::Routing);
        if self.closing.take() == Some(Task::Name) {
            let members = self.names.take();
            let first = members.first().cloned().unwrap_or_default();
            env.fail(first, ErrorKind::AlgebraicLoop { members });
        }
        let (rounds, log) = (&mut *self.rounds.borrow_mut(), &mut *self.log.borrow_mut());
        let relayed = log.len() - rounds.graph.offers.len();
        self.most_models.set(self.most_models.get().max(relayed + rounds.clear()));
        log.clear();
        // Models that are gone leave their addresses behind.
        if self.addresses.known() > 1024 + 2 * self.most_models.get() {
            self.addresses.clear();
        }
    }
}
