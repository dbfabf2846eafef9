//! The run state of an enum that chooses among models.

use super::{Apply, At, Cause, Change, NoMember, Run, Status, Transition, Write};
use crate::message::Ports;
use crate::model::{Component, Input, Model, Output};

/// What `#[derive(Model)]` generates: the way to the chosen model.
pub trait Choice: Model {
    type Runs: Default;

    fn read<O: ReadChoice<Self::Interface>>(&self, runs: &Self::Runs, op: O);
    fn write<O: Write>(&mut self, runs: &mut Self::Runs, op: O) -> O::Out;
}

/// An operation on the chosen model while messages are routed.
pub trait ReadChoice<P: Ports> {
    fn apply<C: Component<Interface = P, Index = ()>>(self, model: &C, run: &C::Run);
}

pub struct ChoiceRun<M: Choice> {
    runs: M::Runs,
    status: Status,
}

impl<M: Choice> Default for ChoiceRun<M> {
    fn default() -> Self {
        Self { runs: Default::default(), status: Status::IDLE }
    }
}

struct Emit<'a, K, S, const PLAIN: bool>(K, &'a At<'a, PLAIN>, &'a S);

impl<P: Ports, K: Cause, S: Fn((), P::Out), const PLAIN: bool> ReadChoice<P>
    for Emit<'_, K, S, PLAIN>
{
    #[inline(always)]
    fn apply<C: Component<Interface = P, Index = ()>>(self, model: &C, run: &C::Run) {
        run.emit(model, self.0, self.1, self.2);
    }
}

struct Deliver<'a, T, const PLAIN: bool>(T, &'a At<'a, PLAIN>);

impl<P: Ports, const PLAIN: bool> ReadChoice<P> for Deliver<'_, P::In, PLAIN> {
    #[inline(always)]
    fn apply<C: Component<Interface = P, Index = ()>>(self, model: &C, run: &C::Run) {
        // Only an index can be refused, and a model has none.
        let _ = run.deliver(model, (), self.0, self.1);
    }
}

impl<M: Choice> Run<M> for ChoiceRun<M> {
    #[inline(always)]
    fn status(&self) -> Status {
        self.status
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &M,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<M>),
    ) {
        model.read(&self.runs, Emit(cause, at, out));
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &M,
        (): (),
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        model.read(&self.runs, Deliver(message, at));
        Ok(())
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, model: &mut M, at: &At<PLAIN>) -> bool {
        let taken;
        (taken, _, self.status) = model.write(&mut self.runs, Transition(at));
        taken
    }

    fn change(&mut self, model: &mut M, change: Change, at: &At<false>) {
        self.status = model.write(&mut self.runs, Apply(change, at));
    }
}
