//! RT-DEVS: a state that lasts as long as some real work takes.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};

use devs_core::Span;

use crate::threads::lock;

/// Counts the starts of all activities, so that a run looks for new ones only when there may be some.
pub(super) static STARTS: AtomicU64 = AtomicU64::new(0);

pub(super) type Work = Box<dyn FnOnce() + Send>;

/// Real work whose end is the internal event of an atomic model.
///
/// The model holds it in a field that it lists in `expose(…)`, and returns
/// [`time_advance`](Self::time_advance) as its own while the work goes on. In real time the work
/// runs on a thread of its own, and how long it takes is checked against an interval. In virtual
/// time it is not run, and lasts for the interval's maximum, or its minimum if that is infinite.
///
/// ```
/// use devs_core::prelude::*;
/// use devs_lab::real_time::{Activity, Pending};
///
/// #[derive(Default)]
/// struct Sensor { reading: Activity, value: Pending<f64> }
///
/// #[atomic(input(read: u8), output(value: f64), expose(reading))]
/// impl Atomic for Sensor {
///     fn time_advance(&self) -> Span { self.reading.time_advance() }
///
///     fn output(&self, out: &mut Outbox<SensorOut>) {
///         out.send(SensorOut::Value(self.value.take().unwrap_or(20.0)));
///     }
///
///     fn internal(&mut self, _: &mut Context<Self>) { self.reading.end(); }
///
///     fn external(&mut self, elapsed: Span, _: Bag<SensorIn>, _: &mut Context<Self>) {
///         self.reading.elapse(elapsed);
///         if self.reading.is_idle() {
///             self.value = self.reading.start(Span::ZERO..=Span::from_millis(50), || 21.5);
///         }
///     }
/// }
///
/// let mut sim = Simulation::new(Sensor::default());
/// sim.inject(Time::ZERO, SensorIn::Read(1))?;
/// sim.run()?;
/// assert_eq!(sim.now(), Time::from_millis(50));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Activity(pub(super) Option<Running>);

pub(super) struct Running {
    /// Tells this start from every other.
    pub id: u64,
    pub interval: RangeInclusive<Span>,
    /// Until the internal event. Infinite while real work decides it.
    pub left: Span,
    /// Taken by a real-time run. The lock only keeps the model `Sync`.
    pub work: Mutex<Option<Work>>,
    /// Dangles once the work has ended.
    pub alive: Weak<()>,
}

impl Activity {
    /// Starts `work`, which should take a time within `interval`. Earlier work is abandoned.
    ///
    /// # Panics
    ///
    /// If the interval is empty.
    #[track_caller]
    pub fn start<T: Send + 'static>(
        &mut self,
        interval: RangeInclusive<Span>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Pending<T> {
        let (min, max) = (*interval.start(), *interval.end());
        assert!(min <= max, "an activity cannot take at least {min} and at most {max}");
        let result = Arc::new(Mutex::new(None));
        let pending = Pending(result.clone());
        let token = Arc::new(());
        let alive = Arc::downgrade(&token);
        let work = Box::new(move || {
            let value = work();
            *lock(&result) = Some(value);
            drop(token);
        });
        let id = STARTS.fetch_add(1, Ordering::Relaxed);
        let left = if max == Span::INFINITY { min } else { max };
        self.0 = Some(Running { id, interval, left, work: Mutex::new(Some(work)), alive });
        pending
    }

    /// The model's time advance: infinite when idle.
    pub fn time_advance(&self) -> Span {
        self.0.as_ref().map_or(Span::INFINITY, |running| running.left)
    }

    /// Counts off the time that has passed. Call it in the external transition.
    pub fn elapse(&mut self, elapsed: Span) {
        if let Some(running) = &mut self.0 {
            running.left -= elapsed.min(running.left);
        }
    }

    /// Makes it idle. Call it in the internal transition, or earlier to abandon the work, whose
    /// thread then runs out unheeded.
    pub fn end(&mut self) {
        self.0 = None;
    }

    /// Whether nothing has been started since the last [`end`](Self::end).
    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }
}

impl fmt::Debug for Activity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Activity").field(&self.0.as_ref().map(|running| &running.interval)).finish()
    }
}

/// What the work of an [`Activity`] returns, once it has ended.
#[derive(Debug)]
pub struct Pending<T>(Arc<Mutex<Option<T>>>);

impl<T> Pending<T> {
    /// The result, once. There is none before the work ends, and none in virtual time.
    pub fn take(&self) -> Option<T> {
        lock(&self.0).take()
    }
}

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}
