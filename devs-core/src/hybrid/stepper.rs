//! Chooses step sizes, and takes one accepted step after another.

use crate::float;
use alloc::{borrow::ToOwned, vec, vec::Vec};

use super::{
    Solver,
    attempt::Attempt,
    equations::{Equations, first_not_finite, indistinguishable, rounding},
    explicit::Stages,
    fault::Fault,
    segment::{Curve, Segment},
    solver::Method,
};

pub(super) const NANOS_A_SECOND: f64 = 1e9;
/// In nanoseconds. Short enough to creep over a jump in a derivative.
const SHORTEST_STEP: f64 = 1e-9;
/// The product of step size and fastest rate up to which the explicit method damps well.
const STABLE: f64 = 1.0;

/// The front of the integration, which runs ahead of the clock.
#[derive(Clone, Debug, Default)]
pub(super) struct Stepper {
    /// In nanoseconds since the component's last transition.
    pub position: f64,
    pub x: Vec<f64>,
    pub rates: Vec<f64>,
    /// The next step to try, in nanoseconds.
    pub size: f64,
    /// Troubled steps less untroubled ones.
    pub trouble: u64,
    /// The state is at an equilibrium, and only an event can move it.
    pub at_rest: bool,
    pub stages: Stages,
}

impl Stepper {
    pub(super) fn restart(
        &mut self,
        equations: &dyn Equations,
        position: f64,
        x: &[f64],
    ) -> Result<(), Fault> {
        (self.position, self.trouble) = (position, 0);
        x.clone_into(&mut self.x);
        self.rates.resize(x.len(), 0.0);
        if let Some((variable, value)) = first_not_finite(x) {
            return Err(Fault::State { variable, value });
        }
        equations.rates(x, &mut self.rates)?;
        self.at_rest = self.rates.iter().all(|&rate| rate == 0.0);
        // A hundredth of the time in which a variable would change by its own size. A bad guess
        // costs a few steps only.
        let seconds = (x.iter().zip(&self.rates))
            .map(|(x, rate)| 0.01 * x.abs().max(0.01) / rate.abs())
            .fold(0.01, f64::min);
        self.size = (seconds * NANOS_A_SECOND).max(1.0);
        Ok(())
    }

    /// Takes a step that ends at or before `limit`, and leaves its dense output in `segment`.
    pub(super) fn advance(
        &mut self,
        equations: &dyn Equations,
        solver: &Solver,
        limit: f64,
        segment: &mut Segment,
    ) -> Result<(), Fault> {
        let start = self.position;
        let mut size = self.size.min(solver.max_step.as_nanos() as f64);
        let mut retried = false;
        let mut obstacle = None;
        let (end, attempt) = loop {
            if size < SHORTEST_STEP {
                return Err(obstacle.unwrap_or(Fault::Collapse));
            }
            let end = aligned_end(start, size).min(limit);
            let seconds = (end - start) / NANOS_A_SECOND;
            let shrink = match self.attempt(equations, solver, seconds, &mut segment.curves) {
                Ok(attempt) if attempt.error <= 1.0 => break (end, attempt),
                Ok(attempt) => attempt.growth().max(0.1),
                // A step that is too long may leave the domain of sound equations.
                Err(fault) => {
                    obstacle = Some(fault);
                    0.25
                }
            };
            (size, retried) = (shrink * (end - start), true);
        };
        (segment.start, segment.end) = (start, end);

        let unmoved = segment.curves.iter().all(|c| indistinguishable(&[c.from], &[c.to]));
        if let (Some(fault), true) = (obstacle, unmoved) {
            return Err(fault);
        }
        self.size = self.next_size(solver, segment, size, &attempt, retried);
        self.move_to(equations, segment, end)?;
        let held_back = attempt.rough || attempt.stiffness > 0.4 * STABLE;
        // The test for rest is costly, so a state that still trembles gets it only now and then.
        let may_rest =
            unmoved || held_back && self.trouble % 32 < 2 && moves_within(solver, segment, 1.0);
        let seconds = if unmoved && !held_back { 0.0 } else { (end - start) / NANOS_A_SECOND };
        self.at_rest = may_rest && self.rates_are_rounding(equations, seconds);
        self.count(solver, retried || held_back || size < 1.0)
    }

