//! What a run means, through the public interface.

mod classic;
mod components;
mod couplings;
mod faults;
mod generics;
mod mealy;
mod moves;
mod pools;
mod schedule;
mod settling;
mod states;
mod support;
mod time;
