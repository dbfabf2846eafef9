//! The epidemic as a program.

use std::process::ExitCode;

use devs_examples::epidemic::{Disease, Epidemic};
use devs_lab::grid::{Grid, Neighbourhood};
use devs_lab::prelude::*;

/// An epidemic that spreads from the middle of a square grid.
#[derive(clap::Args)]
struct Params {
    /// Cells along each side.
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u16).range(1..=4000))]
    side: u16,
    /// Mean time that an infectious cell takes to infect one neighbour.
    #[arg(long, value_name = "TIME", default_value = "4d")]
    contact: Span,
    /// How long a cell is infectious.
    #[arg(long, value_name = "TIME", default_value = "5d")]
    illness: Span,
    /// Count diagonal cells as neighbours too.
    #[arg(long)]
    diagonals: bool,
    /// Join opposite edges of the grid.
    #[arg(long)]
    wrap: bool,
}

fn epidemic(params: &Params) -> Epidemic {
    let neighbourhood =
        if params.diagonals { Neighbourhood::moore } else { Neighbourhood::von_neumann };
    let grid = Grid::new(params.side.into(), params.side.into()).neighbourhood(neighbourhood(1));
    let grid = if params.wrap { grid.wrapping() } else { grid };
    Epidemic::new(grid, Disease { contact: params.contact, illness: params.illness })
}

fn main() -> ExitCode {
    let classes = [
        ("susceptible", [232, 230, 222]),
        ("infectious", [214, 48, 39]),
        ("recovered", [92, 134, 178]),
    ];
    Lab::new(epidemic)
        .until(Time::ZERO + Span::from_days(1000))
        .film(
            classes,
            |epidemic| &epidemic.grid,
            |epidemic, cell| epidemic.cells[cell].health() as usize,
        )
        .checkpoints()
        .run()
}
