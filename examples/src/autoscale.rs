//! A pool of servers that grows and shrinks with a bursty load, and loses no request.
//!
//! ```text
//!                      +----------------------------------------+
//! load ----request---> | cloud                                  | --> latency
//! request -----------> |   scaler --assign--> servers[key]      | --> servers
//!                      |   (executive) <--ready, done--'        |
//!                      +----------------------------------------+
//! ```
//!
//! Requests wait in the scaler, which starts a server for each that no server is about to take.
//! It removes only servers that have stood idle, so no request leaves with one.

mod load;
mod scaler;
mod server;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{load::*, scaler::*, server::*};

coupled! {
    /// Serves requests with as many servers as its policy allows.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Cloud {
        input { request: Span }
        output { reply: Reply, size: usize }
        params { policy: Policy }
        components {
            #[executive] scaler: Scaler = Scaler::new(self.policy),
            servers: Pool<Server> = Pool::new(),
        }
        couplings {
            input.request -> scaler.request;
            scaler.assign((key, request)) -> servers[key].request(request);
            scaler.size -> output.size;
            servers[key].booted(_) -> scaler.booted(key);
            servers[key].reply(reply) -> output.reply(reply), scaler.idle(key);
        }
    }
}

coupled! {
    /// A cloud under a bursty load.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Autoscale {
        input {
            /// One more request, given as the work that it needs.
            request: Span,
        }
        output {
            /// Seconds from a request to its reply.
            latency: f64,
            /// The number of servers, when it changes.
            servers: usize,
        }
        params { demand: Demand, policy: Policy }
        components { load: Load = Load::new(self.demand), cloud: Cloud = Cloud::new(self.policy) }
        couplings {
            input.request -> cloud.request;
            load.request -> cloud.request;
            cloud.reply(reply) -> output.latency(reply.latency.as_secs_f64());
            cloud.size -> output.servers;
        }
    }
}

impl Default for Autoscale {
    fn default() -> Self {
        Self::new(Demand::default(), Policy::default())
    }
}
