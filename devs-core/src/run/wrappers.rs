//! `Box<M>` and `Option<M>` as models.

use alloc::boxed::Box;

use super::{At, Cause, Change, Needs, NoMember, Run, Status};
use crate::error::{ErrorKind, MAX_DEPTH};
use crate::flow::Flow;
use crate::model::{Component, Input, Model, Output};
use crate::path::Link;
use crate::table::{ModelInfo, Shape};

#[diagnostic::do_not_recommend]
impl<M: Model> Model for Box<M> {
    type Ports = M::Ports;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for Box<M> {
    type Interface = M::Ports;
    type Index = ();
    type Run = Boxed<M>;

    const TABLE: &'static ModelInfo = M::TABLE;
    const NEEDS: Needs = Needs::ALL;
    const FLOW: &'static Flow = &Flow::NONE;
}

/// Empty until the model starts, since a recursive model's type has no end.
pub struct Boxed<M: Model>(Option<Box<M::Run>>);

impl<M: Model> Default for Boxed<M> {
    fn default() -> Self {
        Self(None)
    }
}

/// Refuses to go deeper where recursion could overflow the stack.
pub(crate) fn is_too_deep(at: &At<false>) -> bool {
    let too_deep =
        at.path.links().filter(|link| matches!(link, Link::Component(_))).count() > MAX_DEPTH;
    if too_deep {
        at.fail(ErrorKind::TooDeep);
    }
    too_deep
}

impl<M: Model> Run<Box<M>> for Boxed<M> {
    #[inline(always)]
    fn status(&self) -> Status {
        self.0.as_ref().map_or(Status::IDLE, |run| run.status())
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &Box<M>,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<M>),
    ) {
        // Without `dyn`, the type of `out` would grow with each level of a recursive model.
        let out: &dyn Fn((), Output<M>) = out;
        if let Some(run) = &self.0 {
            run.emit(model, cause, at, &out);
        }
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &Box<M>,
        (): (),
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        self.0.as_ref().map_or(Ok(()), |run| run.deliver(model, (), message, at))
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, model: &mut Box<M>, at: &At<PLAIN>) -> bool {
        self.0.as_mut().is_some_and(|run| run.transition(model, at))
    }

    fn change(&mut self, model: &mut Box<M>, change: Change, at: &At<false>) {
        if self.0.is_none() && !is_too_deep(at) {
            self.0 = Some(Box::default());
        }
        if let Some(run) = &mut self.0 {
            run.change(model, change, at);
        }
    }
}

#[diagnostic::do_not_recommend]
impl<M: Model> Model for Option<M> {
    type Ports = M::Ports;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for Option<M> {
    type Interface = M::Ports;
    type Index = ();
    type Run = Optional<M::Run>;

    const TABLE: &'static ModelInfo = M::TABLE;
    const SHAPE: Shape = Shape::Optional;
    const NEEDS: Needs = M::NEEDS;
    const FLOW: &'static Flow = M::FLOW;
}

/// The run state stays idle while there is no model.
#[derive(Default)]
pub struct Optional<R>(R);

impl<M: Model> Run<Option<M>> for Optional<M::Run> {
    #[inline(always)]
    fn status(&self) -> Status {
        self.0.status()
    }

    #[inline(always)]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &Option<M>,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<M>),
    ) {
        if let Some(model) = model {
            self.0.emit(model, cause, at, out);
        }
    }

    #[inline(always)]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &Option<M>,
        (): (),
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        model.as_ref().map_or(Ok(()), |model| self.0.deliver(model, (), message, at))
    }

    #[inline(always)]
    fn transition<const PLAIN: bool>(&mut self, model: &mut Option<M>, at: &At<PLAIN>) -> bool {
        model.as_mut().is_some_and(|model| self.0.transition(model, at))
    }

    fn change(&mut self, model: &mut Option<M>, change: Change, at: &At<false>) {
        match model {
            Some(model) => self.0.change(model, change, at),
            None => *self = Self::default(),
        }
    }
}
