//! The papers' models against their published or derived trajectories, and the laws of a run.

mod autoscale;
mod dsams;
mod gpt;
mod hagendorf;
mod laws;
mod logic;
mod mesh;
mod mtrs;
mod preyser;
mod programs;
mod scenarios;
mod support;
mod zeigler_classic;
mod zeigler_parallel;
