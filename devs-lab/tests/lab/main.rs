//! The command line, event files, traces and real time.

mod command_line;
mod events;
mod fuzz;
mod models;
mod real_time;
mod surface;
mod traces;
