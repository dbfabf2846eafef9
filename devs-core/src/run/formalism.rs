//! How the step calls the functions of each kind of atomic model.

use crate::bag::Bag;
use crate::context::Context;
use crate::formalisms::{Atomic, Classic, Mealy};
use crate::model::{Input, Model, Output};
use crate::observer::TransitionKind;
use crate::outbox::Outbox;
use crate::tape::Tape;
use crate::time::{Span, Time};

/// An atomic model's life outside its transitions. `Self` is kept with each component's run
/// state, so it can hold a solver. `elapsed` always counts from the last transition.
pub trait Life<M: Model>: Default {
    fn time_advance(&self, model: &M) -> Span;
    /// `self` may have served an earlier model.
    fn start(&mut self, model: &mut M, cx: &mut Context<M>);
    fn resume(&mut self, model: &mut M, elapsed: Span, cx: &mut Context<M>);
    fn finish(&mut self, model: &mut M, cx: &mut Context<M>);

    /// The model is an executive, and `restructure` has run just after its transition.
    fn edited(&mut self, _model: &mut M, _cx: &mut Context<M>) {}
    /// The next event is moved to `left` from `now`. Returns the time until the component wakes.
    fn fire_in(&mut self, _model: &mut M, _elapsed: Span, left: Span, _now: Time) -> Span {
        left
    }
    /// Writes continuous state into the model, without changing the run.
    fn catch_up(&mut self, _model: &mut M, _elapsed: Span) {}
    /// Shows continuous state, without changing the run.
    fn sample(&mut self, _model: &mut M, _elapsed: Span, _each: &mut dyn FnMut(&str, f64)) {}
    fn tape(&mut self, _model: &mut M, _tape: &Tape) {}
}

/// A formalism in which the output depends on the state alone.
pub trait Formalism<M: Model>: Life<M> {
    fn output(&self, model: &M, out: &mut Outbox<Output<M>>);

    /// What the coming transition is to the model; `None` if only its solver wakes.
    #[inline(always)]
    fn seen_as(&self, kind: TransitionKind) -> Option<TransitionKind> {
        Some(kind)
    }

    fn transition(
        &mut self,
        model: &mut M,
        kind: TransitionKind,
        elapsed: Span,
        inputs: Bag<Input<M>>,
        cx: &mut Context<M>,
    );
}

macro_rules! discrete {
    ($($name:ident: $Trait:ident),*) => {$(
        #[derive(Default)]
        pub struct $name;

        impl<M: $Trait> Life<M> for $name {
            #[inline(always)]
            fn time_advance(&self, model: &M) -> Span {
                $Trait::time_advance(model)
            }

            #[inline]
            fn start(&mut self, model: &mut M, cx: &mut Context<M>) {
                $Trait::start(model, cx);
            }

            fn resume(&mut self, model: &mut M, _: Span, cx: &mut Context<M>) {
                $Trait::resume(model, cx);
            }

            #[inline]
            fn finish(&mut self, model: &mut M, cx: &mut Context<M>) {
                $Trait::finish(model, cx);
            }
        }
    )*};
}

discrete!(Parallel: Atomic, OneByOne: Classic, Revised: Mealy);

impl<M: Atomic> Formalism<M> for Parallel {
    #[inline(always)]
    fn output(&self, model: &M, out: &mut Outbox<Output<M>>) {
        model.output(out);
    }

    #[inline(always)]
    fn transition(
        &mut self,
        model: &mut M,
        kind: TransitionKind,
        elapsed: Span,
        inputs: Bag<Input<M>>,
        cx: &mut Context<M>,
    ) {
        match kind {
            TransitionKind::Internal => model.internal(cx),
            TransitionKind::External => model.external(elapsed, inputs, cx),
            TransitionKind::Confluent => model.confluent(inputs, cx),
        }
    }
}

impl<M: Classic> Formalism<M> for OneByOne {
    #[inline(always)]
    fn output(&self, model: &M, out: &mut Outbox<Output<M>>) {
        model.output(out);
    }

    #[inline(always)]
    fn transition(
        &mut self,
        model: &mut M,
        kind: TransitionKind,
        mut elapsed: Span,
        inputs: Bag<Input<M>>,
        cx: &mut Context<M>,
    ) {
        if kind != TransitionKind::External {
            model.internal(cx);
            elapsed = Span::ZERO;
        }
        for input in inputs {
            model.external(elapsed, input, cx);
            elapsed = Span::ZERO;
        }
    }
}