    /// Puts the front at a point of the last step.
    pub(super) fn move_to(
        &mut self,
        equations: &dyn Equations,
        segment: &Segment,
        position: f64,
    ) -> Result<(), Fault> {
        self.position = position;
        segment.state_at(position, &mut self.x);
        equations.rates(&self.x, &mut self.rates)
    }

    fn count(&mut self, solver: &Solver, troubled: bool) -> Result<(), Fault> {
        // Trouble weighs double: a solver at its limit often retries only every other step.
        self.trouble = if troubled { self.trouble + 2 } else { self.trouble.saturating_sub(1) };
        if self.trouble / 2 > solver.patience {
            return Err(Fault::Stalled { steps: solver.patience });
        }
        Ok(())
    }

    fn attempt(
        &mut self,
        equations: &dyn Equations,
        solver: &Solver,
        seconds: f64,
        curves: &mut Vec<Curve>,
    ) -> Result<Attempt, Fault> {
        let attempt = match solver.method {
            Method::Explicit => {
                self.stages.attempt(equations, solver, (&self.x, &self.rates), seconds, curves)
            }
            #[cfg(feature = "stiff")]
            Method::Implicit => {
                super::implicit::attempt(equations, solver, &self.x, seconds, curves)
            }
        }?;
        for (variable, curve) in curves.iter().enumerate() {
            let [a, b, c] = curve.bend;
            if let Some((_, value)) = first_not_finite(&[curve.to, a, b, c]) {
                return Err(Fault::State { variable, value });
            }
        }
        Ok(attempt)
    }

    fn next_size(
        &self,
        solver: &Solver,
        segment: &Segment,
        tried: f64,
        attempt: &Attempt,
        retried: bool,
    ) -> f64 {
        let taken = segment.end - segment.start;
        let mut growth = attempt.growth().min(if retried { 1.0 } else { 10.0 });
        // Left to the error estimate, a state near an equilibrium would tremble for ever at the
        // edge of stability. Inside that edge it settles.
        if moves_within(solver, segment, 1000.0) && attempt.stiffness > 0.0 {
            // The estimate swings with the phase of an oscillation, so the size follows it slowly.
            growth = growth.min(float::pow(STABLE / attempt.stiffness, 0.25).max(0.5));
        }
        // A step that was cut short says nothing against the size that was asked for.
        if growth >= 1.0 { tried.max(growth * taken) } else { growth * taken }
    }

    /// Whether the rounding in a step of `seconds` could account for every derivative.
    fn rates_are_rounding(&self, equations: &dyn Equations, seconds: f64) -> bool {
        // Rounding one variable blurs the rates, and with them the others: a position, a velocity.
        let blur = self.noise(equations, &|i| rounding(self.x[i]));
        let noise = self.noise(equations, &|i| rounding(self.x[i]) + seconds * blur[i]);
        self.rates.iter().zip(noise).all(|(rate, noise)| rate.abs() <= noise)
    }

    /// How far each rate moves in all when each variable moves by its `nudge`.
    fn noise(&self, equations: &dyn Equations, nudge: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let (mut nearby, mut rates) = (self.x.clone(), self.rates.clone());
        let mut noise = vec![0.0; nearby.len()];
        for (i, &x) in self.x.iter().enumerate() {
            nearby[i] = x + nudge(i);
            if equations.rates(&nearby, &mut rates).is_ok() {
                for ((sum, there), here) in noise.iter_mut().zip(&rates).zip(&self.rates) {
                    *sum += (there - here).abs();
                }
            }
            nearby[i] = x;
        }
        noise
    }
}

/// Whether no variable changes in the step by more than this many times its tolerance.
fn moves_within(solver: &Solver, segment: &Segment, tolerances: f64) -> bool {
    (segment.curves.iter())
        .all(|c| (c.to - c.from).abs() <= tolerances * solver.allowance(c.from, c.to))
}

/// Where a step of at most `size` ends.
///
/// An event belongs to the nearest tick of the clock. Steps end midway between ticks, so that all
/// the events of a tick are known before the clock gets there, and the step that ends the look
/// ahead covers every tick after the first.
fn aligned_end(start: f64, size: f64) -> f64 {
    let end = start + size;
    if end < 1.5 {
        end
    } else if start > 1.0 {
        1.5
    } else {
        float::floor(end - 0.5) + 0.5
    }
}
