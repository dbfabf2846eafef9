//! How a model lists its zero crossings.

use alloc::vec::Vec;

/// Collects the crossing functions that [`Hybrid::crossings`](super::Hybrid::crossings) lists.
///
/// Each has a name of the model's own type `C`, which the model gets back when it fires.
#[derive(Debug)]
pub struct Watch<'a, C> {
    /// Signed so that each fires on rising.
    pub(super) levels: &'a mut Vec<f64>,
    /// The solver needs only the levels.
    pub(super) names: Option<&'a mut Vec<Watched<C>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Watched<C> {
    pub name: C,
    pub rising: bool,
}

impl<C: Copy> Watch<'_, C> {
    /// Fires `name` when `value` rises through zero.
    pub fn rising(&mut self, name: C, value: f64) {
        self.push(Watched { name, rising: true }, value);
    }

    /// Fires `name` when `value` falls through zero.
    pub fn falling(&mut self, name: C, value: f64) {
        self.push(Watched { name, rising: false }, -value);
    }

    /// Fires `name` when `value` passes through zero in either direction.
    pub fn either(&mut self, name: C, value: f64) {
        self.rising(name, value);
        self.falling(name, value);
    }

    fn push(&mut self, watched: Watched<C>, level: f64) {
        self.levels.push(level);
        if let Some(names) = &mut self.names {
            names.push(watched);
        }
    }
}
