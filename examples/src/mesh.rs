//! A network whose links are rewired while packets flow.
//!
//! ```text
//! traffic --send-------> +-------------------------------------------+
//! rewirer --join, cut--> | network                                   | --> delivered
//!                        |   routers[i] --> routers[next_hop(i, to)] |
//!                        |   topology: holds the links               |
//!                        +-------------------------------------------+
//! ```
//!
//! The links are the state of one component, which a coupling reads to find its target. So one
//! line of wiring stands for every graph. A packet takes a shortest path by the links of the
//! moment. Where there is none it queues again at its router, and is never dropped.

mod router;
mod sources;
mod topology;

use std::{fmt, str::FromStr};

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{router::*, sources::*, topology::*};

/// Two nodes, written `2-5`: the ends of a link, or a packet's origin and destination.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ends(pub usize, pub usize);

impl fmt::Debug for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.0, self.1)
    }
}

impl FromStr for Ends {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ends =
            |(a, b): (&str, &str)| Some(Self(a.trim().parse().ok()?, b.trim().parse().ok()?));
        text.split_once('-').and_then(ends).ok_or("expected two node numbers, such as 2-5")
    }
}

coupled! {
    /// Routers joined by links that can be made and cut. They start as a ring.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Network {
        input { send: Ends, join: Ends, cut: Ends }
        output { delivered: Packet }
        params { nodes: usize, hop: Span }
        components {
            topology: Topology = Topology::ring(self.nodes),
            routers: Vec<Router> = (0..self.nodes).map(|node| Router::new(node, self.hop)).collect(),
        }
        couplings {
            input.join -> topology.join;
            input.cut -> topology.cut;
            input.send(route) -> routers[route.0].packet((route.0, Packet { route, hops: 0 }));
            routers[i].forward(packet)
                -> routers[self.topology.next_hop(i, packet.route.1)].packet((i, packet));
            routers[_].delivered -> output.delivered;
        }
    }
}

coupled! {
    /// A ring with random traffic, and shortcuts that keep moving.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Mesh {
        input {
            /// One more packet, such as 2-5.
            send: Ends,
            /// Makes a link, such as 2-5.
            join: Ends,
            /// Cuts a link, such as 2-3.
            cut: Ends,
        }
        output {
            /// The origin and destination of a packet that has arrived.
            delivered: Ends,
            /// The links that it crossed.
            hops: u64,
        }
        components { traffic: Traffic, rewirer: Rewirer, network: Network }
        couplings {
            input.send -> network.send;
            input.join -> network.join;
            input.cut -> network.cut;
            traffic.send -> network.send;
            rewirer.join -> network.join;
            rewirer.cut -> network.cut;
            network.delivered(packet) -> output.delivered(packet.route), output.hops(packet.hops);
        }
    }
}
