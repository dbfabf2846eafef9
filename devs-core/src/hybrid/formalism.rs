//! A hybrid model's part in the step.

use alloc::vec::Vec;

use super::{
    Hybrid,
    course::{Course, variable_name},
    trajectory::{Due, Trajectory},
    words::Words,
};
use crate::observer::TransitionKind;
use crate::run::formalism::{Formalism, Life};
use crate::tape::Tape;
use crate::{Bag, Context, Input, Outbox, Output, Span, Time};

/// The run state of the hybrid model `M`.
pub struct Continuous<M: Hybrid> {
    course: Course<M::Crossing>,
    /// From the simulator's last transition to the trajectory's origin. Like `carried`, it is zero
    /// unless the trajectory was started anew between two transitions.
    skew: Span,
    /// From the model's last transition to the start of the trajectory.
    carried: Span,
}

impl<M: Hybrid> Default for Continuous<M> {
    fn default() -> Self {
        Self { course: Course::default(), skew: Span::ZERO, carried: Span::ZERO }
    }
}

impl<M: Hybrid> Continuous<M> {
    fn restart(&mut self, model: &mut M, now: Time) {
        (self.skew, self.carried) = (Span::ZERO, Span::ZERO);
        let timer = model.time_advance();
        self.course.restart(model, timer, now);
    }

    /// An executive's state may be half done until its `restructure` has run.
    fn after_transition(&mut self, model: &mut M, cx: &Context<M>) {
        if !cx.at.path.is_executive() {
            self.restart(model, cx.now());
        }
    }

    /// Ends the trajectory without a transition.
    fn cut(&mut self, model: &mut M, elapsed: Span) {
        let lasted = self.course.interrupt(model, elapsed.saturating_sub(self.skew), false);
        self.carried = self.carried.saturating_add(lasted);
        self.skew = elapsed;
    }

    fn fits(&self, variables: usize) -> bool {
        let Trajectory { front, scanner, segment, first_sides, origin, target, .. } =
            &self.course.trajectory;
        let Trajectory { due, wake, timer, .. } = self.course.trajectory;
        let sizes = [&front.x, &front.rates, &origin.x, &target.x].map(Vec::len);
        let complete = sizes == [variables; 4]
            && [scanner.sides.len(), first_sides.len()] == [self.course.crossings(); 2]
            && [0, variables].contains(&segment.curves.len());
        let counts = [front.trouble, scanner.crawls, self.course.trajectory.immediate_crossings];
        let positions = [front.position, origin.offset, target.offset];
        wake <= timer
            && counts.iter().all(|count| *count < u64::MAX / 2)
            && positions.iter().all(|position| position.is_finite())
            && match due {
                Due::Step => complete && wake.is_finite() && front.size > 0.0,
                Due::Crossing(crossing) => complete && crossing < self.course.crossings(),
                // These also stand for a trajectory that never started.
                Due::Nothing | Due::Timer | Due::Fault(_) => {
                    [0, variables].contains(&origin.x.len())
                }
            }
    }
}

impl<M: Hybrid> Life<M> for Continuous<M> {
    fn time_advance(&self, _: &M) -> Span {
        self.course.trajectory.wake.saturating_add(self.skew)
    }

    fn start(&mut self, model: &mut M, cx: &mut Context<M>) {
        cx.at.env.scratch.continuous.set(true);
        *self = Self::default();
        model.start(cx);
        self.after_transition(model, cx);
    }

    fn resume(&mut self, model: &mut M, elapsed: Span, cx: &mut Context<M>) {
        self.cut(model, elapsed);
        model.resume(cx);
        let timer = model.time_advance().saturating_sub(self.carried);
        self.course.restart(model, timer, cx.now());
    }

    fn finish(&mut self, model: &mut M, cx: &mut Context<M>) {
        model.finish(cx);
    }

    fn edited(&mut self, model: &mut M, cx: &mut Context<M>) {
        self.restart(model, cx.now());
    }

    fn fire_in(&mut self, model: &mut M, elapsed: Span, left: Span, now: Time) -> Span {
        self.cut(model, elapsed);
        self.course.restart(model, left, now);
        self.course.trajectory.wake
    }

    fn catch_up(&mut self, model: &mut M, elapsed: Span) {
        self.course.catch_up(model, elapsed.saturating_sub(self.skew));
    }

    fn sample(&mut self, _: &mut M, elapsed: Span, each: &mut dyn FnMut(&str, f64)) {
        let mut x = Vec::new();
        self.course.trajectory.state_at(elapsed.saturating_sub(self.skew), &mut x);
        for (variable, value) in x.into_iter().enumerate() {
            each(&variable_name::<M>(variable), value);
        }
    }

    fn tape(&mut self, model: &mut M, tape: &Tape) {
        let mut words = Vec::new();
        if !tape.is_playing() {
            self.skew.save(&mut words);
            self.carried.save(&mut words);
            self.course.trajectory.save(&mut words);
            return words.iter_mut().for_each(|word| tape.word(word));
        }
        let words = &mut core::iter::from_fn(|| tape.next_word());
        let loaded =
            (|| Some((Span::load(words)?, Span::load(words)?, Trajectory::load(words)?)))();
        let Some(loaded) = loaded else { return tape.reject() };
        (self.skew, self.carried, self.course.trajectory) = loaded;
        let x = model.continuous().to_vec();
        self.course.list_crossings(model, &x);
        if !self.fits(x.len()) {
            *self = Self::default();
            tape.reject();
        }
    }
}

impl<M: Hybrid> Formalism<M> for Continuous<M> {
    fn output(&self, model: &M, out: &mut Outbox<Output<M>>) {
        let trajectory = &self.course.trajectory;
        if let Some(crossing) = self.course.crossing() {
            model.crossing_output(crossing, &trajectory.target.x, out);
        } else if trajectory.due == Due::Timer {
            model.output(&trajectory.target.x, out);
        }
    }

    fn seen_as(&self, kind: TransitionKind) -> Option<TransitionKind> {
        match (self.course.trajectory.due, kind) {
            (Due::Step | Due::Fault(_), TransitionKind::Internal) => None,
            (Due::Step | Due::Fault(_), _) => Some(TransitionKind::External),
            _ => Some(kind),
        }
    }

    fn transition(
        &mut self,
        model: &mut M,
        kind: TransitionKind,
        elapsed: Span,
        inputs: Bag<Input<M>>,
        cx: &mut Context<M>,
    ) {
        let elapsed = elapsed.saturating_sub(self.skew);
        let (seen, crossing) = (self.seen_as(kind), self.course.crossing());
        if let (Due::Fault(fault), None) = (self.course.trajectory.due, seen) {
            self.course.catch_up(model, elapsed);
            return cx.fail(self.course.describe(model, fault));
        }
        let Some(kind) = seen else {
            self.skew = Span::ZERO;
            return self.course.proceed(model, cx.now());
        };
        let fired = kind != TransitionKind::External;
        let elapsed = self.carried.saturating_add(self.course.interrupt(model, elapsed, fired));
        match (kind, crossing) {
            (TransitionKind::External, _) => model.external(elapsed, inputs, cx),
            (TransitionKind::Internal, Some(crossing)) => model.crossed(crossing, elapsed, cx),
            (TransitionKind::Internal, None) => model.internal(cx),
            (TransitionKind::Confluent, _) => model.confluent(crossing, elapsed, inputs, cx),
        }
        self.after_transition(model, cx);
    }
}
