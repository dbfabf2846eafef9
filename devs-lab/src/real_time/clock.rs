//! The wall clock, and a fake one for tests.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::threads::lock;

/// What paces a real-time run.
pub trait Clock: Send + Sync {
    /// The time since some fixed moment. It never goes back.
    fn now(&self) -> Duration;

    /// Returns when [`now`](Self::now) has reached `time` or `alarm` rings. It may return sooner.
    fn wait_until(&self, time: Duration, alarm: &Alarm);
}

/// Rings when a waiting run has something to do: a live input has come, or an activity has ended.
#[derive(Clone, Debug, Default)]
pub struct Alarm(Arc<Bell>);

#[derive(Debug, Default)]
struct Bell {
    rung: Mutex<bool>,
    waiters: Condvar,
    working: AtomicBool,
}

impl Alarm {
    pub(crate) fn ring(&self) {
        *lock(&self.0.rung) = true;
        self.0.waiters.notify_one();
    }

    pub(super) fn set_working(&self, working: bool) {
        self.0.working.store(working, Ordering::Relaxed);
    }

    /// Whether the run is waiting for the work of an activity.
    fn awaits_work(&self) -> bool {
        self.0.working.load(Ordering::Relaxed)
    }

    /// Blocks for at most `timeout`. Tells whether it has rung since the last wait.
    pub fn wait(&self, timeout: Duration) -> bool {
        let waited = self.0.waiters.wait_timeout_while(lock(&self.0.rung), timeout, |rung| !*rung);
        std::mem::take(&mut *waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}

/// The operating system's monotonic clock.
#[derive(Clone, Copy, Debug)]
pub(super) struct SystemClock(Instant);

/// A sleep overshoots by up to about this much, so the end of a wait is spent awake.
const AWAKE: Duration = Duration::from_micros(300);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn wait_until(&self, time: Duration, alarm: &Alarm) {
        while let Some(left) = time.checked_sub(self.now()) {
            if alarm.wait(left.saturating_sub(AWAKE)) {
                return;
            }
        }
    }
}

/// A clock that jumps to the end of each wait, so that a test takes no time. Clones share one time.
///
/// It does not jump while an activity works: the work says how long it takes, with
/// [`advance`](Self::advance).
#[derive(Clone, Debug, Default)]
pub struct FakeClock(Arc<Mutex<Duration>>);

impl FakeClock {
    /// Lets time pass, as slow code would.
    pub fn advance(&self, by: Duration) {
        *lock(&self.0) += by;
    }
}

impl Clock for FakeClock {
    fn now(&self) -> Duration {
        *lock(&self.0)
    }

    fn wait_until(&self, time: Duration, alarm: &Alarm) {
        if alarm.awaits_work() {
            alarm.wait(Duration::from_millis(1));
        } else if !alarm.wait(Duration::ZERO) {
            let mut now = lock(&self.0);
            *now = time.max(*now);
        }
    }
}
