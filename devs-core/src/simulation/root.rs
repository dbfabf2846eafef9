//! The step.

use alloc::collections::BinaryHeap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::RefCell;

use super::{Inputs, Outputs};
use crate::env::{At, Signal};
use crate::error::ErrorKind;
use crate::model::{Input, Model, Output};
use crate::run::{Change, Fire, Run, SendRequests};
use crate::time::Time;
use crate::visit::Visited;

/// In how many of the last steps before the limit the components that keep firing are noted.
const STEPS_WATCHED: u64 = 32;

pub(super) struct Root<M: Model> {
    pub model: M,
    pub run: M::Run,
    pub inputs: Inputs<Input<M>>,
    pub outputs: Outputs<M>,
    pub limits: Limits,
    pub steps_at_instant: u64,
    pub still_firing: Vec<String>,
    pub finished: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub steps_at_instant: u64,
    pub settling_rounds: u64,
}

impl<M: Model> Root<M> {
    /// Takes at most `most` steps at or before `end`, and returns their number.
    #[inline(never)]
    pub fn run<const PLAIN: bool>(&mut self, end: Time, most: u64, at: &At<PLAIN>) -> u64 {
        let signals = &at.env.scratch.signals;
        let last = end.min(Time::from_nanos(Time::OVERFLOW.as_nanos() - 1));
        for taken in 0..most {
            // Rule 1: time. Rule 7: requests make a step of their own, before any other.
            let time = self.next_time(at.now());
            if time > last {
                if time == Time::OVERFLOW && end >= time {
                    self.overflow(&at.general());
                }
                return taken;
            }
            if !self.begin(time, at) {
                return taken;
            }
            // Rules 2 and 3: fire and route.
            if M::NEEDS.requests && self.run.status().requesting {
                self.send_requests(at);
            } else {
                let is_imminent = self.run.status().next == time;
                if self.inputs.next_time() == time {
                    self.deliver_injected(at);
                }
                if is_imminent {
                    self.fire_imminent(at);
                }
            }
            // Rule 4: settle.
            if signals.get() != 0 && !self.settle(&at.general()) {
                return taken;
            }
            // Rules 5 and 6: transitions, and each network's restructuring after those inside it.
            self.transition(at);
            if signals.get() != 0 {
                return taken + 1;
            }
        }
        most
    }

    #[inline(always)]
    pub fn next_time(&self, now: Time) -> Time {
        let status = self.run.status();
        if M::NEEDS.requests && status.requesting {
            now
        } else if self.inputs.next_time() < status.next {
            // Keeps the compiler from making the clock wait for this comparison.
            core::hint::cold_path();
            self.inputs.next_time()
        } else {
            status.next
        }
    }

    /// Sets the clock for a step. Returns false if the run makes no progress.
    #[inline(always)]
    pub fn begin<const PLAIN: bool>(&mut self, time: Time, at: &At<PLAIN>) -> bool {
        let same_instant = at.env.now.replace(time) == time;
        self.steps_at_instant = if same_instant { self.steps_at_instant + 1 } else { 1 };
        if !PLAIN && at.env.watched {
            at.env.watcher.step(time);
        }
        let scratch = at.env.scratch;
        if M::NEEDS.continuous && scratch.continuous_is_read.get() && scratch.continuous.get() {
            self.catch_up(&at.general());
        }
        self.steps_at_instant + STEPS_WATCHED <= self.limits.steps_at_instant
            || self.near_limit(&at.general())
    }

    #[inline(always)]
    fn out<const PLAIN: bool>(&self, at: &At<PLAIN>) -> impl Fn((), Output<M>) {
        |(), message| {
            if !at.defers() {
                self.outputs.borrow_mut().push((at.now(), message));
            }
        }
    }

    pub fn deliver<const PLAIN: bool>(&self, message: Input<M>, at: &At<PLAIN>) {
        // Only an index can be refused, and a model has none.
        let _ = at.guard(|| self.run.deliver(&self.model, (), message, at));
    }

