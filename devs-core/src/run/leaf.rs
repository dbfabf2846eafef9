//! What the run states of all atomic models share.

use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;

use super::formalism::Life;
use super::{At, Change, Flag, Status};
use crate::context::Context;
use crate::env::Watcher;
use crate::model::{Model, Output};
use crate::random::RandomStream;
use crate::time::{Span, Time};
use crate::visit::{Body, Inside, Visited};

/// What `#[atomic]` knows from its flags.
pub trait Leaf: Model {
    type Random: Flag;
    type Requests: Flag;

    fn expose(&mut self, _each: &mut dyn FnMut(&'static str, &mut dyn Any)) {}

    /// For a state machine, the place of its phase in its table.
    fn phase_place(&self) -> Option<usize> {
        None
    }
}

struct Seeded(RandomStream);

impl Default for Seeded {
    fn default() -> Self {
        Self(RandomStream([0; 4]))
    }
}

type Field<F, T> = <F as Flag>::Field<T>;

/// `F` is the model's formalism, with whatever state that needs.
pub(super) struct Core<M: Leaf, F> {
    /// The time of the last transition, or the elapsed time while paused. It wraps below zero for
    /// a member that comes from a simulation with a later clock.
    last: u64,
    next: Time,
    stream: Field<M::Random, Seeded>,
    requests: Field<M::Requests, RefCell<Vec<Output<M>>>>,
    pub formalism: F,
}

impl<M: Leaf, F: Default> Default for Core<M, F> {
    #[inline]
    fn default() -> Self {
        let (stream, requests, formalism) = Default::default();
        Self { last: 0, next: Time::INFINITY, stream, requests, formalism }
    }
}

impl<M: Leaf, F: Life<M>> Core<M, F> {
    #[inline(always)]
    pub fn status(&self) -> Status {
        let requests = M::Requests::get(&self.requests);
        Status { next: self.next, requesting: requests.is_some_and(|all| !all.borrow().is_empty()) }
    }

    #[inline(always)]
    pub fn elapsed(&self, now: Time) -> Span {
        Span::from_nanos(now.as_nanos().wrapping_sub(self.last))
    }

    pub fn send_requests<const PLAIN: bool>(&self, at: &At<PLAIN>, out: &impl Fn((), Output<M>)) {
        if const { M::Requests::SET }
            && let Some(requests) = M::Requests::get(&self.requests)
        {
            for message in requests.borrow_mut().drain(..) {
                at.report_output(&message);
                out((), message);
            }
        }
    }

    #[inline(always)]
    fn context<'a>(&'a mut self, now: Time, at: At<'a, false>) -> (&'a mut F, Context<'a, M>) {
        let stream = M::Random::get_mut(&mut self.stream).map(|seeded| &mut seeded.0);
        let requests = M::Requests::get_mut(&mut self.requests).map(RefCell::get_mut);
        (&mut self.formalism, Context { at, now, stream, requests })
    }

    /// Runs a transition of the model, then schedules its next event. An executive that `acts`,
    /// rather than only waking its solver, is scheduled after its `restructure` instead.
    #[inline(always)]
    pub fn advance<const PLAIN: bool>(
        &mut self,
        model: &mut M,
        at: &At<PLAIN>,
        acts: bool,
        transition: impl FnOnce(&mut F, &mut M, Span, &mut Context<M>),
    ) {
        let now = at.now();
        let elapsed = self.elapsed(now);
        let restructures = acts && at.path.is_executive();
        let (formalism, mut cx) = self.context(now, at.general());
        let span = at.guard(
            #[inline(always)]
            || {
                transition(formalism, model, elapsed, &mut cx);
                if restructures { Span::INFINITY } else { formalism.time_advance(model) }
            },
        );
        (self.last, self.next) = (now.as_nanos(), now.schedule(span));
    }

    /// The changes that a busy pool makes all the time are apart, so that they can be inlined.
    #[inline(always)]
    pub fn change(&mut self, model: &mut M, change: Change, at: &At<false>) {
        match change {
            Change::Start { seed } => self.start(model, seed, at),
            Change::Finish => self.finish(model, at),
            Change::Reschedule => self.edited(model, at),
            other => self.change_rarely(model, other, at),
        }
    }

    #[inline]
    fn start(&mut self, model: &mut M, seed: u64, at: &At<false>) {
        self.tell(model, at, Watcher::entering);
        self.reseed(seed);
        self.advance(model, at, true, |formalism, model, _, cx| formalism.start(model, cx));
    }

    #[inline]
    fn finish(&mut self, model: &mut M, at: &At<false>) {
        let (formalism, mut cx) = self.context(at.now(), *at);
        at.guard(|| formalism.finish(model, &mut cx));
        self.halt();
        self.tell(model, at, Watcher::finished);
    }

    #[inline]
    fn edited(&mut self, model: &mut M, at: &At<false>) {
        let (formalism, mut cx) = self.context(at.now(), *at);
        at.guard(|| formalism.edited(model, &mut cx));
        self.reschedule(model, at);
    }

    #[inline(never)]
    fn change_rarely(&mut self, model: &mut M, change: Change, at: &At<false>) {
        // A model that is loaded, or comes from another simulation, has no start here.
        if M::NEEDS.continuous {
            at.env.scratch.continuous.set(true);
        }
        let now = at.now();
        match change {
            Change::Reseed { seed } => self.reseed(seed),
            Change::Pause => {
                self.catch_up(model, at);
                self.tell(model, at, Watcher::paused);
                self.last = self.elapsed(now).as_nanos();
                self.halt();
            }
            Change::Resume => {
                let elapsed = Span::from_nanos(self.last);
                self.last = now.as_nanos().wrapping_sub(self.last);
                self.tell(model, at, Watcher::entering);
                let (formalism, mut cx) = self.context(now, *at);
                at.guard(|| formalism.resume(model, elapsed, &mut cx));
                self.reschedule(model, at);
            }

            Change::CatchUp => self.catch_up(model, at),

            Change::Visit(visitor) => self.show(model, at, visitor),
            Change::Tape(tape) => {
                tape.word(&mut self.last);
                tape.time(&mut self.next);
                if self.next < now {
                    tape.reject();
                    self.next = now;
                }
                if let Some(Seeded(stream)) = M::Random::get_mut(&mut self.stream) {
                    stream.0.iter_mut().for_each(|word| tape.word(word));
                    // It would give nothing but zeros, which some distributions draw again for ever.
                    if stream.0 == [0; 4] {
                        tape.reject();
                    }
                }
                self.formalism.tape(model, tape);
            }
            _ => {}
        }
    }

    fn reseed(&mut self, seed: u64) {
        if let Some(Seeded(stream)) = M::Random::get_mut(&mut self.stream) {
            *stream = RandomStream::new(seed);
        }
    }

    fn catch_up(&mut self, model: &mut M, at: &At<false>) {
        let elapsed = self.elapsed(at.now());
        at.guard(|| self.formalism.catch_up(model, elapsed));
    }

    #[inline]
    fn reschedule(&mut self, model: &M, at: &At<false>) {
        let span = at.guard(|| self.formalism.time_advance(model));
        self.next = at.now().schedule(span.saturating_sub(self.elapsed(at.now())));
    }

    /// Its pending event and its requests leave with a component.
    fn halt(&mut self) {
        self.next = Time::INFINITY;
        if let Some(requests) = M::Requests::get_mut(&mut self.requests) {
            requests.get_mut().clear();
        }
    }

    #[inline(always)]
    fn tell<'a>(
        &mut self,
        model: &mut M,
        at: &At<'a, false>,
        hook: fn(&(dyn Watcher + 'a), &mut Visited),
    ) {
        if at.env.attended {
            self.show(model, at, |visited| hook(at.env.watcher, visited));
        }
    }

    fn show(&mut self, model: &mut M, at: &At<false>, visitor: impl FnOnce(&mut Visited)) {
        let next = self.next;
        let mut inside = Shown { core: self, model, now: at.now() };
        visitor(&mut at.visited(M::TABLE, next, Body::Atomic(&mut inside)));
    }
}

struct Shown<'a, M: Leaf, F> {
    core: &'a mut Core<M, F>,
    model: &'a mut M,
    now: Time,
}

impl<M: Leaf, F: Life<M>> Inside for Shown<'_, M, F> {
    fn exposed(&mut self, each: &mut dyn FnMut(&'static str, &mut dyn Any)) {
        self.model.expose(each);
    }

    fn continuous(&mut self, each: &mut dyn FnMut(&str, f64)) {
        let elapsed = self.core.elapsed(self.now);
        self.core.formalism.sample(self.model, elapsed, each);
    }

    fn fire_at(&mut self, time: Time) -> Time {
        let (elapsed, left) = (self.core.elapsed(self.now), time.max(self.now) - self.now);
        let left = self.core.formalism.fire_in(self.model, elapsed, left, self.now);
        self.core.next = self.now.schedule(left);
        self.core.next
    }

    fn phase_place(&self) -> Option<usize> {
        self.model.phase_place()
    }

    fn is_requesting(&self) -> bool {
        self.core.status().requesting
    }
}
