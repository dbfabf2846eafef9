//! Replications and sweeps: many runs of a model, and confidence intervals for its measures.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::blocks::{Queue, Source, Ticket, Timing};
//! use devs_lab::experiment::Experiment;
//!
//! coupled! {
//!     pub struct Bank {
//!         params { staff: usize }
//!         components {
//!             door: Source<Ticket> = Source::new(Timing::exponential(Span::from_secs(60))),
//!             tellers: Queue<Ticket> = Queue::new(self.staff, Timing::exponential(Span::from_secs(90))),
//!         }
//!         couplings { door.job -> tellers.job; tellers.* -> _; }
//!     }
//! }
//!
//! let results = Experiment::sweep("staff", [2, 3], |&staff| Bank::new(staff))
//!     .until(Time::from_secs(8 * 3600))
//!     .warm_up(Time::from_secs(3600))
//!     .replications(10)
//!     .run()?;
//! let [two, three] = results.points() else { unreachable!() };
//! let (low, _) = two.difference(three, "tellers.wait").unwrap().interval().unwrap();
//! assert!(low > 0.0, "a third teller shortens the wait");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod estimate;
mod plan;
mod ranks;
mod replication;
mod results;

use std::fmt::{self, Display};

use devs_core::{Input, Model, Simulation, Time};
pub use estimate::Estimate;
pub(crate) use plan::{MAX_RUNS, Plan, Starter, check_warm_up};
pub(crate) use results::place;
pub use results::{Failure, Point, Results};

use crate::Error;
use crate::federation::Transport;
use crate::measure::{Derived, Measures, SharedCollector};
use crate::run::{Halt, Subject};

type Inputs<'a, M> = dyn Fn() -> Vec<(Time, Input<M>)> + Sync + 'a;

/// A plan to run a model several times at each of some points.
///
/// Replication `k` has the same seed at every point, and a component's random stream follows from
/// the seed and its path. So the points share their random numbers, and differences between them
/// show the design and not luck. The results are the same on any number of threads.
#[must_use = "an experiment does nothing until it is run"]
pub struct Experiment<'a, M: Model> {
    build: Box<dyn Fn(usize) -> M + Sync + 'a>,
    inputs: Option<Box<Inputs<'a, M>>>,
    plan: Plan<'a>,
}

impl<'a, M: Model> Experiment<'a, M> {
    /// Ten replications of the model that `build` makes, each until it has no more events.
    pub fn new(build: impl Fn() -> M + Sync + 'a) -> Self {
        Self::over([], [([], ())], move |()| build())
    }

