//! Hybrid models and quantised-state blocks, against closed forms.

mod crossings;
mod faults;
mod integration;
mod machine;
mod probe;
mod qss;
#[cfg(feature = "stiff")]
mod stiff;
mod structure;
