//! The index of a pool member.

use core::fmt;

/// Names one member of a [`Pool`](crate::Pool), and is its index in couplings.
///
/// A place in a pool is used again after its member has left, but a key is not: the old one is
/// stale from then on. It prints as the place, with the generation after a `v` once there is one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub(crate) place: u32,
    pub(crate) generation: u32,
}

impl Key {
    /// The member's place. No two living members share one, and places stay below the greatest
    /// size that the pool has had.
    #[inline]
    pub const fn index(self) -> usize {
        self.place as usize
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.generation {
            0 => write!(f, "{}", self.place),
            generation => write!(f, "{}v{generation}", self.place),
        }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Key({self})")
    }
}
