//! Models from the DEVS literature, and a few from practice.

pub mod autoscale;
pub mod ball;
pub mod boiling;
pub mod checkout;
pub mod clinic;
pub mod dsams;
pub mod epidemic;
pub mod gpt;
pub mod hagendorf;
pub mod logic;
pub mod mesh;
pub mod mtrs;
pub mod preyser;
pub mod queue;
pub mod traffic;
pub mod zeigler;

mod code;
mod manual;
