//! A hybrid model as the numerical code sees it.

use alloc::{vec, vec::Vec};

use super::{Solver, fault::Fault};

/// The equations that hold between two events.
pub(super) trait Equations {
    fn derivatives(&self, x: &[f64], rates: &mut [f64]);

    /// Appends the value of each crossing function, signed so that it fires on rising through zero.
    fn crossings(&self, x: &[f64], values: &mut Vec<f64>);
}

impl dyn Equations + '_ {
    /// The derivatives, all finite. One that the model leaves alone is zero.
    pub(super) fn rates(&self, x: &[f64], rates: &mut [f64]) -> Result<(), Fault> {
        rates.fill(0.0);
        self.derivatives(x, rates);
        match first_not_finite(rates) {
            Some((variable, value)) => Err(Fault::Derivative { variable, value }),
            None => Ok(()),
        }
    }

    /// The values of the `count` crossing functions, all finite.
    pub(super) fn levels(
        &self,
        x: &[f64],
        count: usize,
        values: &mut Vec<f64>,
    ) -> Result<(), Fault> {
        values.clear();
        self.crossings(x, values);
        if values.len() != count {
            return Err(Fault::CrossingsVary);
        }
        match first_not_finite(values) {
            Some((crossing, value)) => Err(Fault::Crossing { crossing, value }),
            None => Ok(()),
        }
    }

    /// How far each crossing function moves from its level along the trajectory's tangent, in a
    /// nanosecond or in as long as it takes to show.
    pub(super) fn drifts(&self, x: &[f64], levels: &[f64]) -> Vec<f64> {
        let (mut drifts, mut rates) = (vec![0.0; levels.len()], x.to_vec());
        if levels.is_empty() || self.rates(x, &mut rates).is_err() {
            return drifts;
        }
        let (mut seconds, mut there) = (1e-9, Vec::new());
        while seconds < 1e3 && drifts.contains(&0.0) {
            let ahead: Vec<f64> =
                x.iter().zip(&rates).map(|(x, rate)| x + seconds * rate).collect();
            if self.levels(&ahead, levels.len(), &mut there).is_err() {
                break;
            }
            for (i, drift) in drifts.iter_mut().enumerate().filter(|(_, drift)| **drift == 0.0) {
                *drift = there[i] - levels[i];
            }
            seconds *= 16.0;
        }
        drifts
    }

    /// Whether a crossing function changes its sign back and forth among states that differ from
    /// `x` by less than the solver's tolerance, as rounding noise does.
    pub(super) fn wavers(&self, x: &[f64], crossing: usize, solver: &Solver) -> bool {
        const PROBES: usize = 32;
        // Uneven steps in an uneven direction follow no period or symmetry of the function.
        let uneven = |n: usize| (n as f64 * 0.618_033_988_749_895) % 1.0;
        let reach = |x: f64| solver.allowance(x, x).max(1e3 * rounding(x));
        let (mut nearby, mut levels) = (x.to_vec(), Vec::new());
        let signs: [_; PROBES] = core::array::from_fn(|probe| {
            let share = (1.0 + probe as f64 + uneven(probe)) / PROBES as f64;
            for (i, (nearby, &x)) in nearby.iter_mut().zip(x).enumerate() {
                *nearby = x + share * uneven(i + 1) * reach(x);
            }
            levels.clear();
            self.crossings(&nearby, &mut levels);
            levels.get(crossing).and_then(|level| level.partial_cmp(&0.0))
        });
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count() > 2
    }
}

pub(super) fn first_not_finite(values: &[f64]) -> Option<(usize, f64)> {
    values.iter().copied().enumerate().find(|(_, value)| !value.is_finite())
}

/// A few units in the last place of `value`.
pub(super) fn rounding(value: f64) -> f64 {
    8.0 * f64::EPSILON * value.abs() + f64::MIN_POSITIVE
}

/// Whether two states differ by no more than rounding.
pub(super) fn indistinguishable(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= rounding(*a))
}
