//! Runs `devs-core` models: command line, files, pictures, statistics and federations.
pub mod report;
