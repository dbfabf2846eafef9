//! The chapter's Parallel DEVS models: all imminent components fire, and inputs come in bags.

mod balking;
mod frame;
mod networks;
mod processors;

pub use self::{balking::*, frame::*, networks::*, processors::*};
