//! One attempt at a step with the pair of Dormand and Prince, "A family of embedded Runge-Kutta
//! formulae", and the dense output of Shampine, "Some practical Runge-Kutta formulas".

use alloc::vec::Vec;

use super::{Solver, attempt::Attempt, equations::Equations, fault::Fault, segment::Curve};

const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
/// What each row of `STAGES` adds up to.
const NODES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339_200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
const DENSE: [f64; 7] = [
    -12_715_105_075.0 / 11_282_082_432.0,
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];

/// Buffers that are kept from step to step.
#[derive(Clone, Debug, Default)]
pub(super) struct Stages {
    rates: [Vec<f64>; 7],
    point: Vec<f64>,
    earlier_point: Vec<f64>,
}

impl Stages {
    /// Tries a step of `h` seconds from `x`, where the derivatives are `rates`.
    pub(super) fn attempt(
        &mut self,
        equations: &dyn Equations,
        solver: &Solver,
        (x, rates): (&[f64], &[f64]),
        h: f64,
        curves: &mut Vec<Curve>,
    ) -> Result<Attempt, Fault> {
        for stage in &mut self.rates {
            stage.clear();
            stage.extend_from_slice(rates);
        }
        for (stage, (weights, node)) in STAGES.iter().zip(NODES).enumerate() {
            core::mem::swap(&mut self.point, &mut self.earlier_point);
            self.point.clear();
            for i in 0..x.len() {
                let slope = node * rates[i] + self.departure(weights, i);
                self.point.push(x[i] + h * slope);
            }
            equations.rates(&self.point, &mut self.rates[stage + 1])?;
        }

        curves.clear();
        let mut rough = false;
        let (mut error, mut rate_gap, mut point_gap) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (i, (&from, &to)) in x.iter().zip(&self.point).enumerate() {
            let allowance = solver.allowance(from, to);
            let estimate = self.departure(&ERROR, i).abs();
            if h * estimate / allowance > error {
                error = h * estimate / allowance;
                // Where the rates are smooth, the estimate is far below their spread.
                let spread = self.rates.iter().map(|stage| (stage[i] - rates[i]).abs());
                rough = estimate > 1e-3 * spread.fold(0.0, f64::max);
            }
            rate_gap = rate_gap.max((self.rates[6][i] - self.rates[5][i]).abs() / allowance);
            point_gap = point_gap.max((to - self.earlier_point[i]).abs() / allowance);

            let first = h * rates[i] - (to - from);
            let second = (to - from) - h * self.rates[6][i] - first;
            curves.push(Curve { from, to, bend: [first, second, h * self.departure(&DENSE, i)] });
        }
        // The last two stages are at the same time, so they show the fastest mode's rate.
        let stiffness = if point_gap > 0.0 { h * rate_gap / point_gap } else { 0.0 };
        Ok(Attempt { error, order: 5.0, stiffness, rough })
    }

    /// The weighted sum of how far the stages' rates are from the first. Summing differences keeps
    /// a constant rate exact over a step of any length.
    fn departure(&self, weights: &[f64], variable: usize) -> f64 {
        let first = self.rates[0][variable];
        weights.iter().zip(&self.rates).map(|(w, rates)| w * (rates[variable] - first)).sum()
    }
}
