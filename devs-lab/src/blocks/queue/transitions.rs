//! What a queue does when jobs arrive, finish, give up or lose their server.

use std::cell::RefCell;

use devs_core::prelude::*;
use rand::Rng;

use super::line::{Entry, Rank};
use super::{Discipline, Exit, Preemption, Queue};
use crate::blocks::timing::scale;
use crate::blocks::{Job, Timing, deadline};
use crate::measure::Count;

#[atomic(
    input(
        /// A job to serve.
        job: J,
        /// The number of servers on duty from now on. One who leaves finishes the job in hand.
        servers: usize,
    ),
    output(
        /// A job that has been served.
        done: J,
        /// A job that found no room.
        rejected: J,
        /// A job that ran out of patience.
        reneged: J,
        /// A job that lost its server, under `Preemption::Eject`.
        preempted: J,
    ),
    random,
    expose(
        arrived, done, wait, waiting, busy, utilisation, rejected, reneged, preempted, breakdowns,
        down
    )
)]
impl<J: Job> Atomic for Queue<J> {
    fn start(&mut self, cx: &mut Context<Self>) {
        if let Err(reason) = self.crew.start(cx.rng().next_u64(), self.age) {
            cx.fail(reason);
        }
        self.settle(Vec::new(), cx);
    }

    fn resume(&mut self, cx: &mut Context<Self>) {
        self.seen = cx.now();
    }

    /// A queue that is handed over starts with zero elapsed, and must keep the work done so far.
    fn finish(&mut self, cx: &mut Context<Self>) {
        self.age = deadline(self.age, cx.now() - self.seen).min(self.next);
        self.seen = cx.now();
    }

    fn time_advance(&self) -> Span {
        self.next - self.age
    }

    fn output(&self, out: &mut Outbox<QueueOut<J>>) {
        for (_, entry) in self.serving.iter().take_while(|((end, _), _)| *end == self.next) {
            if let Some(job) = entry.job.take() {
                out.send(QueueOut::Done(job));
            }
        }
        for (exit, job) in self.leaving.take() {
            out.send(match exit {
                Exit::Rejected => QueueOut::Rejected(job),
                Exit::Reneged => QueueOut::Reneged(job),
                Exit::Preempted => QueueOut::Preempted(job),
            });
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.complete(cx);
        self.settle(Vec::new(), cx);
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<QueueIn<J>>, cx: &mut Context<Self>) {
        self.age += elapsed;
        let mut newcomers = Vec::new();
        for input in inputs {
            match input {
                QueueIn::Job(job) => {
                    let rank = self.admit(job, cx);
                    newcomers.extend(self.capacity.map(|_| rank));
                }
                QueueIn::Servers(servers) => {
                    if let Err(reason) = self.crew.resize(servers, self.age) {
                        cx.fail(reason);
                    }
                }
            }
        }
        self.settle(newcomers, cx);
    }

    /// A server that comes free chooses among the waiting and the arriving jobs together.
    fn confluent(&mut self, inputs: Bag<QueueIn<J>>, cx: &mut Context<Self>) {
        self.complete(cx);
        self.external(Span::ZERO, inputs, cx);
    }
}

impl<J: Job> Queue<J> {
    /// Puts a job in the line.
    fn admit(&mut self, job: J, cx: &mut Context<Self>) -> Rank {
        let (service, patience) = self.draw(&job, cx.rng()).unwrap_or_else(|reason| {
            cx.fail(reason);
            (Span::INFINITY, Span::INFINITY)
        });
        let by_default = self.preemption.map_or(Discipline::Fifo, |_| Discipline::Priority);
        let rank = Rank::new(self.discipline.unwrap_or(by_default), job.priority(), self.arrivals);
        let entry = Entry {
            job: RefCell::new(Some(job)),
            unserved_since: Some(cx.now()),
            gives_up: deadline(self.age, patience),
            service,
            remaining: service,
        };
        self.line.insert(rank, entry);
        self.arrivals += 1;
        self.arrived.increment();
        rank
    }

    /// A job's service time and patience.
    fn draw(&mut self, job: &J, rng: &mut dyn Rng) -> Result<(Span, Span), String> {
        let mut draw = |what: &str, timing: &mut Timing, factor: f64| {
            let span =
                timing.draw(rng).map_err(|error| format!("no {what} for {job:?}: {error}"))?;
            scale(span, factor).ok_or_else(|| format!("{job:?} scales its {what} by {factor}"))
        };
        let service = draw("service time", &mut self.service, job.work())?;
        let patience =
            self.patience.as_mut().map(|timing| draw("patience", timing, job.patience()));
        Ok((service, patience.transpose()?.unwrap_or(Span::INFINITY)))
    }

