//! The models of chapter 4 of Zeigler, Praehofer and Kim, *Theory of Modeling and Simulation*.
//!
//! ```text
//! pipeSimple   in --> processor0 --> processor1 --> processor2 --> out
//!
//! netSwitch    in --> switch --out---> processor0 --+--> out
//!                            --out1--> processor1 --'
//!
//! experiment   frame [ generator <--stop-- transducer ] --job--> any station --done--> frame
//! ```
//!
//! The chapter gives several models twice, in [`classic`] and in [`parallel`] DEVS. They differ in
//! how they treat events that fall in one instant.

pub mod classic;
pub mod parallel;

use devs_core::prelude::*;

/// A job is known by its number.
pub type Job = u64;

ports! {
    /// The interface of whatever takes jobs and gives them back.
    pub struct Station {
        input { in: Job }
        output { out: Job }
    }
}

ports! {
    /// The interface of a switch: two lanes that run straight or cross.
    pub struct Crossing {
        input { in: Job, in1: Job }
        output { out: Job, out1: Job }
    }
}

/// A job on its way through a switch.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
struct Passage {
    job: Job,
    leaves_by_out: bool,
}

impl Passage {
    fn new(input: CrossingIn, straight: bool) -> Self {
        match input {
            CrossingIn::In(job) => Self { job, leaves_by_out: straight },
            CrossingIn::In1(job) => Self { job, leaves_by_out: !straight },
        }
    }

    fn exit(self) -> CrossingOut {
        if self.leaves_by_out { CrossingOut::Out(self.job) } else { CrossingOut::Out1(self.job) }
    }
}
