use serde::{Deserialize, Serialize};

/// How often something happened.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Count(u64);

impl Count {
    /// A count of zero.
    pub const fn new() -> Self {
        Self(0)
    }

    /// Counts one more.
    pub fn increment(&mut self) {
        self.add(1);
    }

    /// Counts `more`.
    ///
    /// # Panics
    ///
    /// If the count no longer fits in 64 bits.
    pub fn add(&mut self, more: u64) {
        self.0 = self.0.checked_add(more).expect("a count overflowed 64 bits");
    }

    /// The count so far.
    pub const fn get(&self) -> u64 {
        self.0
    }
}
