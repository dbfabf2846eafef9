//! One run of an experiment.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use devs_core::{Event, Observer, Time, Visited};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::measure::{Collector, Reading};
use crate::run::{Halt, Run};

/// The steps between two looks at the root's outputs and at an interruption.
const BATCH: u32 = 1024;

/// What one run of an experiment gave. Serde can carry it between machines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replication {
    /// Its point of the sweep, from zero.
    pub point: usize,
    /// Its number at that point, from zero.
    pub number: usize,
    /// The seed with which a single run repeats it.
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

/// A collector that is both a run's observer and at hand for whoever drives the run.
#[derive(Clone)]
pub(crate) struct Shared(pub Rc<RefCell<Collector>>);

impl Shared {
    pub fn new(warm_up: Time) -> Self {
        Self(Rc::new(RefCell::new(Collector::with_warm_up(warm_up))))
    }
}

impl Observer for Shared {
    const EVENTS: bool = false;

    fn event(&mut self, _: &Event<'_>) {}

    fn entering(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().entering(component);
    }

    fn paused(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().paused(component);
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().finished(component);
    }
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
