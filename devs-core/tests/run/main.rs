//! What a run means, through the public interface.

mod bags;
mod classic;
mod components;
mod couplings;
mod faults;
mod generics;
mod limits;
mod mealy;
mod moves;
mod pools;
mod probe;
mod schedule;
mod settling;
mod states;
mod steps;
mod support;
mod time;
mod widths;
