//! The dense output of one solver step.

use alloc::vec::Vec;

/// One variable over one step, as a quartic in the fraction of the step that has passed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub from: f64,
    pub to: f64,
    /// How the curve leaves the straight line between its ends.
    pub bend: [f64; 3],
}

impl Curve {
    fn at(&self, done: f64) -> f64 {
        let left = 1.0 - done;
        let [a, b, c] = self.bend;
        self.from + done * (self.to - self.from + left * (a + done * (b + left * c)))
    }
}

/// The state over `start..=end`, in nanoseconds since the component's last transition.
#[derive(Clone, Debug, Default)]
pub(super) struct Segment {
    pub start: f64,
    pub end: f64,
    pub curves: Vec<Curve>,
}

impl Segment {
    pub(super) fn state_at(&self, position: f64, x: &mut Vec<f64>) {
        x.clear();
        if position >= self.end {
            x.extend(self.curves.iter().map(|curve| curve.to));
        } else {
            let done = (position - self.start) / (self.end - self.start);
            x.extend(self.curves.iter().map(|curve| curve.at(done)));
        }
    }
}
