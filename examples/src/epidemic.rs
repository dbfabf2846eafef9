//! An epidemic on a cell space, in the manner of Cell-DEVS: a cell acts only when its own state or
//! a neighbour's changes, so a step costs what is active and not what exists.
//!
//! ```text
//! ┌ Epidemic ────────────────────────────────────────────┐
//! │                                 ┌───┐                │
//! │   cells[i].became ──▶       ┌───┼───┼───┐            │
//! │     the neighbours of i     │   │ i │   │            │
//! │     and the census          └───┼───┼───┘            │
//! │                                 └───┘     census ────┼──▶ infectious, recovered
//! └──────────────────────────────────────────────────────┘
//!
//! Susceptible ──at a rate for each infectious neighbour──▶ Infectious ──after a time──▶ Recovered
//! ```
//!
//! An infectious cell reaches a given neighbour with the probability `1 - exp(-illness / contact)`,
//! independently of the others. The cells that ever fall ill are therefore a cluster of bond
//! percolation, and with four neighbours large outbreaks begin at a probability of one half.

use devs_core::prelude::*;
use devs_lab::blocks::Timing;
use devs_lab::grid::Grid;
use devs_lab::measure::{Count, Level};
use serde::{Deserialize, Serialize};

/// The state of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Health {
    /// Can be infected.
    Susceptible,
    /// Ill, and infects its neighbours.
    Infectious,
    /// Immune for good.
    Recovered,
}

/// The timing of an infection.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Disease {
    /// The mean time that one infectious neighbour takes to pass it on.
    pub contact: Span,
    /// How long a cell is infectious.
    pub illness: Span,
}

/// One place of the grid.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    disease: Disease,
    health: Health,
    infectious_neighbours: u32,
    left: Span,
}

impl Cell {
    fn new(disease: Disease, first_case: bool) -> Self {
        let left = if first_case { Span::ZERO } else { Span::INFINITY };
        Self { disease, health: Health::Susceptible, infectious_neighbours: 0, left }
    }

    /// Its current state.
    pub fn health(&self) -> Health {
        self.health
    }

    fn next_health(&self) -> Health {
        if self.health == Health::Susceptible { Health::Infectious } else { Health::Recovered }
    }
}

#[atomic(input(neighbour: Health), output(became: Health), random)]
impl Atomic for Cell {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<CellOut>) {
        out.send(CellOut::Became(self.next_health()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.health = self.next_health();
        let ill = self.health == Health::Infectious;
        self.left = if ill { self.disease.illness } else { Span::INFINITY };
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<CellIn>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        for CellIn::Neighbour(health) in inputs {
            match health {
                Health::Infectious => self.infectious_neighbours += 1,
                _ => self.infectious_neighbours -= 1,
            }
        }
        if self.health == Health::Susceptible {
            // Exponential times have no memory, so drawing anew at the new rate is exact.
            let mean = match u64::from(self.infectious_neighbours) {
                0 => Span::INFINITY,
                sources => self.disease.contact / sources,
            };
            match Timing::exponential(mean).draw(cx.rng()) {
                Ok(span) => self.left = span,
                Err(error) => cx.fail(error),
            }
        }
    }
}

/// Counts the cells in each state, and reports once a day while any are ill.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Census {
    ill: u64,
    immune: u64,
    left: Span,
    cases: Count,
    infectious: Level,
}

impl Census {
    const PERIOD: Span = Span::from_days(1);

    fn new() -> Self {
        let (cases, infectious) = (Count::new(), Level::new());
        Self { ill: 0, immune: 0, left: Self::PERIOD, cases, infectious }
    }

    /// How many cells are infectious, and how many have recovered.
    pub fn counts(&self) -> (u64, u64) {
        (self.ill, self.immune)
    }
}

#[atomic(input(change: Health), output(infectious: u64, recovered: u64), expose(cases, infectious))]
impl Atomic for Census {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<CensusOut>) {
        out.send(CensusOut::Infectious(self.ill));
        out.send(CensusOut::Recovered(self.immune));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = if self.ill > 0 { Self::PERIOD } else { Span::INFINITY };
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<CensusIn>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        for CensusIn::Change(health) in inputs {
            if health == Health::Infectious {
                self.ill += 1;
                self.cases.increment();
            } else {
                self.ill -= 1;
                self.immune += 1;
            }
        }
        self.infectious.set(cx.now(), self.ill);
    }
}

coupled! {
    /// A grid of cells. The one in the middle falls ill at the start.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Epidemic {
        output {
            /// How many cells are ill, once a day.
            infectious: u64,
            /// How many have recovered, once a day.
            recovered: u64,
        }
        params { grid: Grid, disease: Disease }
        components {
            cells: Vec<Cell> = {
                let middle = self.grid.index(self.grid.width() / 2, self.grid.height() / 2);
                (0..self.grid.cells()).map(|i| Cell::new(self.disease, i == middle)).collect()
            },
            census: Census = Census::new(),
        }
        couplings {
            cells[i].became -> cells[self.grid.neighbours(i)].neighbour, census.change;
            census.infectious -> output.infectious;
            census.recovered -> output.recovered;
        }
    }
}
