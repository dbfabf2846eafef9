//! What every component can reach during a step.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use crate::error::{Error, ErrorKind};
use crate::message::Message;
use crate::observer::{Event, EventKind, TransitionKind};
use crate::path::{Link, Path};
use crate::settle::{Phase, Settling};
use crate::table::{ComponentInfo, ModelInfo};
use crate::time::Time;
use crate::visit::{Body, Visited};

/// Reasons to leave the fast path of the step.
pub struct Signal;

impl Signal {
    pub const FAULT: u8 = 1;
    pub const STOP: u8 = 2;
    pub const MEALY: u8 = 4;
}

/// The observer, behind a shared reference.
pub trait Watcher {
    fn is_present(&self) -> bool;
    fn event(&self, event: &Event);
    fn step(&self, time: Time);
    fn entering(&self, component: &mut Visited);
    fn paused(&self, component: &mut Visited);
    fn finished(&self, component: &mut Visited);
}

/// What outlives a call of the simulation: buffers that keep their room, and the first fault.
#[derive(Default)]
pub struct Scratch {
    pub(crate) suspended: Option<Suspended>,
    pub(crate) signals: Cell<u8>,
    pub(crate) fault: RefCell<Option<Error>>,
    /// The path and time of the component whose code is unwinding.
    pub(crate) panicked: Cell<Option<(String, Time)>>,
    /// A hybrid model has run, so the model may lag behind the clock.
    pub(crate) continuous: Cell<bool>,
    /// A network's expressions may read such a model, so it must not lag during a step.
    pub(crate) continuous_is_read: Cell<bool>,
    pub(crate) settling: Settling,
    pub(crate) spare_lists: RefCell<Vec<Vec<u64>>>,
}

impl Scratch {
    /// `default`, but compiled once.
    #[inline(never)]
    pub(crate) fn new() -> Self {
        Self::default()
    }
}

/// How far a step had come when it was set aside.
pub(crate) struct Suspended {
    pub is_requests: bool,
    pub fired: bool,
}

pub struct Env<'a> {
    pub(crate) now: Cell<Time>,
    pub(crate) phase: Cell<Phase>,
    /// A model in the pool member at hand has called `retire`.
    pub(crate) retiring: Cell<bool>,
    pub(crate) watched: bool,
    /// There is an observer, though perhaps not of events.
    pub(crate) attended: bool,
    pub(crate) watcher: &'a dyn Watcher,
    pub(crate) scratch: &'a Scratch,
}

impl<'a> Env<'a> {
    #[inline]
    pub(crate) fn new(
        now: Time,
        scratch: &'a Scratch,
        watcher: &'a dyn Watcher,
        watched: bool,
    ) -> Self {
        let (now, phase, retiring) = (Cell::new(now), Cell::new(Phase::Routing), Cell::new(false));
        Self { now, phase, retiring, watched, attended: watcher.is_present(), watcher, scratch }
    }

    #[inline]
    pub(crate) fn raise(&self, signal: u8) {
        self.scratch.signals.update(|signals| signals | signal);
    }

    #[inline]
    pub(crate) fn has_failed(&self) -> bool {
        self.scratch.signals.get() & Signal::FAULT != 0
    }

    /// Keeps the first fault of the run.
    #[cold]
    pub(crate) fn fail(&self, path: String, kind: ErrorKind) {
        self.raise(Signal::FAULT);
        self.scratch
            .fault
            .borrow_mut()
            .get_or_insert_with(|| Error::new(self.now.get(), path, kind));
    }

    #[cold]
    #[inline(never)]
    fn blame(&self, path: Path) {
        let innermost = self.scratch.panicked.take();
        self.scratch.panicked.set(innermost.or_else(|| Some((path.to_string(), self.now.get()))));
    }
}

/// The environment, and the component at hand.
#[derive(Clone, Copy)]
pub struct At<'a, const PLAIN: bool> {
    pub(crate) env: &'a Env<'a>,
    pub(crate) path: Path<'a>,
}

impl<'a, const PLAIN: bool> At<'a, PLAIN> {
    #[inline(always)]
    pub fn now(&self) -> Time {
        self.env.now.get()
    }

    #[inline(always)]
    pub(crate) fn join(&'a self, link: Link<'a>) -> Self {
        Self { env: self.env, path: self.path.join(link) }
    }

    #[inline(always)]
    pub(crate) fn part(&'a self, component: &'static ComponentInfo) -> Self {
        self.join(Link::Component(component))
    }

    pub(crate) fn visited(
        &self,
        info: &'static ModelInfo,
        next: Time,
        body: Body<'a>,
    ) -> Visited<'a> {
        Visited { path: self.path, info, now: self.now(), next, body, descend: true }
    }

    /// The form that assumes nothing, for code that is not worth having twice.
    #[inline(always)]
    pub(crate) fn general(&self) -> At<'a, false> {
        At { env: self.env, path: self.path }
    }

    /// The form for a step that no observer watches.
    #[inline(always)]
    pub(crate) fn plain(&self) -> At<'a, true> {
        At { env: self.env, path: self.path }
    }

    #[inline(always)]
    pub(crate) fn phase(&self) -> Phase {
        if PLAIN { Phase::Routing } else { self.env.phase.get() }
    }

    /// Whether the message at hand is not settled, and so must have no effect yet. Its sender
    /// will send it again if it stands.
    #[inline(always)]
    pub(crate) fn defers(&self) -> bool {
        let unsettled = self.phase() == Phase::Offering;
        if unsettled {
            self.env.scratch.settling.defer();
        }
        unsettled
    }

    #[inline(always)]
    pub fn fail(&self, kind: ErrorKind) {
        #[cold]
        #[inline(never)]
        fn fail(at: At<false>, kind: ErrorKind) {
            if !at.defers() && !at.env.has_failed() {
                at.env.fail(at.path.to_string(), kind);
            }
        }
        fail(self.general(), kind);
    }

    #[inline(always)]
    pub(crate) fn report<'e>(&self, kind: impl FnOnce() -> EventKind<'e>) {
        self.report_with(None, kind);
    }

    #[inline(always)]
    pub(crate) fn report_transition(&self, kind: TransitionKind, next: Time) {
        self.report_with(Some(next), || EventKind::Transition(kind));
    }

    #[inline(always)]
    fn report_with<'e>(&self, next_time: Option<Time>, kind: impl FnOnce() -> EventKind<'e>) {
        if !PLAIN && self.env.watched && !self.defers() {
            let (time, path) = (self.now(), self.path);
            self.env.watcher.event(&Event { time, path, kind: kind(), next_time });
        }
    }

    #[inline(always)]
    pub(crate) fn report_input<T: Message>(&self, message: &T) {
        self.report(|| EventKind::Input {
            port: &T::PORTS[message.port()],
            value: message.value(),
        });
    }

    #[inline(always)]
    pub(crate) fn report_output<T: Message>(&self, message: &T) {
        self.report(|| EventKind::Output {
            port: &T::PORTS[message.port()],
            value: message.value(),
        });
    }

    /// Runs the user's code. If that unwinds, this component is noted as the cause.
    #[inline(always)]
    pub(crate) fn guard<R>(&self, code: impl FnOnce() -> R) -> R {
        struct Blame<'a>(&'a Env<'a>, Path<'a>);

        impl Drop for Blame<'_> {
            #[inline(always)]
            fn drop(&mut self) {
                self.0.blame(self.1);
            }
        }

        let blame = Blame(self.env, self.path);
        let result = code();
        core::mem::forget(blame);
        result
    }
}
