//! A family of models: the ways to arrange the tills of a shop. One run compares them all.
//!
//! ```text
//! ┌ Checkout ────────────────────────────────────────────────────┐
//! │ customers ──▶ tills: one of ──▶ exit                         │
//! │                 ├ OneLine     one queue before all tills     │
//! │                 ├ Shortest  ┐                                │
//! │                 ├ InTurn    ├ router ──▶ a queue a till      │
//! │                 └ AtRandom  ┘                                │
//! └──────────────────────────────────────────────────────────────┘
//! ```

use devs_core::prelude::*;
use devs_lab::blocks::{Queue, Router, Sink, Source, Ticket, Timing};
use devs_lab::family::{Choice, choose};
use serde::{Deserialize, Serialize};

ports! {
    /// What every arrangement of tills offers.
    pub struct Service {
        input { job: Ticket }
        output { done: Ticket }
    }
}

coupled! {
    /// All tills share a line.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct SharedLine {
        ports = Service;
        components { line: Queue<Ticket> }
        couplings {
            input.job -> line.job;
            line.done -> output.done;
            line.* -> _;
        }
    }
}

coupled! {
    /// Each till has a line of its own.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct OwnLines {
        ports = Service;
        components { router: Router<Ticket>, lines: Vec<Queue<Ticket>> }
        couplings {
            input.job -> router.job;
            router.routed((till, job)) -> lines[till].job(job);
            lines[till].done(job) -> output.done(job), router.left(till);
            lines[_].* -> _;
        }
    }
}

/// The alternatives.
#[derive(Clone, Debug, Model, Serialize, Deserialize)]
pub enum Layout {
    /// One line for all tills.
    OneLine(Box<SharedLine>),
    /// Customers join the shortest line.
    Shortest(OwnLines),
    /// Customers are sent to the tills in turn.
    InTurn(OwnLines),
    /// Customers pick a till at random.
    AtRandom(OwnLines),
}

impl Layout {
    fn build(choice: Choice<Self>, tills: usize, service: Span) -> Self {
        let queue = |servers| Queue::new(servers, Timing::exponential(service));
        let own_lines = |router| OwnLines::new(router, vec![queue(1); tills]);
        choose!(choice, Layout {
            OneLine => Box::new(SharedLine::new(queue(tills))),
            Shortest => own_lines(Router::shortest_queue(tills)),
            InTurn => own_lines(Router::round_robin(tills)),
            AtRandom => own_lines(Router::weighted(vec![1.0; tills])),
        })
    }
}

coupled! {
    /// Customers who come at random, `gap` apart on average, and need `service` at a till.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Checkout {
        output {
            /// The number of each customer who has paid.
            paid: u64
        }
        params { layout: Choice<Layout>, size: usize, gap: Span, service: Span }
        components {
            customers: Source<Ticket> = Source::new(Timing::exponential(self.gap)),
            tills: Layout = Layout::build(self.layout, self.size, self.service),
            exit: Sink<Ticket> = Sink::new(),
        }
        couplings {
            customers.job -> tills.job;
            tills.done(job) -> exit.job(job), output.paid(job.number);
        }
    }
}
