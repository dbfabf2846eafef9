//! Whether a crossing function may fire, and what a transition does to that.

/// Where a crossing function stands. Each is signed so that it fires on rising through zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    /// Below zero: it fires on reaching zero.
    Before,
    /// At zero but for rounding, and yet to fire: it fires on rising above this level.
    On(f64),
    /// At or above zero: it must fall below before it can fire.
    Past,
    /// It has fired, and the transition turned it back. If it rises above this level without
    /// having been seen below zero, the next crossing was too close to be found.
    Rebounding(f64),
}

impl Side {
    pub(super) fn fires_at(self, level: f64) -> bool {
        match self {
            Self::Before => level >= 0.0,
            Self::Past => false,
            Self::On(start) | Self::Rebounding(start) => level > start,
        }
    }

    /// The side once the function has come to `level` without firing.
    pub(super) fn moved_to(self, level: f64) -> Self {
        match self {
            _ if level < 0.0 => Self::Before,
            Self::On(start) | Self::Rebounding(start) if level > start => Self::Past,
            side => side,
        }
    }

    /// The side at the start of a trajectory, for a function that changes by `drift` at once.
    pub(super) fn at_start(level: f64, drift: f64, history: Option<History>) -> Self {
        let near = level.abs() <= drift.abs();
        let fired = history.is_some_and(|h| h.fired);
        let just_through = fired || history.is_some_and(|h| h.is_just_through());
        if level < 0.0 {
            // What a transition leaves short of zero by rounding has still gone through.
            if just_through && level > -1e-3 * drift { Self::Past } else { Self::Before }
        } else if !near && drift != 0.0 || just_through && drift > 0.0 {
            Self::Past
        } else if drift < 0.0
            && (fired || history.is_some_and(|h| matches!(h.side, Self::Rebounding(_))))
        {
            Self::Rebounding(level)
        } else if near || history.is_some_and(|h| h.stopped_at(level)) {
            Self::On(level)
        } else {
            Self::Past
        }
    }
}

/// What is known of a crossing function from before a transition.
#[derive(Clone, Copy, Debug)]
pub(super) struct History {
    pub side: Side,
    pub level: f64,
    pub drift: f64,
    /// The transition was this crossing's.
    pub fired: bool,
}

impl History {
    /// Whether the function fired within the last tick, and went on.
    fn is_just_through(&self) -> bool {
        self.side == Side::Past && self.drift > 0.0 && self.level <= 2.0 * self.drift
    }

    /// Whether a function that now stands still at `level` does so where it reached zero.
    fn stopped_at(&self, level: f64) -> bool {
        level <= self.level && (self.fired || matches!(self.side, Side::On(_)))
    }
}
