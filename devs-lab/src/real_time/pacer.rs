//! The loop that keeps a run level with a clock.

use std::sync::Arc;
use std::time::Duration;

use devs_core::Time;

use super::scale::Scale;
use super::workers::Workers;
use super::{Alarm, Clock, OnLate, Punctuality, SystemClock, Violation};
use crate::Error;
use crate::run::Run;

/// The longest wait, so that a request to end is seen soon.
const LOOK_UP: Duration = Duration::from_millis(50);

/// A run, and the world around it.
pub(crate) trait Paced {
    fn run(&mut self) -> &mut dyn Run;

    /// Injects the live inputs that have come. `now` is the clock's time in the model.
    fn listen(&mut self, now: Time) -> Result<Horizon, Error>;

    /// Takes the next step if it is due by `until`, and delivers its outputs; else moves the time
    /// to `until`. Tells whether the run goes on.
    fn step(&mut self, until: Time) -> Result<bool, Error>;

    fn warn(&mut self, violation: &Violation);
}

/// When a run ends.
pub(crate) enum Horizon {
    At(Time),
    /// At this time, or as soon as nothing is left to happen.
    AtMost(Time),
    /// Not while inputs may come.
    Open,
    Now,
}

#[derive(Clone)]
pub(crate) struct Pacer {
    pub clock: Arc<dyn Clock>,
    pub alarm: Alarm,
    pub speed: f64,
    pub on_late: OnLate,
    pub late_after: Duration,
}

impl Default for Pacer {
    fn default() -> Self {
        let (clock, late_after) = (Arc::new(SystemClock::default()), Duration::from_millis(10));
        Self { clock, alarm: Alarm::default(), speed: 1.0, on_late: OnLate::default(), late_after }
    }
}

impl Pacer {
    pub fn pace(&self, paced: &mut dyn Paced, punctuality: &mut Punctuality) -> Result<(), Error> {
        let scale = Scale { wall: self.clock.now(), model: paced.run().now(), speed: self.speed };
        let mut workers = Workers::new(&self.clock, &self.alarm, scale);
        let mut measured = None;
        loop {
            let present = scale.time(self.clock.now()).max(paced.run().now());
            let horizon = paced.listen(present)?;
            for violation in workers.attend(paced.run())? {
                self.violated(violation, paced, punctuality)?;
            }
            let next = paced.run().next_time();
            let idle = next == Time::INFINITY && workers.is_idle();
            let end = match horizon {
                Horizon::Now if next > present => return paced.step(present).map(drop),
                Horizon::Now => return Ok(()),
                Horizon::AtMost(Time::INFINITY) | Horizon::At(Time::INFINITY) if idle => {
                    return Ok(());
                }
                Horizon::AtMost(end) if idle => return paced.step(end).map(drop),
                Horizon::At(end) | Horizon::AtMost(end) => end.max(paced.run().now()),
                Horizon::Open => Time::INFINITY,
            };
            let target = next.min(end);
            let (wall, due) = (self.clock.now(), scale.wall(target));
            let Some(late) = wall.checked_sub(due) else {
                match due.min(workers.next_limit()) {
                    Duration::MAX => drop(self.alarm.wait(LOOK_UP)),
                    due => self.clock.wait_until(due.min(wall + LOOK_UP), &self.alarm),
                }
                continue;
            };
            if next <= end && measured.replace(next) != Some(next) {
                punctuality.lateness.record(late);
                if late > self.late_after {
                    self.violated(Violation::Late { time: next, by: late }, paced, punctuality)?;
                }
            }
            if !paced.step(target)? || next > end {
                return Ok(());
            }
        }
    }

    fn violated(
        &self,
        violation: Violation,
        paced: &mut dyn Paced,
        punctuality: &mut Punctuality,
    ) -> Result<(), Error> {
        punctuality.count(&violation);
        match self.on_late {
            OnLate::GoOn => {}
            OnLate::Warn => paced.warn(&violation),
            OnLate::Fail => return Err(Error::run(violation)),
        }
        Ok(())
    }
}
