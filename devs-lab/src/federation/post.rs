//! What workers send each other, as bytes.
//!
//! A parcel is any number of frames and then a [`Status`]. A frame is a channel (a link's number,
//! or [`OUTPUT`]), a length, a key and a value in postcard's encoding.

use super::Error;
use super::stamp::{NEVER, Stamp};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::type_name;

/// The channel of the federation's outputs.
pub(super) const OUTPUT: u32 = u32::MAX;
const HEADER: usize = 16;

/// Where a link leads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    pub link: u32,
    pub worker: usize,
    /// In nanoseconds.
    pub delay: u64,
    /// Whether the receiver is in lock step with another worker.
    pub shared: bool,
}

/// One worker's outgoing parcels.
pub(super) struct Post {
    pub parcels: Vec<Vec<u8>>,
    /// Frames that join worker zero's parcel at the next exchange.
    pub outputs: Vec<u8>,
    /// By worker, the earliest arrival time in its parcel.
    pub earliest: Vec<u64>,
    /// The same, among messages on [`Route::shared`] routes.
    pub earliest_shared: Vec<u64>,
}

impl Post {
    pub fn new(workers: usize) -> Self {
        Self {
            parcels: vec![Vec::new(); workers],
            outputs: Vec::new(),
            earliest: vec![NEVER; workers],
            earliest_shared: vec![NEVER; workers],
        }
    }

    /// Sends `value` over a link with a delay.
    #[inline]
    pub fn send_at(
        &mut self,
        route: Route,
        time: u64,
        value: &impl Serialize,
    ) -> Result<(), Error> {
        let Route { worker, shared, .. } = route;
        self.earliest[worker] = self.earliest[worker].min(time);
        if shared {
            self.earliest_shared[worker] = self.earliest_shared[worker].min(time);
        }
        frame(&mut self.parcels[worker], route.link, time, value)
    }
}

#[inline]
pub(super) fn frame<T: Serialize>(
    parcel: &mut Vec<u8>,
    channel: u32,
    key: u64,
    value: &T,
) -> Result<(), Error> {
    let start = parcel.len();
    parcel.extend_from_slice(&[0; HEADER]);
    let mut unfinished = Unfinished { parcel, keep: start };
    let parcel = &mut *unfinished.parcel;
    postcard::serialize_with_flavor(value, Append(parcel)).map_err(uncodable::<T>)?;
    let length = u32::try_from(parcel.len() - start - HEADER)
        .map_err(|_| uncodable::<T>("it is longer than 4 GiB"))?;
    let header = &mut parcel[start..][..HEADER];
    header[..4].copy_from_slice(&channel.to_le_bytes());
    header[4..8].copy_from_slice(&length.to_le_bytes());
    header[8..].copy_from_slice(&key.to_le_bytes());
    unfinished.keep = usize::MAX;
    Ok(())
}

/// Takes half a frame out of its parcel again when encoding fails or panics.
struct Unfinished<'a> {
    parcel: &'a mut Vec<u8>,
    keep: usize,
}

impl Drop for Unfinished<'_> {
    #[inline]
    fn drop(&mut self) {
        self.parcel.truncate(self.keep);
    }
}

struct Append<'a>(&'a mut Vec<u8>);

impl postcard::ser_flavors::Flavor for Append<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.0.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

pub(crate) fn encode<T: Serialize>(value: &T) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    postcard::serialize_with_flavor(value, Append(&mut bytes)).map_err(uncodable::<T>)?;
    Ok(bytes)
}

#[inline]
pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Ok(value),
        Ok(_) => Err(uncodable::<T>("it reads back shorter than it was written")),
        Err(postcard::Error::WontImplement) => {
            Err(uncodable::<T>("it needs a self-describing format, as untagged enums do"))
        }
        Err(error) => Err(uncodable::<T>(error)),
    }
}

#[cold]
fn uncodable<T>(cause: impl std::fmt::Display) -> Error {
    Error::failed(format!("a `{}` cannot cross a link: {cause}", type_name::<T>()))
}

/// The channel, key and value of each frame.
pub(super) fn frames(mut bytes: &[u8]) -> impl Iterator<Item = (u32, u64, &[u8])> {
    std::iter::from_fn(move || {
        let (channel, rest) = bytes.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (key, rest) = rest.split_first_chunk()?;
        let (value, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
        bytes = rest;
        Some((u32::from_le_bytes(*channel), u64::from_le_bytes(*key), value))
    })
}

/// What a worker tells all others at a synchronisation. Each acts on the minimum of every field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Status {
    /// Nothing happens before this time any more.
    pub earliest: u64,
    /// No message will arrive from another worker before this time.
    pub horizon: u64,
    /// The run ends before this time.
    pub end: u64,
    /// The next step of the federates that are in lock step across workers.
    pub shared: Stamp,
}

impl Status {
    const LENGTH: usize = 40;

    pub fn min(self, other: Self) -> Self {
        Self {
            earliest: self.earliest.min(other.earliest),
            horizon: self.horizon.min(other.horizon),
            end: self.end.min(other.end),
            shared: self.shared.min(other.shared),
        }
    }

    pub fn append_to(self, parcel: &mut Vec<u8>) {
        let Stamp { time, ordinary, requests } = self.shared;
        let place = u64::from(ordinary) << 32 | u64::from(requests);
        let words = [self.earliest, self.horizon, self.end, time, place];
        parcel.extend_from_slice(words.map(u64::to_le_bytes).as_flattened());
    }

    /// Splits a parcel into its frames and its status.
    pub fn split_from(parcel: &[u8]) -> Result<(&[u8], Self), Error> {
        let (frames, status) = parcel
            .split_last_chunk::<{ Self::LENGTH }>()
            .ok_or_else(|| Error::transport("a parcel arrived incomplete"))?;
        let word = |index: usize| u64::from_le_bytes(status.as_chunks().0[index]);
        let shared =
            Stamp { time: word(3), ordinary: (word(4) >> 32) as u32, requests: word(4) as u32 };
        Ok((frames, Self { earliest: word(0), horizon: word(1), end: word(2), shared }))
    }
}
