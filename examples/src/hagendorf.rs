//! The coupled model of Hagendorf, Pawletta and Deatcu's *Extended Dynamic Structure DEVS*.
//!
//! ```text
//!              +- workshop ------------------------------+
//! job -------> | foreman ---assign----> machines[key] -- | --> done
//! command ---> | (executive) <--what they get and give   | --> tally
//! borrowed --> |                                         | --> lent
//! rush - - - > | - - - - - - - - - - -> newest machine   |
//!              +-----------------------------------------+
//! plant:  east.lent --> west.borrowed,  west.lent --> east.borrowed
//! ```
//!
//! | In the paper, the coupled model… | Here |
//! |---|---|
//! | has a state H, δint, λ and ta of its own | the [`Foreman`], who reports a [`Tally`] every review |
//! | sees its inputs, and its components' outputs and inputs (δx&s) | couplings to the foreman, and `observe` |
//! | changes its interface | the port `rush` exists only with two machines or more |
//! | creates, destroys, clones and replaces components | [`Command`]s, carried out on a [`Pool`] |
//! | exchanges a component with another coupled model | a [`Detached`] machine in a message |

mod command;
mod foreman;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{command::*, foreman::*};
use crate::zeigler::{Job, parallel::BufferedProcessor};

/// What a workshop is equipped with.
pub type Machine = BufferedProcessor;

structure_states! {
    /// Machines under a foreman. It starts with none, and jobs wait until there is one.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Workshop {
        input { job: Job, command: Command, borrowed: Detached<Machine> }
        output { done: Job, tally: Tally, lent: Detached<Machine> }
        params { review: Span }
        components {
            #[executive] foreman: Foreman = Foreman::new(self.review),
            machines: Pool<Machine> = Pool::new(),
        }
        couplings {
            input.job -> foreman.job;
            input.command -> foreman.command;
            input.borrowed -> foreman.borrowed;
            foreman.assign((key, job)) -> machines[key].in(job);
            foreman.tally -> output.tally;
            foreman.lent -> output.lent;
            observe machines[_].in -> foreman.given;
            machines[_].out -> output.done, foreman.finished;
        }

        state Small {}
        state Large {
            input { rush: Job }
            couplings { input.rush -> machines[self.foreman.newest()].in; }
        }

        transitions { start Small; }
    }
}

coupled! {
    /// Two workshops that lend each other machines.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Plant {
        input {
            /// A job for the east workshop.
            east_job: Job,
            /// A job for its newest machine. It needs two machines.
            east_rush: Job,
            /// `create:TIME`, `clone`, `replace:TIME`, `destroy` or `lend`.
            east_command: Command,
            /// A job for the west workshop.
            west_job: Job,
            /// A job for its newest machine. It needs two machines.
            west_rush: Job,
            /// `create:TIME`, `clone`, `replace:TIME`, `destroy` or `lend`.
            west_command: Command,
        }
        output { east_done: Job, east_tally: Tally, west_done: Job, west_tally: Tally }
        params { review: Span }
        components {
            east: Workshop = Workshop::new(self.review),
            west: Workshop = Workshop::new(self.review),
        }
        couplings {
            input.east_job -> east.job;
            input.east_rush -> east.rush;
            input.east_command -> east.command;
            east.done -> output.east_done;
            east.tally -> output.east_tally;
            east.lent -> west.borrowed;

            input.west_job -> west.job;
            input.west_rush -> west.rush;
            input.west_command -> west.command;
            west.done -> output.west_done;
            west.tally -> output.west_tally;
            west.lent -> east.borrowed;
        }
    }
}