    #[inline(never)]
    pub fn deliver_injected<const PLAIN: bool>(&mut self, at: &At<PLAIN>) {
        while let Some(message) = self.inputs.pop(at.now()) {
            self.deliver(message, at);
        }
    }

    #[inline(always)]
    pub fn fire<const PLAIN: bool>(&self, at: &At<PLAIN>) {
        if self.run.status().next == at.now() {
            self.fire_imminent(at);
        }
    }

    #[inline(always)]
    fn fire_imminent<const PLAIN: bool>(&self, at: &At<PLAIN>) {
        self.run.emit(&self.model, Fire, at, &self.out(at));
    }

    pub fn send_requests<const PLAIN: bool>(&self, at: &At<PLAIN>) {
        if const { M::NEEDS.requests } {
            at.guard(|| self.run.emit(&self.model, SendRequests, at, &self.out(at)));
        }
    }

    /// Returns false if routing or settling has failed.
    #[inline(never)]
    pub fn settle(&self, at: &At<false>) -> bool {
        let signals = &at.env.scratch.signals;
        if const { M::NEEDS.mealy }
            && signals.get() & (Signal::MEALY | Signal::FAULT) == Signal::MEALY
        {
            let (model, out) = (&self.model, &self.out(at));
            let settled = at.guard(|| {
                at.env.scratch.settling.run(
                    &at.env.phase,
                    self.limits.settling_rounds,
                    #[inline(always)]
                    |errand| self.run.emit(model, errand, at, out),
                )
            });
            if let Err(members) = settled {
                at.env.fail(
                    members.first().cloned().unwrap_or_default(),
                    ErrorKind::AlgebraicLoop { members },
                );
            }
            signals.update(|signals| signals & !Signal::MEALY);
        }
        !at.env.has_failed()
    }

    #[inline(always)]
    pub fn transition<const PLAIN: bool>(&mut self, at: &At<PLAIN>) {
        self.run.transition(&mut self.model, at);
    }

    pub fn change(&mut self, change: Change, at: &At<false>) {
        self.run.change(&mut self.model, change, at);
    }

    /// Brings the fields of hybrid models to this instant, for the couplings that read them.
    #[inline(never)]
    fn catch_up(&mut self, at: &At<false>) {
        if self.steps_at_instant == 1 {
            self.change(Change::CatchUp, at);
        }
    }

    pub fn visit(&mut self, at: &At<false>, visitor: impl FnMut(&mut Visited)) {
        let visitor = RefCell::new(visitor);
        self.change(Change::Visit(&|visited| visitor.borrow_mut()(visited)), at);
    }

    fn acting_at(&mut self, time: Time, at: &At<false>) -> Vec<String> {
        let mut paths = Vec::new();
        self.visit(at, |visited| {
            if visited.acts_at(time) {
                paths.push(visited.path().to_string());
            }
        });
        paths
    }

    #[cold]
    fn near_limit(&mut self, at: &At<false>) -> bool {
        let steps = self.limits.steps_at_instant;
        if self.steps_at_instant <= steps.saturating_sub(STEPS_WATCHED) + 1 {
            self.still_firing.clear();
        }
        if self.steps_at_instant > steps / 2 {
            let acting = self.acting_at(at.now(), at);
            unite(&mut self.still_firing, acting);
        }
        if self.steps_at_instant > steps {
            let components = core::mem::take(&mut self.still_firing);
            let path = components.first().cloned().unwrap_or_else(|| at.path.to_string());
            at.env.fail(path, ErrorKind::NoProgress { steps, components });
        }
        self.steps_at_instant <= steps
    }

    #[cold]
    fn overflow(&mut self, at: &At<false>) {
        let path = self.acting_at(Time::OVERFLOW, at).into_iter().next();
        at.env.fail(path.unwrap_or_default(), ErrorKind::ClockOverflow);
    }
}

/// Leaves each of `paths` and `more` once, in order. A set would be compiled anew for every model.
fn unite(paths: &mut Vec<String>, mut more: Vec<String>) {
    more.append(paths);
    *paths = BinaryHeap::from(more).into_sorted_vec();
    paths.dedup();
}
