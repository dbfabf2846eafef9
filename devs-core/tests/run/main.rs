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
mod parking;
mod pools;
mod probe;
mod schedule;
mod seeds;
mod settling;
mod states;
mod steps;
#[cfg(feature = "serde")]
mod stored;
mod support;
mod time;
mod visits;
mod widths;
