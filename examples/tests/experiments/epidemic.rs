use devs_core::prelude::*;
use devs_examples::epidemic::{Disease, Epidemic, Health};
use devs_lab::experiment::Experiment;
use devs_lab::grid::{Grid, Neighbourhood};

use crate::{SURE, assert_agrees};

/// A disease that reaches each neighbour with this probability.
fn disease(probability: f64) -> Disease {
    let illness = Span::from_days(5);
    Disease {
        illness,
        contact: Span::from_secs_f64(illness.as_secs_f64() / -(1.0 - probability).ln()),
    }
}

fn cases(grid: &Grid, probability: f64, runs: usize) -> Option<devs_lab::experiment::Estimate> {
    let experiment = Experiment::new(|| Epidemic::new(grid.clone(), disease(probability)));
    experiment.replications(runs).confidence(SURE).run().unwrap().estimate("census.cases")
}

#[test]
fn on_a_line_the_outbreak_is_two_geometric_runs() {
    assert_agrees(cases(&Grid::new(81, 1), 0.6, 1000), 1.0 + 2.0 * 0.6 / (1.0 - 0.6), 0.1);
}

#[test]
fn on_a_square_of_four_cells_both_ways_round_count() {
    let p: f64 = 0.5;
    let either = |one: f64, other: f64| one + other - one * other;
    let expected = 1.0 + 2.0 * either(p, p.powi(3)) + either(p * p, p * p);
    assert_agrees(cases(&Grid::new(2, 2), p, 3000), expected, 0.04);
}

#[test]
fn the_threshold_of_bond_percolation_parts_small_outbreaks_from_large() {
    let grid = Grid::new(50, 50);
    assert!(cases(&grid, 0.35, 10).unwrap().mean < 0.05 * 2500.0);
    assert!(cases(&grid, 0.65, 10).unwrap().mean > 0.7 * 2500.0);
}

#[test]
fn the_census_always_agrees_with_the_cells() {
    let grid = Grid::new(20, 15).neighbourhood(Neighbourhood::moore(1)).wrapping();
    let mut sim = Simulation::new(Epidemic::new(grid, disease(0.6)));
    while sim.next_time() < Time::INFINITY {
        sim.step().unwrap();
        let epidemic = sim.model();
        let count = |health| epidemic.cells.iter().filter(|c| c.health() == health).count() as u64;
        assert_eq!(epidemic.census.counts(), (count(Health::Infectious), count(Health::Recovered)));
    }
    assert!(matches!(sim.model().census.counts(), (0, 250..)));
}

#[test]
fn a_million_cells_run() {
    let mut sim = Simulation::new(Epidemic::new(Grid::new(1000, 1000), disease(0.999_999)));
    sim.run_until(Time::ZERO + Span::from_days(6)).unwrap();
    let epidemic = sim.model();
    let health = |x, y| epidemic.cells[epidemic.grid.index(x, y)].health();
    assert_eq!((health(500, 500), health(0, 0)), (Health::Recovered, Health::Susceptible));
    assert_ne!(health(501, 500), Health::Susceptible);
}
