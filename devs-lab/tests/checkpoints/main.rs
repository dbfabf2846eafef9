//! Checkpoints and forks.

mod files;
mod flags;
mod forgeries;
mod killing;
mod models;
mod plant;
mod refusals;
mod resuming;
mod samples;
