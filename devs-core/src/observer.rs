//! Watching a run.

use core::fmt::Debug;

use crate::path::Path;
use crate::table::PortInfo;
use crate::time::Time;
use crate::visit::Visited;

/// Sees every output, input, transition and structure change of a run, and changes none of them.
///
/// A closure that takes an `&Event` is an observer; so is a pair of observers. `()` is none, and
/// costs nothing.
///
/// ```
/// # use devs_core::prelude::*;
/// # struct Bell(Span);
/// # #[atomic(output(ring: ()))]
/// # impl Atomic for Bell {
/// #     fn time_advance(&self) -> Span { self.0 }
/// #     fn output(&self, out: &mut Outbox<BellOut>) { out.send(BellOut::Ring(())) }
/// #     fn internal(&mut self, _: &mut Context<Self>) { self.0 = Span::INFINITY }
/// # }
/// use devs_core::{Event, EventKind};
///
/// let mut log = Vec::new();
/// let observer = |event: &Event| {
///     if let EventKind::Output { port, .. } = event.kind {
///         log.push(format!("{} {}.{}", event.time, event.path, port.name));
///     }
/// };
/// Simulation::builder(Bell(Span::from_secs(2))).observer(observer).build().run()?;
/// assert_eq!(log, ["2s Bell.ring"]);
/// # Ok::<(), devs_core::Error>(())
/// ```
pub trait Observer {
    /// Whether [`event`](Self::event) is called. Without events a run keeps its full speed.
    const EVENTS: bool = true;

    /// False only for `()`, which stands for no observer.
    #[doc(hidden)]
    const PRESENT: bool = true;

    /// Something happened.
    fn event(&mut self, event: &Event<'_>);

    /// A step begins; the events up to the next call are its own. Like `event`, it is called only
    /// with [`EVENTS`](Self::EVENTS). A solver's step has no events.
    fn step(&mut self, _time: Time) {}

    /// An atomic model is about to start or to return from being parked or detached, or has just
    /// been cloned into a pool.
    fn entering(&mut self, _component: &mut Visited<'_>) {}

    /// An atomic model has been parked or detached, alone or inside a network. Until it returns,
    /// [`Simulation::visit`](crate::Simulation::visit) leaves it out.
    fn paused(&mut self, _component: &mut Visited<'_>) {}

    /// An atomic model has finished, on its removal or at
    /// [`Simulation::finish`](crate::Simulation::finish): the last chance to read what it exposes.
    fn finished(&mut self, _component: &mut Visited<'_>) {}
}

impl Observer for () {
    const EVENTS: bool = false;
    const PRESENT: bool = false;

    fn event(&mut self, _: &Event<'_>) {}
}

impl<F: FnMut(&Event<'_>)> Observer for F {
    fn event(&mut self, event: &Event<'_>) {
        self(event);
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    const EVENTS: bool = A::EVENTS || B::EVENTS;

    fn event(&mut self, event: &Event<'_>) {
        if A::EVENTS {
            self.0.event(event);
        }
        if B::EVENTS {
            self.1.event(event);
        }
    }

    fn step(&mut self, time: Time) {
        if A::EVENTS {
            self.0.step(time);
        }
        if B::EVENTS {
            self.1.step(time);
        }
    }

    fn entering(&mut self, component: &mut Visited<'_>) {
        self.0.entering(component);
        self.1.entering(component);
    }

    fn paused(&mut self, component: &mut Visited<'_>) {
        self.0.paused(component);
        self.1.paused(component);
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.0.finished(component);
        self.1.finished(component);
    }
}

/// What an [`Observer`] sees.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// When.
    pub time: Time,
    /// The component that it happened to.
    pub path: Path<'a>,
    /// What.
    pub kind: EventKind<'a>,
    /// For a transition, the time of the model's next event, which is infinite if it is passive.
    pub next_time: Option<Time>,
}

/// What happened in an [`Event`].
///
/// A message is seen at every port that it crosses, those of networks included. A component that
/// comes or goes is named once, without the components inside it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum EventKind<'a> {
    /// A message left an output port.
    #[non_exhaustive]
    Output {
        /// The port.
        port: &'static PortInfo,
        /// The payload.
        value: &'a dyn Debug,
    },
    /// A message reached an input port.
    #[non_exhaustive]
    Input {
        /// The port.
        port: &'static PortInfo,
        /// The payload.
        value: &'a dyn Debug,
    },
    /// An atomic model took its transition of this step.
    Transition(TransitionKind),
    /// A network changed its structure state.
    #[non_exhaustive]
    Switched {
        /// The state that it left; `None` when the network starts.
        from: Option<&'static str>,
        /// The state that it entered.
        to: &'static str,
    },
    /// A variable component, a pool member or a replacement started.
    Started,
    /// A component was parked, or a pool member detached.
    Parked,
    /// A parked component returned, or a detached member was attached.
    Resumed,
    /// A component was removed for good.
    Finished,
}

/// Why an atomic model took a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TransitionKind {
    /// It fired.
    Internal,
    /// It had input.
    External,
    /// It fired and had input.
    Confluent,
}

impl TransitionKind {
    #[inline]
    pub(crate) fn of(fired: bool, has_input: bool) -> Self {
        match (fired, has_input) {
            (true, true) => Self::Confluent,
            (true, false) => Self::Internal,
            (false, _) => Self::External,
        }
    }
}
