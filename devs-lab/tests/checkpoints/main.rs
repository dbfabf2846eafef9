//! Checkpoints and forks.

mod files;
mod flags;
mod models;
mod refusals;
mod resuming;
