//! How the workers of a federation reach each other.

#[cfg(feature = "mpi")]
mod mpi;
mod threads;

#[cfg(feature = "mpi")]
pub use self::mpi::Mpi;
pub(super) use threads::Threads;

use super::{Error, ErrorKind};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;

/// One worker's connection to all the workers of a federation.
///
/// Time management, ordering and fault handling lie above this trait, so a transport only moves
/// bytes. Hand one to [`Federation::run_on`](super::Federation::run_on).
pub trait Transport {
    /// This worker's number, from zero. Worker zero receives the federation's outputs.
    fn rank(&self) -> usize;

    /// The number of workers.
    fn size(&self) -> usize;

    /// Sends `parcels[w]` to worker `w`, and replaces it with the parcel that `w` sent here.
    ///
    /// Every worker calls this the same number of times, and the calls pair up in order. There are
    /// [`size`](Self::size) parcels, of any length. The worker's own stays as it is.
    ///
    /// # Errors
    ///
    /// When another worker has gone. A transport must fail rather than wait for it.
    fn exchange(&mut self, parcels: &mut [Vec<u8>]) -> io::Result<()>;
}

/// Checks that all workers hold the same values, each given as its name and its [`digest`].
pub(crate) fn agree(transport: &mut dyn Transport, values: &[(&str, u64)]) -> Result<(), Error> {
    let own = values.iter().flat_map(|(_, digest)| digest.to_le_bytes()).collect::<Vec<_>>();
    let mut parcels = vec![own; transport.size()];
    transport.exchange(&mut parcels).map_err(Error::transport)?;
    for (index, (name, _)) in values.iter().enumerate() {
        let value = |rank: usize| parcels[rank].get(index * 8..index * 8 + 8);
        if let Some(rank) = (1..parcels.len()).find(|&rank| value(rank) != value(0)) {
            let cause = format!("ranks 0 and {rank} differ in {name}");
            return Err(Error::new(ErrorKind::Mismatch, cause));
        }
    }
    Ok(())
}

/// A hash that is the same in all processes of one program.
pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The number of processes that an MPI launcher started with this one, if one did.
pub(crate) fn launched_ranks() -> Option<usize> {
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok())
}
