//! Runs paced by a clock, with live inputs and RT-DEVS activities.
//!
//! ```
//! # use devs_core::prelude::*;
//! # struct Metronome;
//! # #[atomic(output(tick: ()))]
//! # impl Atomic for Metronome {
//! #     fn time_advance(&self) -> Span { Span::from_secs(1) }
//! #     fn output(&self, out: &mut Outbox<MetronomeOut>) { out.send(MetronomeOut::Tick(())) }
//! #     fn internal(&mut self, _: &mut Context<Self>) {}
//! # }
//! use devs_lab::real_time::{Clock, FakeClock, RealTime};
//!
//! let clock = FakeClock::default();
//! let mut heard = Vec::new();
//! RealTime::new().speed(4.0).clock(clock.clone()).run_until(
//!     &mut Simulation::new(Metronome),
//!     Time::from_secs(3),
//!     |_time, _tick| heard.push(clock.now().as_millis()),
//! )?;
//! assert_eq!(heard, [250, 500, 750]);
//! # Ok::<(), devs_lab::Error>(())
//! ```

mod activity;
mod clock;
mod inlet;
mod lateness;
mod pacer;
mod punctuality;
mod scale;
mod workers;

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::Duration;

pub use activity::{Activity, Pending};
use clock::SystemClock;
pub use clock::{Alarm, Clock, FakeClock};
use devs_core::{Input, Model, Observer, Output, Simulation, Time};
pub use inlet::Inlet;
use inlet::{Live, RingOnDrop};
pub use lateness::Lateness;
pub(crate) use pacer::{Horizon, Paced, Pacer};
pub use punctuality::{OnLate, Punctuality, Violation};

use crate::Error;
use crate::run::{Halt, Run};

/// Runs a simulation of `M` level with a clock.
#[must_use = "it paces nothing until it is run"]
pub struct RealTime<'a, M: Model> {
    pacer: Pacer,
    sender: Sender<Live<Input<M>>>,
    inputs: Receiver<Live<Input<M>>>,
    warn: Box<dyn FnMut(&Violation) + 'a>,
}

impl<'a, M: Model> RealTime<'a, M> {
    /// At the speed of the system's clock, with a warning for each step more than 10 ms late.
    pub fn new() -> Self {
        let (sender, inputs) = channel();
        let warn = |violation: &Violation| drop(writeln!(io::stderr(), "warning: {violation}"));
        Self { pacer: Pacer::default(), sender, inputs, warn: Box::new(warn) }
    }

    /// Model seconds in one second of the clock.
    ///
    /// # Panics
    ///
    /// Unless `speed` is finite and above zero.
    #[track_caller]
    pub fn speed(mut self, speed: f64) -> Self {
        assert!(speed.is_finite() && speed > 0.0, "a speed is finite and above zero, not {speed}");
        self.pacer.speed = speed;
        self
    }

    /// Another clock, such as a [`FakeClock`].
    pub fn clock(mut self, clock: impl Clock + 'static) -> Self {
        self.pacer.clock = Arc::new(clock);
        self
    }

    /// What to do when a step is late, or an activity leaves its interval.
    pub fn on_late(mut self, action: OnLate) -> Self {
        self.pacer.on_late = action;
        self
    }

    /// How far behind the clock a step may be before it is late.
    pub fn late_after(mut self, limit: Duration) -> Self {
        self.pacer.late_after = limit;
        self
    }

    /// Receives the warnings of [`OnLate::Warn`], in place of standard error.
    pub fn warn_with(mut self, warn: impl FnMut(&Violation) + 'a) -> Self {
        self.warn = Box::new(warn);
        self
    }

    /// A way in for live inputs.
    pub fn inlet(&self) -> Inlet<Input<M>> {
        Inlet { sender: self.sender.clone(), alarm: RingOnDrop(self.pacer.alarm.clone()) }
    }

    /// Runs until nothing is scheduled, no activity works and no [`Inlet`] is left. Each output goes
    /// to `deliver` as it happens.
    ///
    /// # Errors
    ///
    /// If the simulation fails, an activity panics, or there is a violation under [`OnLate::Fail`].
    pub fn run<O: Observer>(
        self,
        sim: &mut Simulation<M, O>,
        deliver: impl FnMut(Time, Output<M>),
    ) -> Result<Punctuality, Error> {
        self.run_until(sim, Time::INFINITY, deliver)
    }

    /// Runs until the clock reaches `end`. The simulation's present time is the clock's present.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run).
    pub fn run_until<O: Observer>(
        self,
        sim: &mut Simulation<M, O>,
        end: Time,
        deliver: impl FnMut(Time, Output<M>),
    ) -> Result<Punctuality, Error> {
        let Self { pacer, sender, inputs, warn } = self;
        drop(sender);
        let mut punctuality = Punctuality::default();
        pacer.pace(&mut Driven { sim, end, inputs, warn, deliver }, &mut punctuality)?;
        Ok(punctuality)
    }
}

impl<M: Model> Default for RealTime<'_, M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Model> fmt::Debug for RealTime<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Pacer { speed, on_late, .. } = &self.pacer;
        f.debug_struct("RealTime")
            .field("speed", speed)
            .field("on_late", on_late)
            .finish_non_exhaustive()
    }
}

struct Driven<'a, M: Model, O: Observer, D> {
    sim: &'a mut Simulation<M, O>,
    end: Time,
    inputs: Receiver<Live<Input<M>>>,
    warn: Box<dyn FnMut(&Violation) + 'a>,
    deliver: D,
}

impl<M: Model, O: Observer, D: FnMut(Time, Output<M>)> Paced for Driven<'_, M, O, D> {
    fn run(&mut self) -> &mut dyn Run {
        self.sim
    }

    fn listen(&mut self, now: Time) -> Result<Horizon, Error> {
        // A bound, so that a flood of inputs cannot keep the run from its steps.
        for _ in 0..4096 {
            match self.inputs.try_recv() {
                Ok(Live::Input(input)) => self.sim.inject(now, input)?,
                Ok(Live::Stop) => self.end = self.end.min(now),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(Horizon::At(self.end)),
            }
        }
        Ok(if self.end == Time::INFINITY { Horizon::Open } else { Horizon::At(self.end) })
    }

    fn step(&mut self, until: Time) -> Result<bool, Error> {
        let halt = self.sim.advance(until, 1);
        for (time, output) in self.sim.drain_outputs() {
            (self.deliver)(time, output);
        }
        Ok(halt? != Halt::Stopped)
    }

    fn warn(&mut self, violation: &Violation) {
        (self.warn)(violation);
    }
}
