//! The executive: the workshop's own state, transitions, output and time advance.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Command, Machine, Workshop, WorkshopState};
use crate::zeigler::Job;

/// What a foreman has seen since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// Jobs on the workshop's `job` input.
    pub offered: u64,
    /// Jobs on the machines' inputs, rush jobs included.
    pub given: u64,
    /// Jobs on the machines' outputs.
    pub finished: u64,
    /// The machines that it has now.
    pub machines: usize,
}

/// Deals jobs to the machines in turn, carries out commands, and reports at each review.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Foreman {
    review: Span,
    until_review: Span,
    tally: Tally,
    /// Oldest first.
    machines: Vec<Key>,
    turn: usize,
    jobs: Vec<Job>,
    commands: VecDeque<Command>,
    arriving: Vec<Detached<Machine>>,
    leaving: Vec<Slot<Detached<Machine>>>,
}

impl Foreman {
    /// A foreman with no machines, who reports every `review`.
    pub fn new(review: Span) -> Self {
        Self {
            review,
            until_review: review,
            tally: Tally::default(),
            machines: Vec::new(),
            turn: 0,
            jobs: Vec::new(),
            commands: VecDeque::new(),
            arriving: Vec::new(),
            leaving: Vec::new(),
        }
    }

    /// The machine that came last.
    pub fn newest(&self) -> Option<Key> {
        self.machines.last().copied()
    }

    fn review_is_next(&self) -> bool {
        self.leaving.is_empty() && (self.jobs.is_empty() || self.machines.is_empty())
    }

    /// The oldest command that can be carried out now.
    fn next_command(&mut self) -> Option<Command> {
        let possible = |c: &Command| matches!(c, Command::Create(_)) || !self.machines.is_empty();
        let place = self.commands.iter().position(possible)?;
        self.commands.remove(place)
    }
}

#[atomic(
    input(job: Job, command: Command, borrowed: Detached<Machine>, given: Job, finished: Job),
    output(assign: (Key, Job), tally: Tally, lent: Detached<Machine>)
)]
impl Atomic for Foreman {
    fn time_advance(&self) -> Span {
        if self.review_is_next() { self.until_review } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<ForemanOut>) {
        if self.review_is_next() {
            out.send(ForemanOut::Tally(self.tally));
        }
        for (&key, &job) in self.machines.iter().cycle().skip(self.turn).zip(&self.jobs) {
            out.send(ForemanOut::Assign((key, job)));
        }
        for machine in self.leaving.iter().filter_map(Slot::take) {
            out.send(ForemanOut::Lent(machine));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        if self.review_is_next() {
            self.until_review = self.review;
        }
        if !self.machines.is_empty() {
            self.turn = (self.turn + self.jobs.len()) % self.machines.len();
            self.jobs.clear();
        }
        self.leaving.clear();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<ForemanIn>, _: &mut Context<Self>) {
        self.until_review -= elapsed;
        for input in inputs {
            match input {
                ForemanIn::Job(job) => {
                    self.jobs.push(job);
                    self.tally.offered += 1;
                }
                ForemanIn::Command(command) => self.commands.push_back(command),
                ForemanIn::Borrowed(machine) => self.arriving.push(machine),
                ForemanIn::Given(_) => self.tally.given += 1,
                ForemanIn::Finished(_) => self.tally.finished += 1,
            }
        }
    }
}

impl Executive<Workshop> for Foreman {
    fn restructure(&mut self, workshop: &mut Structure<Workshop>) {
        for machine in self.arriving.drain(..) {
            self.machines.push(workshop.machines().attach(machine));
        }
        while let Some(command) = self.next_command() {
            let mut pool = workshop.machines();
            match (command, self.newest()) {
                (Command::Create(time), _) => self.machines.push(pool.insert(Machine::new(time))),
                (Command::Clone, Some(key)) => self.machines.extend(pool.duplicate(key)),
                (Command::Replace(time), Some(key)) => {
                    pool.replace(key, Machine::new(time));
                }
                (Command::Destroy, Some(key)) => {
                    pool.remove(key);
                    self.machines.pop();
                }
                (Command::Lend, Some(key)) => {
                    self.leaving.extend(pool.detach(key).map(Slot::new));
                    self.machines.pop();
                }
                (_, None) => unreachable!("{command:?} waits for a machine"),
            }
        }
        self.tally.machines = self.machines.len();
        let state =
            if self.machines.len() < 2 { WorkshopState::Small } else { WorkshopState::Large };
        if workshop.state() != state {
            workshop.switch(state);
        }
    }
}
