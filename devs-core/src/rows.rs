//! Constructors of tables for generated code, which cannot name the fields of a non-exhaustive struct.

use crate::message::{Message, Ports};
use crate::model::Component;
use crate::random::hash;
use crate::table::*;

type Text = &'static str;

pub const fn leaf<P: Ports>(name: Text, doc: Text, kind: ModelKind) -> ModelInfo {
    let (inputs, outputs) = (P::In::PORTS, P::Out::PORTS);
    let (components, couplings, states, transitions) = (&[], &[], &[], &[]);
    ModelInfo {
        name,
        doc,
        kind,
        inputs,
        outputs,
        components,
        couplings,
        states,
        start: None,
        transitions,
    }
}

pub const fn with_parts(
    model: ModelInfo,
    components: &'static [ComponentInfo],
    couplings: &'static [CouplingInfo],
) -> ModelInfo {
    ModelInfo { components, couplings, ..model }
}

pub const fn with_states(
    model: ModelInfo,
    states: &'static [StateInfo],
    start: Option<usize>,
    transitions: &'static [TransitionInfo],
) -> ModelInfo {
    ModelInfo { states, start, transitions, ..model }
}

pub const fn port(name: Text, type_name: Text, doc: Text, states: &'static [usize]) -> PortInfo {
    PortInfo { name, type_name, doc, states }
}

pub const fn component<C: Component>(
    place: u32,
    name: Text,
    type_name: Text,
    role: Role,
    in_classic: bool,
) -> ComponentInfo {
    let (shape, seed, model) = (C::SHAPE, hash(name), || C::TABLE);
    ComponentInfo { name, type_name, shape, role, place, in_classic, seed, model }
}

pub const fn coupling(
    kind: CouplingKind,
    from: EndInfo,
    to: Option<EndInfo>,
    state: Option<usize>,
    conditional: bool,
    text: Text,
) -> CouplingInfo {
    CouplingInfo { kind, from, to, state, conditional, text }
}

pub const fn end(
    component: Option<usize>,
    port: Text,
    id: u64,
    index: Text,
    reach: Reach,
) -> EndInfo {
    EndInfo { component, port, index, id, reach }
}

pub const fn state(name: Text, components: &'static [usize]) -> StateInfo {
    StateInfo { name, components }
}

pub const fn transition(from: usize, to: usize, text: Text) -> TransitionInfo {
    TransitionInfo { from, to, text }
}
