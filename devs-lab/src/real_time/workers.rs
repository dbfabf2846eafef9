//! Runs the work of activities on threads, and turns its end into an internal event.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

use devs_core::{Span, Time};

use super::Violation;
use super::activity::{Activity, Running, STARTS, Work};
use super::clock::{Alarm, Clock};
use super::scale::Scale;
use crate::Error;
use crate::error::panic_message;
use crate::run::Run;
use crate::threads::lock;

/// An activity's id, when its work ended, and the message if it panicked.
type Ended = (u64, Duration, Option<String>);

pub(super) struct Workers<'a> {
    clock: &'a Arc<dyn Clock>,
    alarm: &'a Alarm,
    scale: Scale,
    jobs: BTreeMap<u64, Job>,
    ended: (Sender<Ended>, Receiver<Ended>),
    /// `STARTS` at the last visit.
    starts: u64,
    /// Whether work that an earlier run started still goes on. It rings no alarm here, so it is polled.
    inherited: bool,
}

struct Job {
    component: String,
    min: Span,
    max: Span,
    started: Duration,
    ended: Option<Duration>,
    panic: Option<String>,
    /// Whether its violation is reported.
    reported: bool,
    /// Whether the last visit found it. If not, it is abandoned, or its component is parked.
    present: bool,
}

impl<'a> Workers<'a> {
    pub fn new(clock: &'a Arc<dyn Clock>, alarm: &'a Alarm, scale: Scale) -> Self {
        Self {
            clock,
            alarm,
            scale,
            jobs: BTreeMap::new(),
            ended: channel(),
            starts: 0,
            inherited: false,
        }
    }

    /// Whether no work can still cause an event.
    pub fn is_idle(&self) -> bool {
        !self.inherited && !self.jobs.values().any(|job| job.present)
    }

    /// When the next work that still runs will have overrun, or is to be polled.
    pub fn next_limit(&self) -> Duration {
        if self.inherited {
            return self.clock.now() + Duration::from_millis(1);
        }
        let watched =
            self.jobs.values().filter(|job| job.present && job.ended.is_none() && !job.reported);
        let limit = |job: &Job| {
            job.started.saturating_add(self.scale.duration(job.max + Span::from_nanos(1)))
        };
        watched.map(limit).min().unwrap_or(Duration::MAX)
    }

    /// Starts new work, and schedules the internal events of work that has ended.
    pub fn attend(&mut self, run: &mut dyn Run) -> Result<Vec<Violation>, Error> {
        let starts = STARTS.load(Ordering::Relaxed);
        if std::mem::replace(&mut self.starts, starts) == starts
            && self.jobs.is_empty()
            && !self.inherited
        {
            return Ok(Vec::new());
        }
        // The clock first: work that is not heard of below was still running at this time.
        let wall = self.clock.now();
        for (id, at, panic) in self.ended.1.try_iter() {
            self.jobs.entry(id).and_modify(|job| (job.ended, job.panic) = (Some(at), panic));
        }
        self.jobs.values_mut().for_each(|job| job.present = false);
        self.inherited = false;
        let (now, next) = (run.now(), run.next_time());
        let mut failure = Ok(());
        let mut violations = Vec::new();
        run.visit(&mut |component| {
            let (path, scheduled) = (component.path(), component.next_time());
            let mut moved = None;
            component.exposed(|_, field| {
                let Some(Activity(Some(running))) = field.downcast_mut() else { return };
                let work = lock(&running.work).take();
                if let Some(work) = work {
                    // The work decides now, unless the model has an earlier event of its own.
                    if now.checked_add(running.left).is_some_and(|stand_in| scheduled >= stand_in) {
                        moved = moved.or(Some(Time::INFINITY));
                    }
                    failure = failure.clone().and(self.start(work, running, path.to_string()));
                }
                match self.follow(running, wall, (now, next), &mut violations) {
                    Ok(end) => moved = end.or(moved),
                    Err(error) => failure = Err(error),
                }
            });
            if let Some(time) = moved {
                component.fire_at(time);
            }
        });
        // An absent job is forgotten once it is over. If its component returns, the work is done.
        self.jobs.retain(|_, job| job.present || job.ended.is_none() || job.panic.is_some());
        self.alarm.set_working(
            self.inherited || self.jobs.values().any(|job| job.present && job.ended.is_none()),
        );
        failure.map(|()| violations)
    }

    fn start(&mut self, work: Work, running: &mut Running, component: String) -> Result<(), Error> {
        let (id, clock, alarm, ended) =
            (running.id, self.clock.clone(), self.alarm.clone(), self.ended.0.clone());
        let started = clock.now();
        let thread =
            thread::Builder::new().name(format!("activity of {component}")).spawn(move || {
                let panic = catch_unwind(AssertUnwindSafe(work))
                    .err()
                    .map(|panic| panic_message(&*panic).into());
                // Nobody listens if the run is over.
                let _ = ended.send((id, clock.now(), panic));
                alarm.ring();
            });
        thread.map_err(|error| {
            Error::run(format!("cannot start the activity of {component}: {error}"))
        })?;
        running.left = Span::INFINITY;
        let (min, max) = running.interval.clone().into_inner();
        self.jobs.insert(
            id,
            Job {
                component,
                min,
                max,
                started,
                ended: None,
                panic: None,
                reported: false,
                present: true,
            },
        );
        Ok(())
    }

    /// Checks an activity, and gives the time of its internal event once that is the run's next.
    fn follow(
        &mut self,
        running: &mut Running,
        wall: Duration,
        (now, next): (Time, Time),
        violations: &mut Vec<Violation>,
    ) -> Result<Option<Time>, Error> {
        let mut end = self.scale.time(wall).min(next).max(now);
        if let Some(job) = self.jobs.get_mut(&running.id) {
            job.present = true;
            let time = self.scale.time(job.ended.unwrap_or(wall)).max(now);
            if let Some(panic) = &job.panic {
                return Err(Error::run(format!(
                    "at {time}, the activity of {} panicked: {panic}",
                    job.component
                )));
            }
            let took = self.scale.span(job.ended.unwrap_or(wall).saturating_sub(job.started));
            if !job.reported && (took > job.max || job.ended.is_some() && took < job.min) {
                job.reported = true;
                let component = job.component.clone();
                violations.push(match took > job.max {
                    true => Violation::TooLong { time, component, max: job.max },
                    false => Violation::TooShort { time, component, took, min: job.min },
                });
            }
            if job.ended.is_none() || time > next {
                return Ok(None);
            }
            end = time;
            self.jobs.remove(&running.id);
        } else if running.left != Span::INFINITY {
            return Ok(None);
        } else if running.alive.strong_count() > 0 {
            self.inherited = true;
            return Ok(None);
        }
        running.left = Span::ZERO;
        Ok(Some(end))
    }
}
