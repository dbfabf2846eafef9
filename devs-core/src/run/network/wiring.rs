//! What the macros generate for a network.

use super::{Exit, Net, Site};
use crate::model::{Input, Model, Output};
use crate::run::{Cause, Flag, Status, Write};
use crate::time::Span;

/// The wiring that `coupled!` and `structure_states!` generate. A place is an index into the
/// table's components, and a row an index into its transitions.
pub trait Network: Model {
    /// The components' run states.
    type Parts: Default;
    /// Whether there are more than 16 components.
    type Wide: Flag;
    /// Whether there are structure states or an executive.
    type Dynamic: Flag;
    type Exit: Exit;

    const LEN: usize;
    /// Whether it has `#[allow(algebraic_loop)]`.
    const ALLOWS_LOOP: bool;
    const EXECUTIVE: Option<usize> = None;
    /// Whether the user's expressions read a component that may have continuous state.
    const READS_CONTINUOUS: bool = false;
    /// The checks that need the values of type parameters.
    const CHECKS: () = ();

    fn status(parts: &Self::Parts, place: usize) -> Status;
    fn emit<K: Cause, S: Fn((), Output<Self>), const PLAIN: bool>(
        &self,
        net: &Net<Self, S, PLAIN>,
        place: usize,
        cause: K,
    );
    fn receive<S: Fn((), Output<Self>), const PLAIN: bool>(
        &self,
        net: &Net<Self, S, PLAIN>,
        message: Input<Self>,
    );
    fn write<O: Write>(&mut self, parts: &mut Self::Parts, place: usize, op: O) -> O::Out;

    /// Chooses the component that fires in a classic network.
    fn select(&self, imminent: impl Fn(usize) -> bool) -> Option<usize> {
        (0..Self::LEN).find(|&place| imminent(place))
    }

    fn current_state(&self) -> usize {
        0
    }

    fn set_state(&mut self, _state: usize) {}

    /// Shows the row and the span of each `after` transition out of the current state.
    fn timers(&self, _each: impl FnMut(usize, Span)) {}

    /// Runs the `with` of a transition.
    fn hand_over(&mut self, _parts: &mut Self::Parts, _site: &Site, _row: usize) {}

    /// Runs a variable component's initialiser, if the component is not there.
    fn build(&mut self, _place: usize) {}

    /// Runs the executive's `restructure`. Returns the state that it switches to.
    fn restructure(&mut self, _parts: &mut Self::Parts, _site: &Site) -> Option<usize> {
        None
    }
}

/// Lets a `select` function choose, if several of `all` components are imminent.
pub fn choose<E: Copy, const LEN: usize>(
    mut all: [E; LEN],
    imminent: impl Fn(usize) -> bool,
    select: impl FnOnce(&[E]) -> E,
) -> Option<E> {
    let mut count = 0;
    for place in (0..LEN).filter(|&place| imminent(place)) {
        all[count] = all[place];
        count += 1;
    }
    if count > 1 { Some(select(&all[..count])) } else { all[..count].first().copied() }
}