    /// As [`new`](Self::new), for each of the `values` of a parameter.
    pub fn sweep<P: Display + Sync + 'a>(
        name: &str,
        values: impl IntoIterator<Item = P>,
        build: impl Fn(&P) -> M + Sync + 'a,
    ) -> Self {
        Self::over([name], values.into_iter().map(|value| ([value.to_string()], value)), build)
    }

    /// As [`sweep`](Self::sweep), for several `parameters`. Each point is the settings that label
    /// its results, and the value from which `build` makes its model.
    ///
    /// ```
    /// # use devs_core::prelude::*;
    /// # use devs_lab::{blocks::{Queue, Ticket}, experiment::Experiment};
    /// let designs = [(1, 5), (2, 0)];
    /// let points = designs.map(|(staff, room)| ([staff.to_string(), room.to_string()], (staff, room)));
    /// let build = |&(staff, room): &_| Queue::<Ticket>::new(staff, Span::from_secs(9)).capacity(room);
    /// let results = Experiment::over(["staff", "room"], points, build).run()?;
    /// assert_eq!(results.points()[1].settings(), ["2", "0"]);
    /// # Ok::<(), devs_lab::Error>(())
    /// ```
    pub fn over<P: Sync + 'a, const N: usize>(
        parameters: [&str; N],
        points: impl IntoIterator<Item = ([String; N], P)>,
        build: impl Fn(&P) -> M + Sync + 'a,
    ) -> Self {
        let (points, values): (_, Vec<P>) =
            points.into_iter().map(|(settings, value)| (Vec::from(settings), value)).unzip();
        let plan = Plan {
            parameters: parameters.map(String::from).into(),
            points,
            derived: Derived::default(),
            until: Time::INFINITY,
            overtime: false,
            warm_up: Time::ZERO,
            seed: 0,
            replications: 10,
            confidence: 0.95,
            threads: 0,
            interrupted: || false,
        };
        Self { build: Box::new(move |point| build(&values[point])), inputs: None, plan }
    }

    /// Ends each run at this time.
    pub fn until(self, until: Time) -> Self {
        Self { plan: Plan { until, ..self.plan }, ..self }
    }

    /// Leaves out of the measures all that happens before this time.
    pub fn warm_up(self, warm_up: Time) -> Self {
        Self { plan: Plan { warm_up, ..self.plan }, ..self }
    }

    /// Sets the seed from which those of the replications follow. The first has this very seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { plan: Plan { seed, ..self.plan }, ..self }
    }

    /// Sets the number of runs at each point.
    pub fn replications(self, replications: usize) -> Self {
        Self { plan: Plan { replications, ..self.plan }, ..self }
    }

    /// Sets the level of the intervals, which is 0.95 unless set.
    ///
    /// # Panics
    ///
    /// Unless it is strictly between 0 and 1.
    #[track_caller]
    pub fn confidence(self, confidence: f64) -> Self {
        estimate::check_confidence(confidence);
        Self { plan: Plan { confidence, ..self.plan }, ..self }
    }

    /// Sets the number of threads. Zero, the default, gives one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { plan: Plan { threads, ..self.plan }, ..self }
    }

    /// Injects these timed inputs into every run.
    pub fn inputs(self, inputs: impl Fn() -> Vec<(Time, Input<M>)> + Sync + 'a) -> Self {
        Self { inputs: Some(Box::new(inputs)), ..self }
    }

    /// Adds a row that is worked out from each run's measures, such as a cost or a share. These
    /// rows come first. `None`, NaN or infinity means that the run has no value.
    pub fn measure(
        mut self,
        name: &str,
        derive: impl Fn(&Measures) -> Option<f64> + Send + Sync + 'a,
    ) -> Self {
        self.plan.derived.add(name, derive);
        self
    }

    /// Runs every replication of every point.
    ///
    /// # Errors
    ///
    /// If there are no runs or more than a million, the warm-up period leaves nothing to measure, or
    /// threads cannot be started. A replication that fails or panics is no error here: see
    /// [`Results::failures`].
    pub fn run(&self) -> Result<Results, Error> {
        self.plan.run(&|point, seed, shared, drive| self.start(point, seed, shared, drive), &|| ())
    }

    /// Shares the runs among the workers of `transport`, such as the ranks of an MPI job. Each
    /// makes the same experiment and calls this; rank zero gets the results that
    /// [`run`](Self::run) would give. A worker uses one thread unless more are set.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or if the workers' experiments differ or one has gone.
    pub fn run_on(&self, transport: &mut dyn Transport) -> Result<Option<Results>, Error> {
        self.plan
            .run_on(&|point, seed, shared, drive| self.start(point, seed, shared, drive), transport)
    }

    fn start(
        &self,
        point: usize,
        seed: u64,
        collector: SharedCollector,
        drive: &mut dyn FnMut(&mut dyn Subject) -> Result<Halt, Error>,
    ) -> Result<Halt, Error> {
        let mut sim =
            Simulation::builder((self.build)(point)).seed(seed).observer(collector).build();
        for (time, input) in self.inputs.iter().flat_map(|inputs| inputs()) {
            sim.inject(time, input)?;
        }
        drive(&mut sim)
    }
}

impl<M: Model> fmt::Debug for Experiment<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Experiment")
            .field("parameters", &self.plan.parameters)
            .field("points", &self.plan.points)
            .field("replications", &self.plan.replications)
            .field("seed", &self.plan.seed)
            .finish_non_exhaustive()
    }
}
