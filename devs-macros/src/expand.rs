//! Writes the code.

pub mod atomic;
pub mod choice;
pub mod interface;
pub mod machine;
pub mod names;
pub mod network;
pub mod ports;
pub mod stored;
