//! The geometry of a cell space: which cells of a rectangle are neighbours.
//!
//! The cells are a `Vec` of any model, row by row, and one coupling joins them all:
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::blocks::Delay;
//! use devs_lab::grid::Grid;
//!
//! coupled! {
//!     pub struct Pond {
//!         input { stone: usize }
//!         params { grid: Grid }
//!         components { cells: Vec<Delay<()>> = vec![Delay::new(Span::from_secs(1)); self.grid.cells()] }
//!         couplings {
//!             input.stone(cell) -> cells[cell].job(());
//!             cells[i].done -> cells[self.grid.neighbours(i)].job;
//!         }
//!     }
//! }
//!
//! let grid = Grid::new(5, 5);
//! let mut sim = Simulation::new(Pond::new(grid.clone()));
//! sim.inject(Time::ZERO, PondIn::Stone(grid.index(2, 2)))?;
//! sim.run_until(Time::from_secs(1))?;
//! assert_eq!(sim.model().cells[grid.index(2, 1)].inside(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use serde::{Deserialize, Serialize};

/// The cells that one cell influences, as steps to the right and down.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Neighbourhood {
    steps: Vec<(i32, i32)>,
}

impl Neighbourhood {
    /// The cells within `radius` steps along rows and columns: four for a radius of one.
    pub fn von_neumann(radius: u8) -> Self {
        let mut square = Self::moore(radius);
        square.steps.retain(|(x, y)| x.abs() + y.abs() <= radius.into());
        square
    }

    /// The cells within `radius` steps, diagonal ones too: eight for a radius of one.
    pub fn moore(radius: u8) -> Self {
        let side = || -i32::from(radius)..=radius.into();
        Self::of(side().flat_map(|y| side().map(move |x| (x, y))).filter(|&step| step != (0, 0)))
    }

    /// Any steps. `(0, 0)` makes a cell its own neighbour.
    pub fn of(steps: impl IntoIterator<Item = (i32, i32)>) -> Self {
        Self { steps: steps.into_iter().collect() }
    }
}

/// A rectangle of cells, numbered row by row from the top left.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid {
    width: usize,
    height: usize,
    neighbourhood: Neighbourhood,
    wraps: bool,
}

impl Grid {
    /// A grid that ends at its edges, with the four nearest cells as neighbours.
    ///
    /// # Panics
    ///
    /// If the number of cells overflows.
    #[track_caller]
    pub fn new(width: usize, height: usize) -> Self {
        let fits = width.checked_mul(height).is_some_and(|cells| isize::try_from(cells).is_ok());
        assert!(fits, "a grid of {width} by {height} has too many cells");
        Self { width, height, neighbourhood: Neighbourhood::von_neumann(1), wraps: false }
    }

    /// Sets which cells are neighbours.
    #[must_use]
    pub fn neighbourhood(self, neighbourhood: Neighbourhood) -> Self {
        Self { neighbourhood, ..self }
    }

    /// Joins opposite edges, into a torus. On one narrower than the neighbourhood, a cell that is
    /// reached by two steps is a neighbour twice.
    #[must_use]
    pub fn wrapping(self) -> Self {
        Self { wraps: true, ..self }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.width * self.height
    }

    /// The number of the cell in column `x` and row `y`.
    ///
    /// # Panics
    ///
    /// If that is outside the grid.
    #[track_caller]
    pub fn index(&self, x: usize, y: usize) -> usize {
        let Self { width, height, .. } = *self;
        assert!(x < width && y < height, "({x}, {y}) is outside a grid of {width} by {height}");
        y * width + x
    }

    /// The column and row of a cell.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    #[track_caller]
    pub fn position(&self, index: usize) -> (usize, usize) {
        assert!(index < self.cells(), "cell {index} is outside a grid of {}", self.cells());
        (index % self.width, index / self.width)
    }

    /// The neighbours of a cell, in the order of the neighbourhood's steps.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    #[track_caller]
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let (x, y) = self.position(index);
        self.neighbourhood.steps.iter().filter_map(move |&(right, down)| {
            Some(self.step(y, down, self.height)? * self.width + self.step(x, right, self.width)?)
        })
    }

    fn step(&self, from: usize, by: i32, size: usize) -> Option<usize> {
        let inside = from.checked_add_signed(by as isize).filter(|&to| to < size);
        let wrapped = || (from + (by as isize).rem_euclid(size as isize) as usize) % size;
        inside.or_else(|| self.wraps.then(wrapped))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn neighbours(grid: &Grid, index: usize) -> Vec<usize> {
        grid.neighbours(index).collect()
    }

    #[test]
    fn edges_end_or_wrap() {
        let grid = Grid::new(4, 3);
        assert_eq!(neighbours(&grid, 5), [1, 4, 6, 9]);
        assert_eq!(neighbours(&grid, 3), [2, 7]);
        assert_eq!(neighbours(&grid.wrapping(), 3), [11, 2, 0, 7]);
    }

    #[test]
    fn neighbourhoods_have_their_known_sizes() {
        for radius in 0..5 {
            let r = usize::from(radius);
            assert_eq!(Neighbourhood::moore(radius).steps.len(), (2 * r + 1).pow(2) - 1);
            assert_eq!(Neighbourhood::von_neumann(radius).steps.len(), 2 * r * (r + 1));
        }
    }

    #[test]
    fn a_step_can_wrap_several_times() {
        let grid = Grid::new(3, 1).neighbourhood(Neighbourhood::of([(-7, 5)])).wrapping();
        assert_eq!(neighbours(&grid, 0), [2]);
    }
}
