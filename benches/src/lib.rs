//! The workloads, written as a user would write them. A tick is a nanosecond.

pub mod churn;
pub mod devstone;
pub mod generated;
pub mod mealy;
pub mod sparse;
pub mod tandem;

/// What a run did, in a form that every engine can give.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub transitions: u64,
    pub result: String,
}

impl Outcome {
    fn new(transitions: u64, result: impl ToString) -> Self {
        Self { transitions, result: result.to_string() }
    }
}

/// SplitMix64, so that all engines draw the same numbers.
#[derive(Clone, Copy)]
pub struct SplitMix(pub u64);

impl SplitMix {
    #[inline]
    pub fn draw(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }
}
