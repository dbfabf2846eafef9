//! The chapter's Classic DEVS models: one event at a time, in the order that `select` gives.

mod networks;
mod signals;

pub use self::{networks::*, signals::*};
