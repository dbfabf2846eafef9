//! Finds the first zero crossing on the dense output.
//!
//! The solver's steps follow the state, and say nothing about the crossing functions: on a straight
//! trajectory one step may hold any number of their zeros. So the scan moves a window of its own
//! over each step. The window is passed if, judging by five samples, every function either keeps
//! clear of zero or is monotonic in it. Otherwise it is halved.

use crate::float;
use alloc::vec::Vec;

use super::{
    equations::{Equations, indistinguishable},
    fault::Fault,
    segment::Segment,
    side::{History, Side},
    stepper::Stepper,
};

/// In nanoseconds.
const FIRST_WINDOW: f64 = 1000.0;
const NARROWEST_WINDOW: f64 = 1e-6;
/// Bounds the work that is done ahead of the clock.
const WINDOWS_A_SCAN: usize = 1024;
/// How many scans in a row may be cut short with a window narrower than the first.
const MOST_CRAWLS: u64 = 1000;

pub(super) enum Finding {
    /// Nothing crosses up to this position, which is the step's end unless the scan grew long.
    ClearTo(f64),
    Crossing {
        position: f64,
        crossing: usize,
    },
    Fault {
        position: f64,
        fault: Fault,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    pub sides: Vec<Side>,
    /// In nanoseconds.
    pub window: f64,
    pub crawls: u64,
    pub scratch: Scratch,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    x: Vec<f64>,
    samples: [Vec<f64>; 5],
}

impl Scanner {
    /// Takes the sides at the start of a trajectory, and returns a crossing that is due there.
    pub(super) fn restart(
        &mut self,
        equations: &dyn Equations,
        front: &Stepper,
        histories: &[Option<History>],
    ) -> Result<Option<usize>, Fault> {
        (self.window, self.crawls) = (FIRST_WINDOW, 0);
        self.sides.clear();
        equations.levels(&front.x, histories.len(), &mut self.scratch.samples[0])?;
        let drifts = equations.drifts(&front.x, &self.scratch.samples[0]);
        let mut due = None;
        for (crossing, &history) in histories.iter().enumerate() {
            let level = self.scratch.samples[0][crossing];
            let drift = drifts[crossing];
            let side = Side::at_start(level, drift, history);
            if matches!(side, Side::On(_)) && drift > 0.0 {
                due = due.or(Some(crossing));
            }
            self.sides.push(side);
        }
        Ok(due)
    }

    pub(super) fn scan(&mut self, equations: &dyn Equations, segment: &Segment) -> Finding {
        if self.sides.is_empty() && self.sample(equations, segment, segment.end, 0).is_ok() {
            return Finding::ClearTo(segment.end);
        }
        let mut from = segment.start;
        if let Err(fault) = self.sample(equations, segment, from, 0) {
            return Finding::Fault { position: from, fault };
        }
        let (mut end, mut windows) = (segment.end, 0);
        while from < end {
            windows += 1;
            if windows == WINDOWS_A_SCAN {
                end = end.min(float::floor(from + 0.5) + 0.5);
            } else if windows > 64 * WINDOWS_A_SCAN {
                return self.give_up(from);
            }
            let narrowest = NARROWEST_WINDOW.max(16.0 * f64::EPSILON * from.abs());
            self.window = self.window.max(narrowest);
            let to = (from + self.window).min(end);
            let at = |i: usize| if i == 4 { to } else { from + (to - from) * 0.25 * i as f64 };
            let sampled = (1..5).try_for_each(|i| self.sample(equations, segment, at(i), i));
            let resolved = sampled.is_ok() && (0..self.sides.len()).all(|c| self.is_resolved(c));
            if !resolved && self.window > narrowest && !self.is_still(segment, from, to) {
                self.window = self.window.min(to - from) / 2.0;
                continue;
            }
            if let Err(fault) = sampled {
                return Finding::Fault { position: from, fault };
            }
            for i in 1..5 {
                if self.first_firing(i).is_some() {
                    return self.locate(equations, segment, at(i - 1), at(i));
                }
                for (side, &level) in self.sides.iter_mut().zip(&self.scratch.samples[i]) {
                    if level < 0.0 {
                        *side = Side::Before;
                    }
                }
            }
            self.window = self.window.max(2.0 * (to - from));
            self.scratch.samples.swap(0, 4);
            from = to;
        }
        self.crawls =
            if end < segment.end && self.window < FIRST_WINDOW { self.crawls + 1 } else { 0 };
        if self.crawls > MOST_CRAWLS { self.give_up(from) } else { Finding::ClearTo(from) }
    }

    fn give_up(&self, position: f64) -> Finding {
        let crossing = (0..self.sides.len()).find(|&c| !self.is_resolved(c)).unwrap_or(0);
        Finding::Fault { position, fault: Fault::Erratic { crossing } }
    }

    fn sample(
        &mut self,
        equations: &dyn Equations,
        segment: &Segment,
        position: f64,
        slot: usize,
    ) -> Result<(), Fault> {
        segment.state_at(position, &mut self.scratch.x);
        equations.levels(&self.scratch.x, self.sides.len(), &mut self.scratch.samples[slot])
    }

    /// Whether the samples show every zero that a function has in the window.
    fn is_resolved(&self, crossing: usize) -> bool {
        let levels: [f64; 5] = core::array::from_fn(|i| self.scratch.samples[i][crossing]);
        let slopes: [f64; 4] = core::array::from_fn(|i| levels[i + 1] - levels[i]);
        // A smooth function leaves its chords by an eighth of this bend; the rest is for safety.
        let margin = 2.0 * slopes.windows(2).map(|s| (s[1] - s[0]).abs()).fold(0.0, f64::max);
        let keeps_clear = |values: &[f64]| {
            values.iter().all(|&v| v >= margin) || values.iter().all(|&v| v <= -margin)
        };
        // A kink next to an end of the window hardly shows in the slopes.
        let ends_clear = levels[0].abs().min(levels[4].abs()) >= margin;
        keeps_clear(&levels) || keeps_clear(&slopes) && ends_clear
    }

    /// Whether the state moves so little in a window that a narrower one would show only rounding.
    fn is_still(&mut self, segment: &Segment, from: f64, to: f64) -> bool {
        let mut start = Vec::new();
        segment.state_at(from, &mut start);
        [0.5 * (from + to), to].into_iter().all(|position| {
            segment.state_at(position, &mut self.scratch.x);
            indistinguishable(&start, &self.scratch.x)
        })
    }

    fn first_firing(&self, slot: usize) -> Option<usize> {
        self.sides
            .iter()
            .zip(&self.scratch.samples[slot])
            .position(|(side, &level)| side.fires_at(level))
    }

    /// Bisects down to the first position at which a function has fired.
    fn locate(
        &mut self,
        equations: &dyn Equations,
        segment: &Segment,
        mut before: f64,
        mut after: f64,
    ) -> Finding {
        let mut crossing = 0;
        let mut probe = after;
        loop {
            if let Err(fault) = self.sample(equations, segment, probe, 0) {
                return Finding::Fault { position: probe, fault };
            }
            match self.first_firing(0) {
                Some(first) => (after, crossing) = (probe, first),
                None => before = probe,
            }
            probe = 0.5 * (before + after);
            if probe <= before || probe >= after || after - before < 1e-3 * NARROWEST_WINDOW {
                break;
            }
        }
        match self.sides[crossing] {
            Side::Rebounding(_) => {
                Finding::Fault { position: after, fault: Fault::Accumulation { crossing } }
            }
            _ => Finding::Crossing { position: after, crossing },
        }
    }
}
