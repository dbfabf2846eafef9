//! The command line, event files, traces and real time.

mod command_line;
mod event_files;
mod events;
mod fuzz;
mod models;
mod real_time;
mod surface;
mod traces;
