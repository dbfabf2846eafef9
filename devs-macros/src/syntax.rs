//! Reads the macros' input.

pub mod atomic;
pub mod cfg;
pub mod choice;
pub mod hygiene;
pub mod interface;
pub mod network;
pub mod ports;
