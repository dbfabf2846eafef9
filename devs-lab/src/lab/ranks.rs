//! A program that `mpirun` has started.

use crate::Error;
use crate::federation::Transport;
use crate::federation::transport::launched_ranks;

pub(super) type Ranks = Box<dyn Transport>;

/// Whether this process is one of several ranks.
pub(super) fn are_several() -> bool {
    launched_ranks().is_some_and(|ranks| ranks > 1)
}

/// Joins the other ranks, if there are any. They must have the same program and arguments.
#[cfg(feature = "mpi")]
pub(super) fn join() -> Result<Option<Ranks>, Error> {
    use crate::federation::Mpi;
    use crate::federation::transport::{agree, digest};

    let usage = |error: crate::federation::Error| Error::usage(error);
    if !are_several() {
        return Ok(None);
    }
    let Some(mut ranks) = Mpi::join().map_err(usage)? else { return Ok(None) };
    let arguments = digest(std::env::args_os().skip(1).collect::<Vec<_>>());
    agree(&mut ranks, &[("their arguments, so their models may differ", arguments)])
        .map_err(usage)?;
    Ok(Some(Box::new(ranks)))
}

/// Without MPI, each rank would make the whole run and print it.
#[cfg(not(feature = "mpi"))]
pub(super) fn join() -> Result<Option<Ranks>, Error> {
    if are_several() {
        return Err(Error::usage(
            "this program was built without MPI; build it with `--features mpi`",
        ));
    }
    Ok(None)
}
