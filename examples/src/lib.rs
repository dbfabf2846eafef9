//! Models from the DEVS literature, and a few from practice.

pub mod autoscale;
pub mod ball;
pub mod boiling;
pub mod dsams;
pub mod gpt;
pub mod hagendorf;
pub mod logic;
pub mod mesh;
pub mod mtrs;
pub mod preyser;
pub mod zeigler;

mod code;
mod manual;
