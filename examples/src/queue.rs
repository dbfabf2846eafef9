//! The M/M/c queue, and M/D/c: Poisson arrivals at a line before like servers.
//!
//! ```text
//! ┌ Station ─────────────────────────────────────────┐
//! │ arrivals ──job──▶ servers ──done──┬──▶ sink      │
//! │                                   └──────────────┼──▶ done
//! └──────────────────────────────────────────────────┘
//! ```

use devs_core::prelude::*;
use devs_lab::blocks::{Queue, Sink, Source, Ticket, Timing};
use serde::{Deserialize, Serialize};

coupled! {
    /// One waiting line with its servers.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Station {
        output {
            /// The number of each job that has been served.
            done: u64
        }
        components {
            arrivals: Source<Ticket>,
            servers: Queue<Ticket>,
            sink: Sink<Ticket> = Sink::new(),
        }
        couplings {
            arrivals.job -> servers.job;
            servers.done(job) -> sink.job(job), output.done(job.number);
            servers.* -> _;
        }
    }
}

impl Station {
    /// Exponential service times. Rates are jobs a second, the service rate for one server.
    pub fn mmc(arrival_rate: f64, service_rate: f64, servers: usize) -> Self {
        Self::poisson(arrival_rate, Queue::new(servers, Timing::exponential(gap(service_rate))))
    }

    /// Constant service times.
    pub fn mdc(arrival_rate: f64, service_rate: f64, servers: usize) -> Self {
        Self::poisson(arrival_rate, Queue::new(servers, gap(service_rate)))
    }

    /// Poisson arrivals at any queue.
    pub fn poisson(arrival_rate: f64, queue: Queue<Ticket>) -> Self {
        Self::new(Source::new(Timing::exponential(gap(arrival_rate))), queue)
    }
}

fn gap(rate: f64) -> Span {
    Span::from_secs_f64(rate.recip())
}
