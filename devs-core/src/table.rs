//! What a model is made of, as `const` tables for diagrams and other tools.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_core::table::CouplingKind;
//!
//! struct Sink;
//!
//! #[atomic(input(job: u32))]
//! impl Atomic for Sink {
//!     fn external(&mut self, _: Span, _: Bag<SinkIn>, _: &mut Context<Self>) {}
//! }
//!
//! coupled! {
//!     struct Top {
//!         input { job: u32 }
//!         components { sink: Sink }
//!         couplings { input.job -> sink.job; }
//!     }
//! }
//!
//! assert_eq!(Top::INFO.couplings[0].kind, CouplingKind::Input);
//! assert_eq!(Top::INFO.components[0].model().inputs[0].type_name, "u32");
//! ```
//!
//! Tables refer to each other by place: a `usize` is an index into the list that its field names.
//! A recursive model's table leads back to itself.

/// A model's table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ModelInfo {
    /// The name of the type, without generic arguments.
    pub name: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// Its formalism.
    pub kind: ModelKind,
    /// Its input ports, those of all structure states included.
    pub inputs: &'static [PortInfo],
    /// Its output ports, those of all structure states included.
    pub outputs: &'static [PortInfo],
    /// A network's components, the fixed ones first; or a choice's alternatives.
    pub components: &'static [ComponentInfo],
    /// One row for each target of each coupling, in written order.
    pub couplings: &'static [CouplingInfo],
    /// The structure states, or the phases of a state machine.
    pub states: &'static [StateInfo],
    /// Which of `states` comes first.
    pub start: Option<usize>,
    /// The transitions between `states`, in written order.
    pub transitions: &'static [TransitionInfo],
}

/// A model's formalism.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelKind {
    /// An atomic model of Parallel DEVS.
    Atomic,
    /// An atomic model of Classic DEVS.
    Classic,
    /// An atomic model of Revised Parallel DEVS.
    Mealy,
    /// An atomic model with continuous state.
    Hybrid,
    /// A network that fires all its imminent components.
    Network,
    /// A network that fires one imminent component a step.
    ClassicNetwork,
    /// An enum of models with the same ports.
    Choice,
    /// A model of which only the ports are known before the run.
    Erased,
}

/// A port.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PortInfo {
    /// Its name.
    pub name: &'static str,
    /// Its payload type, as written.
    pub type_name: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// The structure states in which it exists; empty if it exists in all.
    pub states: &'static [usize],
}

/// A component of a network, or an alternative of a choice.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ComponentInfo {
    /// Its name.
    pub name: &'static str,
    /// Its type, as written.
    pub type_name: &'static str,
    /// How many models it holds.
    pub shape: Shape,
    /// Its part in structure changes.
    pub role: Role,
    pub(crate) place: u32,
    pub(crate) in_classic: bool,
    pub(crate) seed: u64,
    pub(crate) model: fn() -> &'static ModelInfo,
}

impl ComponentInfo {
    /// The table of the component's model, or of a collection's members.
    pub fn model(&self) -> &'static ModelInfo {
        (self.model)()
    }
}

/// How many models a component holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// One.
    Single,
    /// One or none.
    Optional,
    /// An array of this length.
    Array(usize),
    /// A `Vec`.
    Vec,
    /// A [`Pool`](crate::Pool).
    Pool,
}

impl Shape {
    /// Whether couplings reach the models by an index.
    pub const fn is_collection(self) -> bool {
        !matches!(self, Self::Single | Self::Optional)
    }
}

/// A component's part in structure changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// It exists in every state.
    Fixed,
    /// It exists in every state, and restructures its network.
    Executive,
    /// It exists in the states that list it, and is dropped on leaving.
    Variable,
    /// It exists in the states that list it, and is kept for its return.
    Parked,
}

/// One source and one target of a coupling.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CouplingInfo {
    /// Which of the formalism's relations this belongs to.
    pub kind: CouplingKind,
    /// The source. For a `*` discard its port is `*`.
    pub from: EndInfo,
    /// The target; `None` for a discard.
    pub to: Option<EndInfo>,
    /// The structure state that it belongs to; `None` if it belongs to all.
    pub state: Option<usize>,
    /// Whether a pattern or a guard lets only some messages pass.
    pub conditional: bool,
    /// The whole coupling, as written.
    pub text: &'static str,
}

/// The relation that a coupling belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CouplingKind {
    /// From the network's input to a component (EIC).
    Input,
    /// From a component to a component (IC).
    Internal,
    /// From a component to the network's output (EOC).
    Output,
    /// A copy of what a component's input receives.
    Observe,
    /// To nowhere.
    Discard,
}

/// One end of a coupling.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EndInfo {
    /// Which of the network's components; `None` for the network itself.
    pub component: Option<usize>,
    /// The name of the port.
    pub port: &'static str,
    /// The index, as written; empty if there is none.
    pub index: &'static str,
    pub(crate) id: u64,
    pub(crate) reach: Reach,
}

/// The members that an index is known to mean at compile time.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Reach {
    All,
    One(u64),
    Computed,
}

/// A structure state, or a phase of a state machine.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StateInfo {
    /// Its name.
    pub name: &'static str,
    /// The variable components that exist in it.
    pub components: &'static [usize],
}

/// A transition between two states. One with several origins has a row for each.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TransitionInfo {
    /// The state that it leaves.
    pub from: usize,
    /// The state that it enters.
    pub to: usize,
    /// Its cause as written, beginning with `on` or `after`.
    pub text: &'static str,
}
