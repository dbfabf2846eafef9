//! Saves a run to a file, and goes on from there.
//!
//! ```
//! use devs_lab::checkpoint;
//! use devs_lab::prelude::*;
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Till(u32);
//!
//! #[atomic(input(sale: u32))]
//! impl Classic for Till {
//!     fn external(&mut self, _: Span, TillIn::Sale(sum): TillIn, _: &mut Context<Self>) {
//!         self.0 += sum;
//!     }
//! }
//!
//! # let folder = tempfile::tempdir()?;
//! # let file = folder.path().join("till.ckpt");
//! let mut sim = Simulation::new(Till(0));
//! sim.inject(Time::from_secs(1), TillIn::Sale(10))?;
//! sim.inject(Time::from_secs(9), TillIn::Sale(7))?;
//! sim.run_until(Time::from_secs(5))?;
//! checkpoint::save(&mut sim, &file)?;
//!
//! let mut resumed = checkpoint::load::<Till>(&file)?;
//! resumed.run()?;
//! assert_eq!(resumed.model().0, 17);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
pub(crate) mod file;
pub(crate) mod fingerprint;
mod layout;

use std::path::Path;

use devs_core::{Input, Model, Observer, Simulation};
pub use error::{CheckpointError, ErrorKind};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::whole_file;

/// What a file says of the run that follows.
#[derive(Serialize, Deserialize)]
struct Header<'a> {
    model: &'a str,
    fingerprint: u64,
    layout: u64,
    /// The names that erased models may be stored under.
    #[serde(borrow)]
    registered: Vec<&'a str>,
    /// What a program keeps beside its simulation.
    notes: &'a [u8],
}

/// Saves the run, as [`Simulation::snapshot`] gives it. The file at `path` is replaced in one
/// step, and only by one that has been read back.
///
/// # Errors
/// See [`ErrorKind`]. An earlier file stays as it was.
pub fn save<M, O>(sim: &mut Simulation<M, O>, path: impl AsRef<Path>) -> Result<(), CheckpointError>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
    O: Observer,
{
    let path = path.as_ref();
    let saved = encode(sim, &[]).and_then(|bytes| Ok(whole_file::replace(path, &bytes)?));
    saved.map_err(|kind| CheckpointError::saving(Some(path), kind))
}

/// The run that was saved at `path`. [`Simulation::with_observer`] gives it an observer.
///
/// # Errors
/// See [`ErrorKind`].
pub fn load<M>(path: impl AsRef<Path>) -> Result<Simulation<M>, CheckpointError>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
{
    let path = path.as_ref();
    let loaded = file::read(path).and_then(|bytes| Ok(decode(&bytes)?.0));
    loaded.map_err(|kind| CheckpointError::loading(Some(path), kind))
}

/// The bytes that [`save`] writes.
///
/// # Errors
/// See [`ErrorKind`].
pub fn to_bytes<M, O>(sim: &mut Simulation<M, O>) -> Result<Vec<u8>, CheckpointError>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
    O: Observer,
{
    encode(sim, &[]).map_err(|kind| CheckpointError::saving(None, kind))
}

/// As [`load`], from memory.
///
/// # Errors
/// See [`ErrorKind`].
pub fn from_bytes<M>(bytes: &[u8]) -> Result<Simulation<M>, CheckpointError>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
{
    decode(bytes).map(|(sim, _)| sim).map_err(|kind| CheckpointError::loading(None, kind))
}

pub(crate) fn encode<M, O>(sim: &mut Simulation<M, O>, notes: &[u8]) -> Result<Vec<u8>, ErrorKind>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
    O: Observer,
{
    let snapshot = sim.snapshot().map_err(ErrorKind::Run)?;
    // This names the field that cannot be stored, which the encoder does not.
    layout::digest(&snapshot)?;
    let run = postcard::to_stdvec(&snapshot).map_err(ErrorKind::unreadable)?;
    let layout = layout_of(&mut read_all::<Simulation<M>>(&run).map_err(ErrorKind::unreadable)?)?;
    let (model, fingerprint) = (M::INFO.name, fingerprint::of(M::INFO));
    let header =
        Header { model, fingerprint, layout, registered: devs_core::erased_model_names(), notes };
    Ok(file::seal(&[&postcard::to_stdvec(&header).map_err(ErrorKind::unreadable)?, &run]))
}

/// The run and the notes.
pub(crate) fn decode<M>(bytes: &[u8]) -> Result<(Simulation<M>, &[u8]), ErrorKind>
where
    M: Model + Serialize + DeserializeOwned,
    Input<M>: Serialize + DeserializeOwned,
{
    let (header, run): (Header, _) =
        postcard::take_from_bytes(file::unseal(bytes)?).map_err(|_| ErrorKind::Damaged)?;
    if header.fingerprint != fingerprint::of(M::INFO) {
        return Err(ErrorKind::OtherModel { saved: header.model.into(), expected: M::INFO.name });
    }
    let mut sim = read_all(run).map_err(|_| {
        let known = devs_core::erased_model_names();
        let unknown = header.registered.iter().filter(|name| !known.contains(name));
        ErrorKind::OtherState { unregistered: unknown.map(ToString::to_string).collect() }
    })?;
    if layout_of(&mut sim).ok() != Some(header.layout) {
        return Err(ErrorKind::OtherState { unregistered: Vec::new() });
    }
    Ok((sim, header.notes))
}

fn layout_of<M: Model + Serialize>(sim: &mut Simulation<M>) -> Result<u64, ErrorKind>
where
    Input<M>: Serialize,
{
    layout::digest(&sim.snapshot().map_err(ErrorKind::Run)?)
}

pub(crate) fn read_all<T: DeserializeOwned>(bytes: &[u8]) -> postcard::Result<T> {
    match postcard::take_from_bytes(bytes)? {
        (value, []) => Ok(value),
        _ => Err(postcard::Error::DeserializeBadEncoding),
    }
}
