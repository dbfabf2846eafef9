//! Reports mistakes, and repairs the model so that its expansion adds no further errors.

pub mod atomic;
pub mod machine;
pub mod network;
pub mod ports;
