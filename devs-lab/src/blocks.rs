//! Ready-made atomic models for queueing studies, generic over the type of the job.
//!
//! | Block | Inputs | Outputs |
//! |---|---|---|
//! | [`Source`] | | `job` |
//! | [`Queue`] | `job`, `servers` | `done`, `rejected`, `reneged`, `preempted` |
//! | [`Delay`] | `job` | `done` |
//! | [`Router`] | `job`, `left` | `routed` |
//! | [`Batch`] | `job` | `batch` |
//! | [`Unbatch`] | `batch` | `job` |
//! | [`Gate`] | `job`, `open` | `passed`, `rejected` |
//! | [`Sink`] | `job` | |
//!
//! Every job that enters a block leaves by one of its ports or is counted by its `inside()`. Jobs
//! move, so they need not be `Clone`. Each block keeps the usual [measures](crate::measure).
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::blocks::{Queue, Sink, Source, Ticket, Timing};
//!
//! coupled! {
//!     pub struct Bank {
//!         components {
//!             door: Source<Ticket> = Source::new(Timing::exponential(Span::from_secs(60))).limit(50),
//!             tellers: Queue<Ticket> = Queue::new(2, Span::from_secs(90)),
//!             exit: Sink<Ticket> = Sink::new(),
//!         }
//!         couplings {
//!             door.job -> tellers.job;
//!             tellers.done -> exit.job;
//!             tellers.* -> _;
//!         }
//!     }
//! }
//!
//! let mut sim = Simulation::new(Bank::new());
//! sim.run()?;
//! assert_eq!(sim.model().exit.received(), 50);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod delay;
mod gate;
mod job;
mod queue;
mod router;
mod sink;
mod source;
mod timing;

pub use batch::{Batch, BatchIn, BatchOut, Unbatch, UnbatchIn, UnbatchOut};
pub use delay::{Delay, DelayIn, DelayOut};
pub use gate::{Gate, GateIn, GateOut};
pub use job::{Job, Ticket};
pub use queue::{Discipline, Preemption, Queue, QueueIn, QueueOut};
pub use router::{Router, RouterIn, RouterOut};
pub use sink::{Sink, SinkIn};
pub use source::{Factory, Numbered, Source, SourceOut};
pub use timing::{Timing, TimingError};

use devs_core::Span;

/// Blocks keep their deadlines on a clock of their own, their age, which stops while they are
/// parked. A deadline too late for the run's clock stays finite, so that reaching it is reported
/// as an overflow and not taken for "never".
fn deadline(age: Span, wait: Span) -> Span {
    if wait == Span::INFINITY {
        return wait;
    }
    Span::from_nanos(age.as_nanos().saturating_add(wait.as_nanos()).min(u64::MAX - 1))
}

/// The time advance of a block that may have jobs to send on at once.
fn at_once_if(pending: bool) -> Span {
    if pending { Span::ZERO } else { Span::INFINITY }
}
