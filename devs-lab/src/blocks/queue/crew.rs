//! How many servers there are, and which of them are broken.

use std::collections::BTreeSet;

use devs_core::Span;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::blocks::{Timing, deadline};

/// Servers that break down each need a timer, so their number is bounded.
const MAX_BREAKABLE: usize = 1_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Crew {
    on_duty: usize,
    wear: Option<Box<Wear>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Wear {
    uptime: Timing,
    repair: Timing,
    seed: u64,
    /// Every server that has ever been on duty, so that one who returns draws new numbers.
    servers: Vec<Server>,
    /// The next change of each server on duty.
    changes: BTreeSet<(Span, usize)>,
    down: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Server {
    rng: Xoshiro256PlusPlus,
    is_down: bool,
    changes_at: Span,
}

impl Wear {
    fn begin(&mut self, index: usize, is_down: bool, age: Span) -> Result<(), String> {
        let server = &mut self.servers[index];
        let (timing, what) =
            if is_down { (&mut self.repair, "repair time") } else { (&mut self.uptime, "uptime") };
        let span = timing.draw(&mut server.rng).map_err(|error| format!("no {what}: {error}"))?;
        (server.is_down, server.changes_at) = (is_down, deadline(age, span));
        self.changes.insert((server.changes_at, index));
        self.down += usize::from(is_down);
        Ok(())
    }

    /// Ends a server's uptime or repair, and returns whether it was down.
    fn end(&mut self, index: usize) -> bool {
        let server = &self.servers[index];
        self.changes.remove(&(server.changes_at, index));
        self.down -= usize::from(server.is_down);
        server.is_down
    }
}

impl Crew {
    pub(super) fn new(on_duty: usize) -> Self {
        Self { on_duty, wear: None }
    }

    pub(super) fn set_breakdowns(&mut self, uptime: Timing, repair: Timing) {
        let (servers, changes) = (Vec::new(), BTreeSet::new());
        self.wear = Some(Box::new(Wear { uptime, repair, seed: 0, servers, changes, down: 0 }));
    }

    /// Takes effect with the next `start`.
    pub(super) fn replace(&mut self, on_duty: usize) {
        self.on_duty = on_duty;
    }

    fn breaks_down(&self) -> bool {
        self.wear.is_some()
    }

    pub(super) fn on_duty(&self) -> usize {
        self.on_duty
    }

    pub(super) fn down(&self) -> usize {
        self.wear.as_ref().map_or(0, |wear| wear.down)
    }

    pub(super) fn working(&self) -> usize {
        self.on_duty - self.down()
    }

    pub(super) fn next_change(&self) -> Span {
        let first = self.wear.as_ref().and_then(|wear| wear.changes.first());
        first.map_or(Span::INFINITY, |(age, _)| *age)
    }

    /// Puts all servers on duty in working order, with streams that follow from `seed`.
    pub(super) fn start(&mut self, seed: u64, age: Span) -> Result<(), String> {
        if let Some(wear) = &mut self.wear {
            (wear.seed, wear.down) = (seed, 0);
            wear.servers.clear();
            wear.changes.clear();
        }
        self.resize(self.on_duty, age)
    }

    /// Servers come on duty in working order; those who came last go first.
    pub(super) fn resize(&mut self, on_duty: usize, age: Span) -> Result<(), String> {
        if self.breaks_down() && on_duty > MAX_BREAKABLE {
            return Err(format!("at most {MAX_BREAKABLE} servers can break down, not {on_duty}"));
        }
        self.on_duty = on_duty;
        let Some(wear) = &mut self.wear else { return Ok(()) };
        let before = wear.changes.len();
        for index in on_duty..before {
            wear.end(index);
        }
        for index in before..on_duty {
            if index == wear.servers.len() {
                let rng = Xoshiro256PlusPlus::seed_from_u64(wear.seed ^ index as u64);
                wear.servers.push(Server { rng, is_down: false, changes_at: Span::INFINITY });
            }
            wear.begin(index, false, age)?;
        }
        Ok(())
    }

    /// Makes the changes that are due, and returns how many of them were breakdowns. A server
    /// changes once a call, so that zero times meet the run's limit on steps and do not hang.
    pub(super) fn advance(&mut self, age: Span) -> Result<usize, String> {
        let Some(wear) = &mut self.wear else { return Ok(0) };
        let due: Vec<usize> =
            wear.changes.range(..=(age, usize::MAX)).map(|(_, index)| *index).collect();
        let mut breakdowns = 0;
        for index in due {
            let breaks = !wear.end(index);
            wear.begin(index, breaks, age)?;
            breakdowns += usize::from(breaks);
        }
        Ok(breakdowns)
    }
}
