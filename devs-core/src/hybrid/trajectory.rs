//! The run state of a hybrid model: its trajectory from the last transition to what is due next.
//!
//! The solver runs one step ahead of the clock. If nothing happens in that step the component wakes
//! at its end, unseen by the model, and takes another. Positions are nanoseconds since the last
//! wake-up, so they stay precise in a long run and need no change when a component is parked.
//!
//! A crossing happens at the nearest tick, but the trajectory goes on from the zero itself, a
//! fraction of a tick away. So rounding to ticks does not add up over many events.

use alloc::{borrow::ToOwned, vec::Vec};

use super::{
    Solver,
    equations::{Equations, indistinguishable},
    fault::Fault,
    scan::{Finding, Scanner},
    segment::Segment,
    side::{History, Side},
    stepper::Stepper,
};
use crate::Span;
use crate::float;

const MOST_STEPS_A_TICK: usize = 20_000;
/// How many crossings in a row may come with no visible change of state between them.
const MOST_IMMEDIATE_CROSSINGS: u64 = 10_000;

/// What the component wakes for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Due {
    #[default]
    Nothing,
    /// The end of the solver's step.
    Step,
    /// The model's own time advance.
    Timer,
    Crossing(usize),
    /// It is held back until its time: an earlier input may yet avert it.
    Fault(Fault),
}

/// A state, and how far from its tick it lies.
#[derive(Clone, Debug, Default)]
pub(super) struct Point {
    pub x: Vec<f64>,
    pub offset: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trajectory {
    pub front: Stepper,
    pub scanner: Scanner,
    pub segment: Segment,
    /// The sides just after the model's last transition.
    pub first_sides: Vec<Side>,
    /// At the last wake-up or transition.
    pub origin: Point,
    /// At the next wake-up.
    pub target: Point,
    pub due: Due,
    pub wake: Span,
    /// What is left, at the origin, of the model's time advance.
    pub timer: Span,
    /// From the model's last transition to the origin.
    pub quiet: Span,
    /// The target is a zero that the scanner stopped at, so its sides hold there.
    pub at_zero: bool,
    /// The crossing that is due is rounding noise, or follows the last transition with no visible
    /// change of state.
    pub immediate: bool,
    pub immediate_crossings: u64,
}

impl Trajectory {
    /// The state `elapsed` after the origin. It may not be past the wake-up.
    pub(super) fn state_at(&self, elapsed: Span, x: &mut Vec<f64>) {
        if elapsed == self.wake {
            x.clone_from(&self.target.x);
        } else if elapsed == Span::ZERO || self.segment.curves.is_empty() {
            x.clone_from(&self.origin.x);
        } else {
            self.segment.state_at(elapsed.as_nanos() as f64, x);
        }
    }

    /// Ends the trajectory `elapsed` after the origin, for a transition of the model. Leaves the
    /// state there in the origin, and says how each crossing function stands.
    pub(super) fn interrupt(
        &mut self,
        equations: &dyn Equations,
        elapsed: Span,
        fired: bool,
    ) -> Vec<History> {
        let arrived = elapsed == self.wake;
        let unmoved = elapsed == Span::ZERO && self.quiet == Span::ZERO;
        if arrived {
            self.origin.clone_from(&self.target);
        } else if elapsed > Span::ZERO {
            let mut x = Vec::new();
            self.state_at(elapsed, &mut x);
            self.origin = Point { x, offset: 0.0 };
        }
        if fired && matches!(self.due, Due::Crossing(_)) && self.immediate {
            self.immediate_crossings += 1;
        } else if !unmoved {
            self.immediate_crossings = 0;
        }

        let mut levels = Vec::new();
        equations.crossings(&self.origin.x, &mut levels);
        // A list that has wrongly changed must not hide the crossing that is due.
        levels.resize(self.first_sides.len(), 0.0);
        let drifts = equations.drifts(&self.origin.x, &levels);
        let at_zero = arrived && self.at_zero;
        let sides = if at_zero { &self.scanner.sides } else { &self.first_sides };
        (sides.iter().zip(levels).zip(drifts))
            .map(|((&side, level), drift)| {
                let side = if at_zero || unmoved { side } else { side.moved_to(level) };
                History { side, level, drift, fired: false }
            })
            .collect()
    }

