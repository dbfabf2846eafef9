//! The traits of atomic models. Each is implemented under `#[atomic]`.

use crate::bag::Bag;
use crate::context::Context;
use crate::model::{Input, Model, Output};
use crate::outbox::Outbox;
use crate::time::Span;

/// The functions that every formalism has.
macro_rules! life_cycle {
    () => {
        /// How long the model stays in its state without input, counted from its last transition.
        /// Without this function it is passive.
        #[inline]
        fn time_advance(&self) -> Span {
            Span::INFINITY
        }

        /// Runs when the model starts, before its first `time_advance`.
        #[inline]
        fn start(&mut self, _cx: &mut Context<Self>) {}

        /// Runs when the model returns from being parked or detached.
        #[inline]
        fn resume(&mut self, _cx: &mut Context<Self>) {}

        /// Runs once, when the model is removed or at
        /// [`Simulation::finish`](crate::Simulation::finish).
        #[inline]
        fn finish(&mut self, _cx: &mut Context<Self>) {}
    };
}

/// The functions of a model whose output depends on its state alone.
macro_rules! firing {
    () => {
        /// Sends the outputs. Runs exactly once each time that the model fires, just before its
        /// transition.
        #[inline]
        fn output(&self, _out: &mut Outbox<Output<Self>>) {}

        /// The transition when the time advance has passed.
        #[inline]
        fn internal(&mut self, _cx: &mut Context<Self>) {}
    };
}

/// An atomic model of Parallel DEVS (Chow and Zeigler).
///
/// ```
/// use devs_core::prelude::*;
///
/// struct Timer { left: Span }
///
/// #[atomic(input(set: Span), output(ring: ()))]
/// impl Atomic for Timer {
///     fn time_advance(&self) -> Span { self.left }
///
///     fn output(&self, out: &mut Outbox<TimerOut>) { out.send(TimerOut::Ring(())); }
///
///     fn internal(&mut self, _: &mut Context<Self>) { self.left = Span::INFINITY; }
///
///     fn external(&mut self, _: Span, inputs: Bag<TimerIn>, _: &mut Context<Self>) {
///         for TimerIn::Set(span) in inputs { self.left = span; }
///     }
/// }
///
/// let mut sim = Simulation::new(Timer { left: Span::INFINITY });
/// sim.inject(Time::from_secs(1), TimerIn::Set(Span::from_secs(5)))?;
/// sim.run()?;
/// assert_eq!(sim.drain_outputs().next(), Some((Time::from_secs(6), TimerOut::Ring(()))));
/// # Ok::<(), devs_core::Error>(())
/// ```
pub trait Atomic: Model {
    life_cycle!();
    firing!();

    /// The transition when inputs arrive, `elapsed` after the last transition.
    #[inline]
    fn external(&mut self, _elapsed: Span, _inputs: Bag<Input<Self>>, _cx: &mut Context<Self>) {}

    /// The transition when the model fires and has inputs. By default `internal`, then `external`
    /// with zero elapsed.
    #[inline(always)]
    fn confluent(&mut self, inputs: Bag<Input<Self>>, cx: &mut Context<Self>) {
        self.internal(cx);
        self.external(Span::ZERO, inputs, cx);
    }
}

/// An atomic model of Classic DEVS (Zeigler): it takes its inputs one at a time.
pub trait Classic: Model {
    life_cycle!();
    firing!();

    /// The transition for one input. If the model fired in this step, `internal` came first; for
    /// all but a step's first transition `elapsed` is zero.
    #[inline]
    fn external(&mut self, _elapsed: Span, _input: Input<Self>, _cx: &mut Context<Self>) {}
}

/// An atomic model of Revised Parallel DEVS (Preyser, Heinzl and Kastner): its output depends on
/// its input of the same step.
///
/// ```
/// use devs_core::prelude::*;
///
/// struct Adder { last: u32 }
///
/// #[atomic(input(term: u32), output(sum: u32))]
/// impl Mealy for Adder {
///     fn output(&self, _: Span, inputs: &[AdderIn], out: &mut Outbox<AdderOut>) -> u32 {
///         let sum = inputs.iter().map(|AdderIn::Term(term)| term).sum();
///         out.send(AdderOut::Sum(sum));
///         sum
///     }
///
///     fn transition(&mut self, _: Span, _: Bag<AdderIn>, sum: u32, _: &mut Context<Self>) {
///         self.last = sum;
///     }
/// }
///
/// let mut sim = Simulation::new(Adder { last: 0 });
/// sim.inject(Time::ZERO, AdderIn::Term(2))?;
/// sim.inject(Time::ZERO, AdderIn::Term(3))?;
/// sim.step()?;
/// assert_eq!(sim.drain_outputs().next(), Some((Time::ZERO, AdderOut::Sum(5))));
/// assert_eq!(sim.model().last, 5);
/// # Ok::<(), devs_core::Error>(())
/// ```
pub trait Mealy: Model {
    /// What `output` returns. `#[atomic]` fills this in; if it is `()`, `transition` may leave
    /// the parameter out.
    type Computed;

    life_cycle!();

    /// Sends the outputs for these inputs, when the model fires or has input. It runs again
    /// whenever the inputs change while a step settles, and the new outputs replace the old.
    fn output(
        &self,
        elapsed: Span,
        inputs: &[Input<Self>],
        out: &mut Outbox<Output<Self>>,
    ) -> Self::Computed;

    /// The only transition: once a step, with the settled inputs and what `output` returned for them.
    fn transition(
        &mut self,
        elapsed: Span,
        inputs: Bag<Input<Self>>,
        computed: Self::Computed,
        cx: &mut Context<Self>,
    );
}
