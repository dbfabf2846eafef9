//! Puts the federation's outputs into the order of the single simulation.

use crate::federation::Error;
use crate::federation::member::Sender;
use crate::federation::post;
use crate::federation::stamp::{NEVER, Stamp};
use devs_core::Time;
use serde::de::DeserializeOwned;

/// With more outputs than this waiting, the federates that are ahead wait for the others.
const BACKLOG: usize = 1 << 16;

/// Outputs that an earlier one may still overtake.
pub(super) struct Outputs<O> {
    held: Vec<(Stamp, Sender, O)>,
    earliest: u64,
    latest: u64,
}

impl<O> Default for Outputs<O> {
    fn default() -> Self {
        Self { held: Vec::new(), earliest: NEVER, latest: 0 }
    }
}

impl<O: DeserializeOwned> Outputs<O> {
    pub fn hold(&mut self, time: u64, bytes: &[u8]) -> Result<(), Error> {
        let (ordinary, requests, sender, output) = post::decode(bytes)?;
        self.held.push((Stamp { time, ordinary, requests }, sender, output));
        self.earliest = self.earliest.min(time);
        self.latest = self.latest.max(time);
        Ok(())
    }

    pub fn take_before(&mut self, time: u64) -> Option<Vec<(Time, O)>> {
        if self.earliest >= time {
            return None;
        }
        // Stable, so one sender's outputs stay in the order sent.
        self.held.sort_by_key(|&(stamp, sender, _)| (stamp, sender));
        let count = self.held.partition_point(|(stamp, ..)| stamp.time < time);
        self.earliest = self.held.get(count).map_or(NEVER, |(stamp, ..)| stamp.time);
        let batch = self.held.drain(..count);
        Some(batch.map(|(stamp, _, output)| (Time::from_nanos(stamp.time), output)).collect())
    }

    /// The time that nobody should pass until the backlog has shrunk.
    pub fn horizon(&self) -> u64 {
        if self.held.len() > BACKLOG { self.latest } else { NEVER }
    }
}
