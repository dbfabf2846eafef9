//! Writes the code.

pub mod atomic;
pub mod choice;
pub mod interface;
mod items;
pub mod machine;
pub mod network;
mod ports;
mod stored;
