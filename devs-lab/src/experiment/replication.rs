//! One run of an experiment.

use std::collections::BTreeMap;

use devs_core::Time;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::measure::Reading;
use crate::run::{Halt, Run};

/// The steps between two looks at the root's outputs and at an interruption.
const BATCH: u32 = 1024;

/// What one run of an experiment gave.
#[derive(Serialize, Deserialize)]
pub(super) struct Replication {
    pub point: usize,
    pub number: usize,
    pub seed: u64,
    /// Its rows, or the error or panic that ended it.
    pub outcome: Result<Vec<Reading>, String>,
}

/// The seed of a replication; the first has the experiment's own. With `seed + number`, experiments
/// with neighbouring seeds would share nearly all their runs.
pub(super) fn seed_of(seed: u64, number: usize) -> u64 {
    // The finaliser of SplitMix64, which maps zero to itself and no two numbers to one.
    let z = number as u64;
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    seed ^ z ^ (z >> 31)
}

/// Runs to `until`, and counts the root's outputs by port. `Paused` means that it was interrupted.
pub(super) fn run_to(
    run: &mut dyn Run,
    until: Time,
    outputs: &mut BTreeMap<&'static str, u64>,
    interrupted: &dyn Fn() -> bool,
) -> Result<Halt, Error> {
    loop {
        let halt = run.advance(until, BATCH)?;
        run.drain(&mut |output| *outputs.entry(output.port.name).or_default() += 1);
        if halt != Halt::Paused || interrupted() {
            return Ok(halt);
        }
    }
}
