//! The run state of a Mealy model.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::formalism::Revised;
use super::leaf::{Core, Leaf};
use super::settle::{Id, Stamp, Task};
use super::{At, Cause, CauseKind, Change, NoMember, Phase, Run, Signal, Status};
use crate::bag::Bag;
use crate::error::ErrorKind;
use crate::formalisms::Mealy;
use crate::model::{Input, Output};
use crate::observer::TransitionKind;
use crate::outbox::Outbox;
use crate::path::Link;

pub struct MealyRun<M: Leaf + Mealy> {
    core: Core<M, Revised>,
    fired: Cell<bool>,
    /// Its number among the models that settle in this step.
    id: Cell<Option<Id>>,
    inputs: RefCell<Inputs<Input<M>>>,
    outputs: RefCell<Vec<Output<M>>>,
    computed: Cell<Option<M::Computed>>,
}

struct Inputs<T> {
    bag: Vec<T>,
    /// For each message at the end of the bag, the Mealy model that offered it.
    stamps: Vec<Stamp>,
}

impl<M: Leaf + Mealy> Default for MealyRun<M> {
    fn default() -> Self {
        let (core, fired, id, outputs, computed) = Default::default();
        let inputs = RefCell::new(Inputs { bag: Vec::new(), stamps: Vec::new() });
        Self { core, fired, id, inputs, outputs, computed }
    }
}

impl<M: Leaf + Mealy> MealyRun<M>
where
    Output<M>: Clone + PartialEq,
{
    #[inline]
    fn enrol<const PLAIN: bool>(&self, at: &At<PLAIN>) -> Id {
        self.id.get().unwrap_or_else(|| {
            at.env.raise(Signal::MEALY);
            let id = at.env.scratch.settling.borrow_mut().enrol(&at.path);
            self.id.set(Some(id));
            id
        })
    }

    /// Computes the outputs for the current bag. Returns whether they differ from the last ones.
    #[inline]
    fn evaluate<const PLAIN: bool>(&self, model: &M, at: &At<PLAIN>) -> bool {
        let Inputs { bag, stamps } = &mut *self.inputs.borrow_mut();
        let outputs = &mut *self.outputs.borrow_mut();
        let settling = at.env.scratch.settling.borrow();
        if settling.has_withdrawals() {
            let mut offered = stamps.iter();
            let mut settled = 0..bag.len() - stamps.len();
            bag.retain(|_| {
                settled.next().is_some()
                    || offered.next().is_some_and(|&stamp| settling.stands(stamp))
            });
            stamps.retain(|&stamp| settling.stands(stamp));
        }
        let (mut count, mut changed) = (0, false);
        if self.fired.get() || !bag.is_empty() {
            let mut replace = |message| {
                if let Some(earlier) = outputs.get_mut(count) {
                    changed |= *earlier != message;
                    *earlier = message;
                } else {
                    changed = true;
                    outputs.push(message);
                }
                count += 1;
            };
            let elapsed = self.core.elapsed(at.now());
            self.computed
                .set(Some(at.guard(|| model.output(elapsed, bag, &mut Outbox::new(&mut replace)))));
        } else {
            self.computed.set(None);
        }
        changed |= count < outputs.len();
        outputs.truncate(count);
        changed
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
                self.fired.set(true);
                self.enrol(at);
            }
            CauseKind::Timers => {}
            CauseKind::Requests => self.core.send_requests(at, out),
            CauseKind::Settle => {
                let settling = &at.env.scratch.settling;
                let sends = match cause.errand().task {
                    Task::Evaluate { then_offer } => {
                        let changed = self.evaluate(model, at);
                        settling.borrow_mut().evaluated(
                            changed,
                            self.outputs.borrow().len(),
                            then_offer,
                        )
                    }
                    Task::Send => true,
                    Task::Name => {
                        settling.borrow_mut().names.push(at.path.to_string());
                        false
                    }
                };
                if sends {
                    for message in self.outputs.borrow().iter() {
                        at.report_output(message);
                        out((), message.clone());
                    }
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
        if at.phase() == Phase::Committing {
            return Ok(());
        }
        let id = self.enrol(at);
        let Inputs { bag, stamps } = &mut *self.inputs.borrow_mut();
        if at.phase() == Phase::Offering {
            let mut settling = at.env.scratch.settling.borrow_mut();
            let stamp = settling.offer_to(id);
            let later =
                stamps.iter().rev().take_while(|&&other| settling.precedes(stamp, other)).count();
            if later > 0 {
                stamps.insert(stamps.len() - later, stamp);
                bag.insert(bag.len() - later, message);
                return Ok(());
            }
            stamps.push(stamp);
        }
        bag.push(message);
        Ok(())
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, model: &mut M, at: &At<PLAIN>) -> bool {
        self.id.set(None);
        self.outputs.get_mut().clear();
        let Some(computed) = self.computed.take() else { return false };
        let Inputs { bag, stamps } = self.inputs.get_mut();
        let kind = TransitionKind::of(self.fired.take(), !bag.is_empty());
        self.core.advance(model, at, true, |_, model, elapsed, cx| {
            model.transition(elapsed, Bag::new(None, Some(bag)), computed, cx);
        });
        bag.clear();
        stamps.clear();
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
