//! The run state of a Mealy model.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::formalism::Revised;
use super::leaf::{Core, Leaf};
use super::{At, Cause, CauseKind, Change, NoMember, Run, Status};
use crate::bag::Bag;
use crate::env::Signal;
use crate::error::ErrorKind;
use crate::formalisms::Mealy;
use crate::model::{Input, Output};
use crate::observer::TransitionKind;
use crate::outbox::Outbox;
use crate::path::Link;
use crate::settle::{Phase, Stamp, Task, Ticket};

pub struct MealyRun<M: Leaf + Mealy> {
    core: Core<M, Revised>,
    fired: Cell<bool>,
    ticket: Ticket,
    inputs: RefCell<Inputs<Input<M>>>,
    outputs: RefCell<Vec<Output<M>>>,
    computed: Cell<Option<M::Computed>>,
}

struct Inputs<T> {
    bag: Vec<T>,
    /// For each message at the end of the bag, the offer that brought it.
    stamps: Vec<Stamp>,
    /// The same for the first offer, until it is needed among `stamps`.
    first_stamp: Option<Stamp>,
}

impl<T> Inputs<T> {
    #[inline(never)]
    fn insert_offer(&mut self, message: T, ticket: &Ticket, at: At<false>) {
        self.stamps.extend(self.first_stamp.take());
        let (stamp, place) = at.env.scratch.settling.offer(ticket, &at.path, &self.stamps);
        self.bag.insert(self.bag.len() - self.stamps.len() + place, message);
        self.stamps.insert(place, stamp);
    }
}

impl<M: Leaf + Mealy> Default for MealyRun<M> {
    fn default() -> Self {
        let (core, fired, ticket, outputs, computed) = Default::default();
        let inputs =
            RefCell::new(Inputs { bag: Vec::new(), stamps: Vec::new(), first_stamp: None });
        Self { core, fired, ticket, inputs, outputs, computed }
    }
}

impl<M: Leaf + Mealy> MealyRun<M>
where
    Output<M>: Clone + PartialEq,
{
    #[inline(always)]
    fn is_untouched(&self, inputs: &Inputs<Input<M>>) -> bool {
        inputs.bag.is_empty() && !self.fired.get()
    }

    /// Takes the model into the first round.
    #[inline]
    fn enrol<const PLAIN: bool>(&self, inputs: &Inputs<Input<M>>, at: &At<PLAIN>) {
        if self.is_untouched(inputs) {
            at.env.raise(Signal::MEALY);
            at.env.scratch.settling.wake(&self.ticket, &at.path);
        }
    }

    #[inline(always)]
    fn compute(
        &self,
        model: &M,
        bag: &[Input<M>],
        at: &At<false>,
        mut keep: impl FnMut(Output<M>),
    ) {
        let elapsed = self.core.elapsed(at.now());
        let computed = at.guard(|| model.output(elapsed, bag, &mut Outbox::new(&mut keep)));
        self.computed.set(Some(computed));
    }

    /// Returns whether the outputs are to be sent now.
    #[inline(never)]
    fn perform(&self, task: Task, model: &M, outputs: &mut Vec<Output<M>>, at: At<false>) -> bool {
        match task {
            Task::Begin | Task::Evaluate | Task::Renew => self.evaluate(model, outputs, &at),
            Task::Send => true,
            Task::Name => {
                at.env.scratch.settling.name(at.path);
                false
            }
        }
    }

    /// Replaces `outputs` by those for the current bag. Returns whether they are to be offered now.
    fn evaluate(&self, model: &M, outputs: &mut Vec<Output<M>>, at: &At<false>) -> bool {
        let (settling, Inputs { bag, stamps, first_stamp }) =
            (&at.env.scratch.settling, &mut *self.inputs.borrow_mut());
        stamps.extend(first_stamp.take());
        settling.remove_withdrawn(bag, stamps);
        let (mut count, mut changed) = (0, false);
        if self.fired.get() || !bag.is_empty() {
            self.compute(model, bag, at, |message| {
                if let Some(earlier) = outputs.get_mut(count) {
                    changed |= *earlier != message;
                    *earlier = message;
                } else {
                    changed = true;
                    outputs.push(message);
                }
                count += 1;
            });
        } else {
            self.computed.set(None);
        }
        changed |= count < outputs.len();
        outputs.truncate(count);
        settling.evaluated(changed, count)
    }
}

impl<M: Leaf + Mealy> Run<M> for MealyRun<M>
where
    Output<M>: Clone + PartialEq,
{
    #[inline(always)]
    fn status(&self) -> Status {
        self.core.status()
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &M,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<M>),
    ) {
        match K::KIND {
            CauseKind::Fire => {
                self.enrol(&self.inputs.borrow(), at);
                self.fired.set(true);
            }
            CauseKind::Timers => {}
            CauseKind::Requests => self.core.send_requests(at, out),
            CauseKind::Settle => {
                let outputs = &mut *self.outputs.borrow_mut();
                let task = cause.errand().task;
                if task == Task::Begin {
                    let bag = &self.inputs.borrow_mut().bag;
                    self.compute(model, bag, &at.general(), |message| outputs.push(message));
                } else if !self.perform(task, model, outputs, at.general()) {
                    return;
                }
                for message in &*outputs {
                    at.report_output(message);
                    out((), message.clone());
                }
            }
        }
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        _: &M,
        (): (),
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        at.report_input(&message);
        let inputs = &mut *self.inputs.borrow_mut();
        match at.phase() {
            Phase::Routing => {
                self.enrol(inputs, at);
                inputs.bag.push(message);
            }
            Phase::Offering if self.is_untouched(inputs) => {
                inputs.first_stamp = Some(at.env.scratch.settling.wake(&self.ticket, &at.path));
                inputs.bag.push(message);
            }
            Phase::Offering => inputs.insert_offer(message, &self.ticket, at.general()),
            Phase::Committing => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn transition<const PLAIN: bool>(&mut self, model: &mut M, at: &At<PLAIN>) -> bool {
        let Some(computed) = self.computed.take() else { return false };
        self.outputs.get_mut().clear();
        let Inputs { bag, stamps, first_stamp } = self.inputs.get_mut();
        stamps.clear();
        *first_stamp = None;
        let kind = TransitionKind::of(self.fired.take(), !bag.is_empty());
        self.core.advance(model, at, true, |_, model, elapsed, cx| {
            model.transition(elapsed, Bag::of(bag), computed, cx);
        });
        bag.clear();
        at.report_transition(kind, self.core.status().next);
        true
    }

    fn change(&mut self, model: &mut M, change: Change, at: &At<false>) {
        let is_classic = |link| matches!(link, Link::Component(component) if component.in_classic);
        if matches!(change, Change::Start { .. } | Change::Resume)
            && at.path.links().any(is_classic)
        {
            at.fail(ErrorKind::MealyInClassic);
        }
        self.core.change(model, change, at);
    }
}
