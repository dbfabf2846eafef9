//! What every model and every component has in common.

#[doc(hidden)]
pub mod protocol;

use protocol::{Needs, Run};

use crate::flow::Flow;
use crate::message::Ports;
use crate::table::{ModelInfo, Shape};

/// Anything that can be simulated, or be a component of a network.
///
/// The macros implement it: [`#[atomic]`](macro@crate::atomic), [`coupled!`](crate::coupled),
/// [`structure_states!`](crate::structure_states) and [`#[derive(Model)]`](macro@crate::Model).
/// `Box<M>`, `Option<M>` and [`Erased`](crate::Erased) are models too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no model",
    label = "expected a model",
    note = "a model is made with `#[atomic]`, `coupled!`, `structure_states!` or `#[derive(Model)]`"
)]
pub trait Model: Component<Index = (), Interface = <Self as Model>::Ports> {
    /// Its interface: the one that it adopted, or else the model's own type.
    type Ports: Ports;

    /// Its ports, components and couplings.
    const INFO: &'static ModelInfo = Self::TABLE;
}

/// The enum of a model's input ports.
pub type Input<M> = <<M as Component>::Interface as Ports>::In;

/// The enum of a model's output ports.
pub type Output<M> = <<M as Component>::Interface as Ports>::Out;

/// A model, or a collection of models.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no model",
    label = "expected a model, or an array, `Vec` or `Pool` of models",
    note = "a model is made with `#[atomic]`, `coupled!`, `structure_states!` or `#[derive(Model)]`"
)]
pub trait Component: Sized {
    type Interface: Ports;
    /// `()` for a model.
    type Index: Copy;
    type Run: Run<Self>;

    const TABLE: &'static ModelInfo;
    const SHAPE: Shape = Shape::Single;
    const NEEDS: Needs;
    const FLOW: &'static Flow;

    /// One more than the last place that a collection has.
    #[inline]
    fn places(&self) -> usize {
        0
    }

    /// The index of a collection's member at this place.
    #[inline]
    fn index_at(&self, _place: usize) -> Option<Self::Index> {
        None
    }
}
