//! One attempt at a step with the Radau IIA method of the crate `ivp`.
//!
//! Each attempt starts the method anew. A trajectory then depends on nothing but the state and the
//! step size, which is all that a checkpoint needs to hold.

use alloc::{vec, vec::Vec};
use core::cell::Cell;

use ivp::{
    dense::StepInterpolant,
    ivp::FirstOrderSystem,
    matrix::{Matrix, MatrixStorage},
    methods::{RADAU, Tolerance},
    solout::{ControlFlag, SolOut},
};

use super::{Solver, attempt::Attempt, equations::Equations, fault::Fault, segment::Curve};

/// Tries a step of `h` seconds from `x`.
pub(super) fn attempt(
    equations: &dyn Equations,
    solver: &Solver,
    x: &[f64],
    h: f64,
    curves: &mut Vec<Curve>,
) -> Result<Attempt, Fault> {
    let problem = Problem { equations, fault: Cell::new(None) };
    // On stiff equations the method can hit the end of a step and be far off in between, where
    // crossings are sought. A second step to the middle measures that error.
    let steps = problem.step(solver, x, h).and_then(|whole| {
        let [_, middle, _, _] = &whole;
        let [.., half] = problem.step(solver, x, h / 2.0)?;
        let errors = (0..x.len())
            .map(|i| (middle[i] - half[i]).abs() / solver.allowance(x[i], half[i]))
            .fold(0.0, f64::max);
        Some((whole, errors))
    });
    if let Some(fault) = problem.fault.get() {
        return Err(fault);
    }
    let Some(([early, _, late, end], error)) = steps else {
        return Ok(Attempt { error: f64::INFINITY, order: 4.0, stiffness: 0.0, rough: false });
    };

    curves.clear();
    curves.extend((0..x.len()).map(|i| {
        let bend_at =
            |done: f64, value: f64| (value - x[i] - done * (end[i] - x[i])) / (done * (1.0 - done));
        let (early, late) = (bend_at(0.25, early[i]), bend_at(0.75, late[i]));
        Curve {
            from: x[i],
            to: end[i],
            bend: [1.5 * early - 0.5 * late, 2.0 * (late - early), 0.0],
        }
    }));
    Ok(Attempt { error, order: 4.0, stiffness: 0.0, rough: false })
}

struct Problem<'a> {
    equations: &'a dyn Equations,
    fault: Cell<Option<Fault>>,
}

impl Problem<'_> {
    /// The state at each quarter of a step, unless the method rejects it.
    fn step(&self, solver: &Solver, x: &[f64], h: f64) -> Option<[Vec<f64>; 4]> {
        let radau = RADAU {
            first_step: Some(h),
            max_steps: 1,
            newton_tol: Some(1e-4),
            newton_maxiter: 12,
            mass_storage: MatrixStorage::Identity,
            ..RADAU::default()
        };
        let [relative, absolute] =
            [solver.relative, solver.absolute].map(|value| Tolerance::Vector(vec![value; x.len()]));
        let mut quarters = Quarters { h, states: None };
        radau.solve(self, 0.0, x, h, relative, absolute, Some(&mut quarters)).ok()?;
        quarters.states
    }

    fn rates(&self, x: &[f64], rates: &mut [f64]) {
        if let Err(fault) = self.equations.rates(x, rates) {
            self.fault.set(self.fault.get().or(Some(fault)));
        }
    }
}

impl FirstOrderSystem for Problem<'_> {
    fn derivative(&self, _: f64, x: &[f64], rates: &mut [f64]) {
        self.rates(x, rates);
    }

    // The crate's own differences are too coarse for variables far below one.
    fn jac(&self, _: f64, x: &[f64], jacobian: &mut Matrix) {
        let (mut nearby, mut here, mut there) = (x.to_vec(), x.to_vec(), x.to_vec());
        self.rates(x, &mut here);
        for column in 0..x.len() {
            let nudge = 1.5e-8 * x[column].abs().max(1e-5);
            nearby[column] = x[column] + nudge;
            if self.equations.rates(&nearby, &mut there).is_err() {
                nearby[column] = x[column] - nudge;
                self.rates(&nearby, &mut there);
            }
            for row in 0..x.len() {
                jacobian[(row, column)] = (there[row] - here[row]) / (nearby[column] - x[column]);
            }
            nearby[column] = x[column];
        }
    }
}

/// Samples the first step, if it has the length that was asked for.
struct Quarters {
    h: f64,
    states: Option<[Vec<f64>; 4]>,
}

impl SolOut for Quarters {
    fn solout(
        &mut self,
        _: f64,
        _: &mut f64,
        x: &mut [f64],
        step: Option<&StepInterpolant>,
    ) -> ControlFlag {
        let Some(step) = step else { return ControlFlag::Continue };
        self.states = (step.step_params() == (0.0, self.h)).then(|| {
            [0.25, 0.5, 0.75, 1.0].map(|done| {
                let mut state = x.to_vec();
                step.interpolate(done * self.h, &mut state);
                state
            })
        });
        ControlFlag::Interrupt
    }
}