    /// Starts anew from the state `x` that a transition left. `horizon` is the clock's end.
    pub(super) fn restart(
        &mut self,
        (equations, solver): (&dyn Equations, &Solver),
        x: &[f64],
        histories: &[Option<History>],
        timer: Span,
        horizon: Span,
    ) {
        x.clone_into(&mut self.origin.x);
        self.target.clone_from(&self.origin);
        self.segment.curves.clear();
        self.scanner.sides.clear();
        (self.timer, self.quiet, self.at_zero) = (timer, Span::ZERO, false);

        let due_at_start = (solver.check())
            .and_then(|()| self.front.restart(equations, self.origin.offset, x))
            .and_then(|()| self.scanner.restart(equations, &self.front, histories));
        self.first_sides.clone_from(&self.scanner.sides);
        match due_at_start {
            Ok(None) if timer > Span::ZERO => self.look_ahead(equations, solver, horizon),
            Ok(None) => self.schedule(Due::Timer, self.origin.offset),
            Ok(Some(crossing)) => self.schedule_crossing(crossing, self.origin.offset, true),
            Err(fault) => self.schedule(Due::Fault(fault), self.origin.offset),
        }
    }

    /// Goes on after a wake-up at the end of a solver's step.
    pub(super) fn proceed(&mut self, equations: &dyn Equations, solver: &Solver, horizon: Span) {
        self.origin.clone_from(&self.target);
        self.front.position -= self.wake.as_nanos() as f64;
        self.timer -= self.wake;
        self.quiet = self.quiet.saturating_add(self.wake);
        self.segment.curves.clear();
        self.look_ahead(equations, solver, horizon);
    }

    fn look_ahead(&mut self, equations: &dyn Equations, solver: &Solver, horizon: Span) {
        let limit = self.timer.min(horizon).as_nanos() as f64 + 0.5;
        self.target.offset = 0.0;
        for _ in 0..MOST_STEPS_A_TICK {
            if self.front.at_rest {
                self.target.x.clone_from(&self.front.x);
                return self.wait_for_timer();
            }
            let start = self.front.position;
            if let Err(fault) = self.front.advance(equations, solver, limit, &mut self.segment) {
                self.target.x.clone_from(&self.front.x);
                return self.schedule(Due::Fault(fault), self.front.position);
            }
            let end = match self.scanner.scan(equations, &self.segment) {
                Finding::ClearTo(end) => end,
                Finding::Crossing { position, crossing } => {
                    return self.found_crossing((equations, solver), crossing, position);
                }
                Finding::Fault { position, fault } => {
                    self.segment.state_at(position, &mut self.target.x);
                    return self.schedule(Due::Fault(fault), position);
                }
            };
            if end < self.segment.end
                && let Err(fault) = self.front.move_to(equations, &self.segment, end)
            {
                self.target.x.clone_from(&self.front.x);
                return self.schedule(Due::Fault(fault), end);
            }
            let tick = float::floor(end - 0.5).max(1.0);
            if (start..=end).contains(&tick) {
                self.segment.state_at(tick, &mut self.target.x);
            }
            if end >= limit {
                return self.wait_for_timer();
            } else if end >= 1.5 {
                return self.schedule(Due::Step, tick);
            }
        }
        self.target.x.clone_from(&self.front.x);
        self.schedule(Due::Fault(Fault::Collapse), self.front.position);
    }

    fn wait_for_timer(&mut self) {
        self.due = if self.timer == Span::INFINITY { Due::Nothing } else { Due::Timer };
        self.wake = self.timer;
    }

    fn found_crossing(
        &mut self,
        (equations, solver): (&dyn Equations, &Solver),
        crossing: usize,
        mut position: f64,
    ) {
        self.segment.state_at(position, &mut self.target.x);
        self.at_zero = true;
        let (from, to) = (&self.origin.x, &self.target.x);
        let first_step = self.quiet == Span::ZERO;
        // Rounding alone must not let time creep on while a model chatters.
        if first_step && indistinguishable(from, to) {
            position = self.origin.offset;
        }
        let unchanged = from.iter().zip(to).all(|(a, b)| (a - b).abs() <= solver.allowance(*a, *b));
        let immediate = first_step && (unchanged || position - self.origin.offset < 1.0);
        let is_noise = || equations.wavers(to, crossing, solver);
        self.schedule_crossing(crossing, position, immediate || is_noise());
    }

    fn schedule_crossing(&mut self, crossing: usize, position: f64, immediate: bool) {
        self.immediate = immediate;
        let most = MOST_IMMEDIATE_CROSSINGS + self.scanner.sides.len() as u64;
        let due = if immediate && self.immediate_crossings >= most {
            Due::Fault(Fault::Accumulation { crossing })
        } else {
            Due::Crossing(crossing)
        };
        self.schedule(due, position);
    }

    /// The timer goes first on a tie. A crossing that it displaces is found again at the restart.
    fn schedule(&mut self, due: Due, position: f64) {
        let tick = float::round(position).max(0.0);
        let wake = Span::from_nanos((tick as u64).min(u64::MAX - 1));
        (self.due, self.wake) =
            if wake < self.timer { (due, wake) } else { (Due::Timer, self.timer) };
        self.target.offset = (position - self.wake.as_nanos() as f64).clamp(-0.499_999, 0.499_999);
    }
}
