mod crew;
mod line;
mod transitions;

use std::cell::RefCell;
use std::collections::BTreeMap;

use devs_core::{Span, Time};
use serde::{Deserialize, Serialize};
pub use transitions::{QueueIn, QueueOut};

use self::crew::Crew;
use self::line::{Entry, Line, Rank};
use super::Timing;
use crate::measure::{Count, Level, Quantiles};

/// The order in which a [`Queue`] serves its jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Discipline {
    /// First in, first out.
    Fifo,
    /// Last in, first out.
    Lifo,
    /// The highest [`Job::priority`](super::Job::priority) first, and of equals the first in.
    Priority,
}

/// What becomes of a job that loses its server to one that ranks before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Preemption {
    /// It waits again, and later goes on where it stopped.
    Resume,
    /// It waits again, and later repeats its whole service time.
    Restart,
    /// It leaves by the port `preempted`.
    Eject,
}

/// A waiting line before a number of like servers.
///
/// ```
/// use devs_core::Span;
/// use devs_lab::blocks::{Discipline, Preemption, Queue, Ticket, Timing};
///
/// let mean = |seconds| Timing::exponential(Span::from_secs(seconds));
/// let lathes: Queue<Ticket> = Queue::new(3, mean(120))
///     .capacity(20)
///     .discipline(Discipline::Priority)
///     .preemption(Preemption::Resume)
///     .patience(Span::from_secs(900))
///     .breakdowns(mean(7200), mean(600));
/// ```
///
/// A job's service time and patience are drawn when it arrives, and breakdowns have a random stream
/// of their own. So across a sweep the n-th job needs the same work, whatever the staffing.
///
/// | Measure | Is |
/// |---|---|
/// | `arrived`, `done` | counts of jobs |
/// | `wait` | the time from arrival to the first start of service |
/// | `waiting`, `busy` | the jobs in the line and in service, over time |
/// | `utilisation` | the share of the servers on duty that are busy, over time |
/// | `rejected`, `reneged`, `preempted`, `breakdowns` | counts, each with its option |
/// | `down` | the broken servers over time, with [`breakdowns`](Self::breakdowns) |
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Queue<J> {
    service: Timing,
    patience: Option<Timing>,
    capacity: Option<usize>,
    discipline: Option<Discipline>,
    preemption: Option<Preemption>,

    age: Span,
    /// The run's time at that age.
    seen: Time,
    /// The age at the next internal event.
    next: Span,
    arrivals: u64,
    crew: Crew,
    line: Line<J>,
    /// By the age at which each will be done.
    serving: BTreeMap<(Span, Rank), Entry<J>>,
    leaving: RefCell<Vec<(Exit, J)>>,

    arrived: Count,
    done: Count,
    wait: Quantiles,
    waiting: Level,
    busy: Level,
    utilisation: Level,
    rejected: Option<Count>,
    reneged: Option<Count>,
    preempted: Option<Count>,
    breakdowns: Option<Count>,
    down: Option<Level>,
}

/// The ways to leave unserved.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Exit {
    Rejected,
    Reneged,
    Preempted,
}

impl<J> Queue<J> {
    /// A first-in, first-out queue with unlimited room and patience.
    pub fn new(servers: usize, service: impl Into<Timing>) -> Self {
        Self {
            service: service.into(),
            patience: None,
            capacity: None,
            discipline: None,
            preemption: None,
            age: Span::ZERO,
            seen: Time::ZERO,
            next: Span::INFINITY,
            arrivals: 0,
            crew: Crew::new(servers),
            line: Line::new(),
            serving: BTreeMap::new(),
            leaving: RefCell::default(),
            arrived: Count::new(),
            done: Count::new(),
            wait: Quantiles::new(),
            waiting: Level::new(),
            busy: Level::new(),
            utilisation: Level::new(),
            rejected: None,
            reneged: None,
            preempted: None,
            breakdowns: None,
            down: None,
        }
    }

    /// Lets at most this many jobs wait, beside those in service. A job that arrives and finds no
    /// room leaves by `rejected`; one that loses its server may always wait.
    #[must_use]
    pub fn capacity(self, waiting: usize) -> Self {
        Self { capacity: Some(waiting), rejected: Some(Count::new()), ..self }
    }

    /// Sets the order of service.
    #[must_use]
    pub fn discipline(self, discipline: Discipline) -> Self {
        Self { discipline: Some(discipline), ..self }
    }

    /// Lets a job take the server of one that ranks after it. The discipline is then
    /// [`Priority`](Discipline::Priority), unless another is set.
    #[must_use]
    pub fn preemption(self, preemption: Preemption) -> Self {
        Self { preemption: Some(preemption), preempted: Some(Count::new()), ..self }
    }

    /// A job whose service has not begun after this long leaves by `reneged`. A server that comes
    /// free at that very instant still takes it.
    #[must_use]
    pub fn patience(self, patience: impl Into<Timing>) -> Self {
        Self { patience: Some(patience.into()), reneged: Some(Count::new()), ..self }
    }

    /// Each server works for an `uptime`, busy or not, and is then down for a `repair`. If no other
    /// server is free, the job in service that ranks last waits, and later goes on where it stopped.
    #[must_use]
    pub fn breakdowns(mut self, uptime: impl Into<Timing>, repair: impl Into<Timing>) -> Self {
        self.crew.set_breakdowns(uptime.into(), repair.into());
        Self { breakdowns: Some(Count::new()), down: Some(Level::new()), ..self }
    }

    /// The same queue and jobs with another number of servers: the hand-over at a change of shift,
    /// as in `with { night: day.with_servers(2) }`. One who leaves finishes the job in hand.
    #[must_use]
    pub fn with_servers(mut self, servers: usize) -> Self {
        self.crew.replace(servers);
        self
    }

    /// How many servers are on duty, the broken ones included.
    pub fn servers(&self) -> usize {
        self.crew.on_duty()
    }

    /// How many jobs are in the line.
    pub fn waiting(&self) -> usize {
        self.line.len()
    }

    /// How many jobs are in service.
    pub fn busy(&self) -> usize {
        self.serving.len()
    }

    /// How many jobs it holds.
    pub fn inside(&self) -> usize {
        self.waiting() + self.busy() + self.leaving.borrow().len()
    }
}
