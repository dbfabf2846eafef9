//! The run state of an atomic model whose output depends on its state alone.

use core::cell::Cell;

use super::formalism::Formalism;
use super::leaf::{Core, Leaf};
use super::{At, Cause, CauseKind, Change, NoMember, Run, Status};
use crate::bag::{Bag, Inbox};
use crate::model::{Input, Output};
use crate::observer::TransitionKind;
use crate::outbox::Outbox;

const FIRED: u8 = 1;
const INPUT: u8 = 2;
const SEVERAL: u8 = 4;

/// Only an argument can carry an attribute, so a closure passes through here to get one.
#[inline(always)]
fn inlined<T, F: FnMut(T)>(closure: F) -> F {
    closure
}

pub struct AtomicRun<M: Leaf, F> {
    core: Core<M, F>,
    inbox: Inbox<Input<M>>,
    /// What has happened to the model in this step.
    marks: Cell<u8>,
}

impl<M: Leaf, F: Default> Default for AtomicRun<M, F> {
    #[inline]
    fn default() -> Self {
        Self { core: Core::default(), inbox: Inbox::default(), marks: Cell::new(0) }
    }
}

impl<M: Leaf, F: Formalism<M>> Run<M> for AtomicRun<M, F> {
    #[inline(always)]
    fn status(&self) -> Status {
        self.core.status()
    }

    #[inline(always)]
    fn is_awake(&self) -> bool {
        self.marks.get() & INPUT != 0
    }

    #[inline(always)]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &M,
        _: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<M>),
    ) {
        match K::KIND {
            CauseKind::Fire => {
                self.marks.update(|marks| marks | FIRED);
                at.guard(
                    #[inline(always)]
                    || {
                        self.core.formalism.output(
                            model,
                            &mut Outbox::new(&mut inlined(
                                #[inline(always)]
                                |message| {
                                    at.report_output(&message);
                                    out((), message);
                                },
                            )),
                        );
                    },
                );
            }
            CauseKind::Requests => self.core.send_requests(at, out),
            CauseKind::Timers | CauseKind::Settle => {}
        }
    }

    #[inline(always)]
    fn deliver<const PLAIN: bool>(
        &self,
        _: &M,
        (): (),
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        if !at.defers() {
            at.report_input(&message);
            let marks = self.marks.get();
            if marks & INPUT == 0 {
                self.marks.set(marks | INPUT);
                self.inbox.push_first(message);
            } else {
                if marks & SEVERAL == 0 {
                    self.marks.set(marks | SEVERAL);
                }
                self.inbox.push_further(message);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn transition<const PLAIN: bool>(&mut self, model: &mut M, at: &At<PLAIN>) -> bool {
        match self.marks.take() {
            // The common cases apart, so that the model's loop over its bag unrolls.
            FIRED => self.take(model, TransitionKind::Internal, false, at),
            INPUT => self.take(model, TransitionKind::External, false, at),
            0 => false,
            marks if marks & SEVERAL == 0 => self.take(model, TransitionKind::Confluent, false, at),
            marks => self.take_several(model, marks & FIRED != 0, at),
        }
    }

    #[inline(always)]
    fn change(&mut self, model: &mut M, change: Change, at: &At<false>) {
        self.core.change(model, change, at);
    }
}

impl<M: Leaf, F: Formalism<M>> AtomicRun<M, F> {
    #[inline]
    fn take_several<const PLAIN: bool>(
        &mut self,
        model: &mut M,
        fired: bool,
        at: &At<PLAIN>,
    ) -> bool {
        let taken = self.take(model, TransitionKind::of(fired, true), true, at);
        self.inbox.clear();
        taken
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const PLAIN: bool>(
        &mut self,
        model: &mut M,
        kind: TransitionKind,
        several: bool,
        at: &At<PLAIN>,
    ) -> bool {
        let seen = self.core.formalism.seen_as(kind);
        let inputs =
            if kind == TransitionKind::Internal { Bag::empty() } else { self.inbox.bag(several) };
        self.core.advance(
            model,
            at,
            seen.is_some(),
            #[inline(always)]
            |formalism, model, elapsed, cx| formalism.transition(model, kind, elapsed, inputs, cx),
        );
        seen.inspect(|&kind| at.report_transition(kind, self.core.status().next)).is_some()
    }
}
