//! Federations give the results of the single simulation, and end cleanly when something fails.

mod cells;
mod equivalence;
mod faults;
mod membership;
mod models;
#[cfg(feature = "mpi")]
mod ranks;
