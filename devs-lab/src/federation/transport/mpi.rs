//! Workers as the ranks of an MPI job.

use super::{Transport, agree, digest, launched_ranks};
use crate::federation::Error;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};
use std::{env, fmt, fs, io, mem, process, thread};

/// Bytes that each rank gives each other in the all-to-all: a length, and the parcel if it fits.
/// A synchronisation without messages therefore costs one collective and nothing else.
const SLOT: usize = 64;
const INLINE: usize = SLOT - 8;
/// The length that a rank announces when it leaves.
const LEAVING: u64 = u64::MAX;
/// MPI counts in 32 bits, so longer parcels go in pieces.
const PIECE: usize = 1 << 30;

/// This process as a rank of the MPI job that started it.
///
/// ```no_run
/// # use devs_core::Time;
/// # use devs_lab::federation::{Federation, Mpi};
/// # let federation = Federation::<u32>::new();
/// let print = |time, output| Ok(println!("{time} {output}"));
/// match Mpi::join()? {
///     Some(mut ranks) => federation.run_on(&mut ranks, Time::INFINITY, print)?,
///     None => federation.run_with(2, Time::INFINITY, print)?,
/// };
/// # Ok::<(), devs_lab::federation::Error>(())
/// ```
pub struct Mpi {
    world: SimpleCommunicator,
    slots_out: Vec<u8>,
    slots_in: Vec<u8>,
    arriving: Vec<Vec<u8>>,
    /// The first rank that was seen to leave. No collective may follow that.
    left: Option<usize>,
    /// Finalises MPI when dropped, so it is the last field.
    _universe: Universe,
}

impl Mpi {
    /// Joins the job if `mpirun` started this process, and gives `None` otherwise.
    ///
    /// A process can join once; the value serves any number of runs.
    ///
    /// # Errors
    ///
    /// If MPI has been started before, or the ranks run different executables.
    pub fn join() -> Result<Option<Self>, Error> {
        if launched_ranks().is_none() && env::var_os("PMIX_RANK").is_none() {
            return Ok(None);
        }
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
            .ok_or_else(|| Error::transport("MPI can be started only once in a process"))?;
        let world = universe.world();
        let size = world.size() as usize;
        let mut ranks = Self {
            world,
            slots_out: vec![0; size * SLOT],
            slots_in: vec![0; size * SLOT],
            arriving: vec![Vec::new(); size],
            left: None,
            _universe: universe,
        };
        // Only the code itself tells whether two models' transitions are the same.
        let program = digest(env::current_exe().and_then(fs::read).ok());
        agree(&mut ranks, &[("their executable, so their models may differ", program)])?;
        Ok(Some(ranks))
    }

    /// Swaps the slots, and fails if a rank announces that it leaves.
    fn swap_slots(&mut self) -> io::Result<()> {
        if self.left.is_none() {
            self.world.all_to_all_into(&self.slots_out[..], &mut self.slots_in[..]);
            self.left = self.slots_in.chunks(SLOT).position(|slot| length(slot) == LEAVING);
        }
        self.left.map_or(Ok(()), |rank| Err(io::Error::other(format!("rank {rank} left the run"))))
    }
}

fn length(slot: &[u8]) -> u64 {
    u64::from_le_bytes(*slot.first_chunk().expect("a slot starts with a length"))
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    fn size(&self) -> usize {
        self.arriving.len()
    }

    fn exchange(&mut self, parcels: &mut [Vec<u8>]) -> io::Result<()> {
        let me = self.rank();
        let own = mem::take(&mut parcels[me]);
        for (slot, parcel) in self.slots_out.chunks_mut(SLOT).zip(&*parcels) {
            slot[..8].copy_from_slice(&(parcel.len() as u64).to_le_bytes());
            if parcel.len() <= INLINE {
                slot[8..][..parcel.len()].copy_from_slice(parcel);
            }
        }
        self.swap_slots()?;

        let Self { world, slots_in, arriving, .. } = self;
        mpi::request::scope(|scope| {
            let mut sends = Vec::new();
            for (rank, parcel) in (0..).zip(&*parcels).filter(|(_, parcel)| parcel.len() > INLINE) {
                let to = world.process_at_rank(rank);
                sends.extend(parcel.chunks(PIECE).map(|piece| to.immediate_send(scope, piece)));
            }
            for ((rank, slot), parcel) in (0..).zip(slots_in.chunks(SLOT)).zip(&mut *arriving) {
                let length = length(slot) as usize;
                parcel.resize(length, 0);
                if length <= INLINE {
                    parcel.copy_from_slice(&slot[8..][..length]);
                } else {
                    for piece in parcel.chunks_mut(PIECE) {
                        world.process_at_rank(rank).receive_into(piece);
                    }
                }
            }
            for send in sends {
                send.wait_without_status();
            }
        });
        parcels.swap_with_slice(arriving);
        parcels[me] = own;
        Ok(())
    }
}

impl fmt::Debug for Mpi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mpi").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        if thread::panicking() {
            // The others may be anywhere. The launcher ends them when a rank exits like this.
            process::exit(101);
        }
        // Finalising waits for all ranks, so any that expects another exchange has to hear of it.
        self.slots_out.fill(u8::MAX);
        let _ = self.swap_slots();
    }
}
