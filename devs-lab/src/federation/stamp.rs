//! Names for the steps of the single simulation that a federation stands for.

/// A time in nanoseconds that never comes.
pub(super) const NEVER: u64 = u64::MAX;
/// The time of every event that lies past the clock's end.
pub(super) const OVERFLOW: u64 = NEVER - 1;

/// A step: its time, and its place among the steps at that time.
///
/// A federate that keeps firing at one time fires in every ordinary step, and its requests are
/// served in the request steps that follow. So each federate can tell the stamps of its own steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stamp {
    /// In nanoseconds.
    pub time: u64,
    /// The ordinary steps at this time so far, this one included.
    pub ordinary: u32,
    /// The request steps since the last ordinary one, this one included.
    pub requests: u32,
}

impl Stamp {
    pub const NEVER: Self = Self::before(NEVER);

    /// Earlier than every step at `time`.
    pub const fn before(time: u64) -> Self {
        Self { time, ordinary: 0, requests: 0 }
    }

    /// The first ordinary step at `time`.
    pub const fn first(time: u64) -> Self {
        Self { time, ordinary: 1, requests: 0 }
    }

    /// The first ordinary step at `time` that follows this one.
    #[inline]
    pub fn then(self, time: u64) -> Self {
        if time == self.time {
            Self { time, ordinary: self.ordinary.saturating_add(1), requests: 0 }
        } else {
            Self::first(time)
        }
    }

    /// The request step that follows this one.
    pub fn then_requests(self) -> Self {
        Self { requests: self.requests.saturating_add(1), ..self }
    }
}
