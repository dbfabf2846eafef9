use std::fmt::Debug;

use devs_core::Time;
use serde::{Deserialize, Serialize};

/// What a [`Queue`](super::Queue) or a [`Sink`](super::Sink) may ask of a job. Every method has a
/// default, so `impl Job for Order {}` is enough.
pub trait Job: Debug + 'static {
    /// When the job entered the system. A sink measures the time in system from it.
    fn created(&self) -> Option<Time> {
        None
    }

    /// A queue that serves by priority takes the highest first.
    fn priority(&self) -> i32 {
        0
    }

    /// A factor on the service time that a queue draws for this job.
    fn work(&self) -> f64 {
        1.0
    }

    /// A factor on the patience that a queue draws for this job. With infinity it never reneges.
    fn patience(&self) -> f64 {
        1.0
    }
}

macro_rules! plain_jobs {
    ($($type:ty),*) => {$(impl Job for $type {})*};
}

plain_jobs!((), char, String, &'static str, u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

/// A batch is as old as its oldest job and as urgent as its most urgent, and is served in one go.
impl<J: Job> Job for Vec<J> {
    fn created(&self) -> Option<Time> {
        self.iter().filter_map(J::created).min()
    }

    fn priority(&self) -> i32 {
        self.iter().map(J::priority).max().unwrap_or(0)
    }
}

impl<J: Job> Job for Box<J> {
    fn created(&self) -> Option<Time> {
        J::created(self)
    }

    fn priority(&self) -> i32 {
        J::priority(self)
    }

    fn work(&self) -> f64 {
        J::work(self)
    }

    fn patience(&self) -> f64 {
        J::patience(self)
    }
}

/// A job with nothing but a number and a time of creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ticket {
    /// Its place among the jobs of its source, from zero.
    pub number: u64,
    /// When it left its source.
    pub created: Time,
}

impl Job for Ticket {
    fn created(&self) -> Option<Time> {
        Some(self.created)
    }
}