    /// Moves on to the internal event: frees the servers whose jobs `output` has just sent, then
    /// breaks and repairs servers.
    fn complete(&mut self, cx: &mut Context<Self>) {
        self.age = self.next;
        while let Some(entry) = self.serving.first_entry().filter(|e| e.key().0 == self.age) {
            entry.remove();
            self.done.increment();
        }
        match self.crew.advance(self.age) {
            Ok(breakdowns) => {
                // Servers who are finishing a job after their duty are not among the broken.
                let unserved = self.busy().saturating_sub(self.crew.working()).min(breakdowns);
                for _ in 0..unserved {
                    if let Some(last) = self.last_in_service() {
                        self.interrupt(last, Preemption::Resume);
                    }
                }
                self.breakdowns.iter_mut().for_each(|count| count.add(breakdowns as u64));
            }
            Err(reason) => cx.fail(reason),
        }
    }

    /// Brings the line and the servers into order, and finds the next event.
    fn settle(&mut self, mut newcomers: Vec<Rank>, cx: &mut Context<Self>) {
        let now = cx.now();
        self.seen = now;
        self.assign_servers(now);

        newcomers.sort_unstable();
        let first_rejected = self.leaving.get_mut().len();
        while self.capacity.is_some_and(|capacity| self.line.len() > capacity)
            && let Some(last) = newcomers.pop()
        {
            self.dismiss(last, Exit::Rejected);
        }
        self.leaving.get_mut()[first_rejected..].reverse();
        while let Some((_, rank)) = self.line.least_patient().filter(|(at, _)| *at <= self.age) {
            self.dismiss(rank, Exit::Reneged);
        }

        let events = [
            self.serving.first_key_value().map(|((end, _), _)| *end),
            self.line.least_patient().map(|(gives_up, _)| gives_up),
            (!self.leaving.get_mut().is_empty()).then_some(self.age),
        ];
        self.next = events.into_iter().flatten().fold(self.crew.next_change(), Span::min);

        let busy = self.busy();
        self.waiting.set(now, self.line.len());
        self.busy.set(now, busy);
        self.utilisation.set(now, busy as f64 / self.crew.on_duty().max(busy).max(1) as f64);
        self.down.iter_mut().for_each(|down| down.set(now, self.crew.down()));
    }

    fn assign_servers(&mut self, now: Time) {
        while let Some(rank) = self.line.first() {
            let has_server = self.busy() < self.crew.working() || self.preempt_for(rank);
            let Some(mut entry) = has_server.then(|| self.line.remove(rank)).flatten() else {
                return;
            };
            if let Some(arrival) = entry.unserved_since.take() {
                self.wait.record(now - arrival);
            }
            entry.gives_up = Span::INFINITY;
            self.serving.insert((deadline(self.age, entry.remaining), rank), entry);
        }
    }

    /// Frees a server for `rank`, if the rules allow it.
    fn preempt_for(&mut self, rank: Rank) -> bool {
        let Some(preemption) = self.preemption.filter(|_| self.crew.working() > 0) else {
            return false;
        };
        let Some(last) = self.last_in_service().filter(|(_, last)| rank < *last) else {
            return false;
        };
        self.interrupt(last, preemption);
        self.preempted.iter_mut().for_each(Count::increment);
        true
    }

    /// The job in service that ranks last, leaving aside those that are done in this instant.
    fn last_in_service(&self) -> Option<(Span, Rank)> {
        self.serving.keys().filter(|(end, _)| *end > self.age).max_by_key(|key| key.1).copied()
    }

    fn interrupt(&mut self, (end, rank): (Span, Rank), fate: Preemption) {
        let Some(entry) = self.serving.remove(&(end, rank)) else { return };
        match fate {
            Preemption::Resume => {
                self.line.insert(rank, Entry { remaining: end - self.age, ..entry });
            }
            Preemption::Restart => {
                self.line.insert(rank, Entry { remaining: entry.service, ..entry });
            }
            Preemption::Eject => {
                self.leaving.get_mut().extend(entry.job.take().map(|job| (Exit::Preempted, job)));
            }
        }
    }

    /// Sends a job away, if it is still in the line.
    fn dismiss(&mut self, rank: Rank, exit: Exit) {
        let Some(job) = self.line.remove(rank).and_then(|entry| entry.job.take()) else { return };
        self.leaving.get_mut().push((exit, job));
        let count = if let Exit::Rejected = exit { &mut self.rejected } else { &mut self.reneged };
        count.iter_mut().for_each(Count::increment);
    }
}
