//! Runs `devs-core` models: command line, files, pictures, statistics and federations.
//!
//! [`Lab`] turns a model into a program. Its parts also work alone:
//!
//! | Module | Does |
//! |---|---|
//! | [`events`] | reads event files, and matches outputs to deadlines |
//! | [`trace`] | writes every event of a run, in five formats |
//! | [`real_time`] | paces a run by a clock, with live inputs and activities |
//! | [`checkpoint`] | saves a run to a file, and goes on from there |
//! | [`federation`] | runs one simulation on several threads or MPI ranks |
//! | [`diagram`] | draws a model's ports, components, couplings and states |
//! | [`report`] | makes one HTML page about a run |
//! | [`blocks`] | sources, queues, routers and other models for queueing studies |
//! | [`measure`] | counts, tallies, time-weighted values, quantiles and histograms |
//! | [`experiment`] | replications and sweeps, with confidence intervals |
//! | [`family`] | picks the alternatives of a design by name |
//! | [`grid`] | the neighbourhoods of a cell space |

pub mod blocks;
pub mod checkpoint;
pub mod diagram;
mod error;
pub mod events;
pub mod experiment;
pub mod family;
pub mod federation;
pub mod grid;
mod lab;
mod markup;
pub mod measure;

pub mod real_time;
pub mod report;
mod run;
mod tables;
mod text;
mod threads;
pub mod trace;
mod whole_file;

pub use error::Error;
pub use lab::Lab;

/// The version whose `Rng` the [`blocks`] take.
pub use rand;
/// The version whose distributions convert to a [`blocks::Timing`].
pub use rand_distr;

/// The modelling language of `devs-core`, and [`Lab`].
pub mod prelude {
    pub use devs_core::prelude::*;

    pub use crate::Lab;
}
