//! Turns a model's table into the boxes and wires of one picture.

use devs_core::table::{
    ComponentInfo, CouplingKind, EndInfo, ModelInfo, ModelKind, PortInfo, Role, Shape,
};

use super::Diagram;
use super::picture::{Block, End, Kind, Picture, Port, States, Wire};
use crate::markup::shortened;
use crate::tables::same;

/// A network is drawn inside its parent while the picture stays within these limits.
const MAX_BOXES: usize = 32;
const MAX_LEVELS: usize = 3;

/// Which structure states of a network to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Start,
    State(usize),
    AllStates,
}

pub struct Builder<'a> {
    diagram: &'a Diagram,
    enclosing: Vec<&'static ModelInfo>,
    boxes: usize,
    pub notes: Vec<String>,
    /// The components that need pictures of their own, with their paths.
    pub elsewhere: Vec<(String, &'static ModelInfo)>,
}

pub fn is_network(info: &ModelInfo) -> bool {
    matches!(info.kind, ModelKind::Network | ModelKind::ClassicNetwork)
}

impl<'a> Builder<'a> {
    pub fn new(diagram: &'a Diagram) -> Self {
        Self { diagram, enclosing: vec![], boxes: 0, notes: vec![], elsewhere: vec![] }
    }

    pub fn frame(&mut self, path: &str, info: &'static ModelInfo, view: View) -> Block {
        if !is_network(info) {
            return closed(path, info, None);
        }
        let state = match view {
            View::Start => info.start,
            View::State(state) => Some(state),
            View::AllStates => None,
        };
        // Inside its parent a network keeps the ports of all its states, as the parent couples them.
        let ports_of = state.filter(|_| view != View::Start);
        let mut block = Block { kind: Kind::Open, ..closed(path, info, ports_of) };
        if let Some(state) = state.or(info.start) {
            block.badge = info.states[state].name.into();
        }

        let present = |&(index, _): &(usize, &ComponentInfo)| {
            state
                .zip(states_with(info, index))
                .is_none_or(|(state, states)| states.contains(&info.states[state].name))
        };
        let components: Vec<_> = info.components.iter().enumerate().filter(present).collect();
        self.boxes += components.len();
        self.enclosing.push(info);
        for &(index, component) in &components {
            let inner = if view == View::AllStates { view } else { View::Start };
            let child = self.child(path, component, inner);
            block.children.push(Block { states: states_with(info, index), ..child });
        }
        self.enclosing.pop();

        for coupling in
            info.couplings.iter().filter(|c| c.state.zip(state).is_none_or(|(a, b)| a == b))
        {
            let child = |end: EndInfo| match end.component {
                Some(index) => components.iter().position(|c| c.0 == index).map(Some),
                None => Some(None),
            };
            let Some(source) = child(coupling.from) else { continue };
            if let (Some(source), "*") = (source, coupling.from.port) {
                block.children[source].outputs.iter_mut().for_each(|port| port.discarded = true);
                continue;
            }
            let from_input = coupling.kind == CouplingKind::Observe || source.is_none();
            let Some(from) = find(&block, source, from_input, coupling.from.port) else { continue };
            let Some(target) = coupling.to else {
                port_mut(&mut block, from).discarded = true;
                continue;
            };
            let Some(to) = child(target).and_then(|c| find(&block, c, c.is_some(), target.port))
            else {
                continue;
            };
            let text = one_line(coupling.text);
            self.note(path, info, &text);
            let states = coupling.state.map(|state| vec![info.states[state].name]);
            add_wire(
                &mut block.wires,
                Wire { from, to, text, conditional: coupling.conditional, states },
            );
        }

        for transition in
            info.transitions.iter().filter(|t| state.is_none_or(|state| state == t.from))
        {
            let Some((owner, port)) = trigger(transition.text) else { continue };
            let child = block.children.iter().position(|child| child.title == owner);
            if let Some(end) = find(&block, child, child.is_none(), port) {
                port_mut(&mut block, end).trigger = true;
            }
        }
        // A port with a wire needs no mark for the rest of its messages.
        for wire in block.wires.clone() {
            port_mut(&mut block, wire.from).discarded = false;
        }
        block
    }

    /// Lists a coupling that says more than its wire, unless its network has pictures of its own.
    fn note(&mut self, path: &str, info: &ModelInfo, text: &str) {
        let nested = !self.enclosing.is_empty();
        let note = if nested { format!("{path}: {text}") } else { text.to_owned() };
        let says_more = text.contains(['(', '[']) || text.contains(" if ");
        if says_more && (!nested || info.states.is_empty()) && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn child(&mut self, parent: &str, component: &ComponentInfo, view: View) -> Block {
        let path = if parent.is_empty() {
            component.name.into()
        } else {
            format!("{parent}.{}", component.name)
        };
        let declared = component.model();
        let info = self.diagram.models.get(&path).copied().unwrap_or(declared);
        let recursive = self.enclosing.iter().any(|outer| same(outer, info));
        let fits =
            self.enclosing.len() < MAX_LEVELS && self.boxes + info.components.len() <= MAX_BOXES;
        let mut block = if fits && !recursive {
            self.frame(&path, info, view)
        } else {
            closed(&path, info, None)
        };
        if block.kind == Kind::Closed || !info.states.is_empty() {
            self.elsewhere.push((path.clone(), info));
        }

        let size = match component.shape {
            Shape::Array(size) => Some(size),
            // Most pools start empty, which says nothing of the model.
            Shape::Pool => self.diagram.sizes.get(&path).copied().filter(|size| *size > 0),
            _ => self.diagram.sizes.get(&path).copied(),
        };
        block.collection = component.shape.is_collection();
        if block.collection {
            block.badge = size.map_or("× n".into(), |size| format!("× {size}"));
        }
        let remarks = [
            (component.shape == Shape::Optional, "optional"),
            (component.shape == Shape::Pool, "pool"),
            (component.role == Role::Executive, "executive"),
            (component.role == Role::Parked, "parks"),
            (recursive, "recursive"),
        ];
        let remarks = remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark));
        let formalism = Some(block.subtitle.as_str()).filter(|text| !text.is_empty());
        block.subtitle =
            [info.name].into_iter().chain(formalism).chain(remarks).collect::<Vec<_>>().join(" · ");
        block.title = component.name.into();
        block.tooltip = described(component.name, component.type_name, info.doc);
        block
    }
}

/// A model as a box with its ports, those of `state` if one is given.
fn closed(path: &str, info: &ModelInfo, state: Option<usize>) -> Block {
    let ports = |ports: &[PortInfo]| {
        let present = |port: &&PortInfo| {
            port.states.is_empty() || state.is_none_or(|s| port.states.contains(&s))
        };
        let port = |port: &PortInfo| Port {
            name: port.name.into(),
            tooltip: described(port.name, port.type_name, port.doc),
            states: (!port.states.is_empty()).then(|| {
                port.states.iter().filter_map(|&s| Some(info.states.get(s)?.name)).collect()
            }),
            ..Port::default()
        };
        ports.iter().filter(present).map(port).collect()
    };
    let subtitle = match info.kind {
        ModelKind::Classic | ModelKind::ClassicNetwork => "classic".into(),
        ModelKind::Mealy => "Mealy".into(),
        ModelKind::Hybrid => "hybrid".into(),
        ModelKind::Choice => {
            info.components.iter().map(|c| c.name).collect::<Vec<_>>().join(" or ")
        }
        _ => String::new(),
    };
    Block {
        kind: if info.components.is_empty() { Kind::Atomic } else { Kind::Closed },
        path: path.into(),
        title: info.name.into(),
        subtitle,
        tooltip: described(info.name, "", info.doc),
        inputs: ports(info.inputs),
        outputs: ports(info.outputs),
        ..Block::default()
    }
}

/// The states of a network or the phases of a machine, each with a row for each way out.
pub fn chart(caption: String, info: &ModelInfo) -> Picture {
    let port = |name: &str| Port { name: name.into(), tooltip: name.into(), ..Port::default() };
    let wire = |from, to, text| Wire {
        from,
        to: End::ChildInput(to, 0),
        text,
        conditional: false,
        states: None,
    };
    let mut frame = Block {
        kind: Kind::Chart,
        title: info.name.into(),
        inputs: vec![port("start")],
        ..Block::default()
    };
    for state in info.states {
        let components: Vec<_> =
            state.components.iter().map(|&index| info.components[index].name).collect();
        let (title, subtitle) = (state.name.into(), components.join(", "));
        frame.children.push(Block {
            kind: Kind::State,
            title,
            subtitle,
            inputs: vec![port("")],
            ..Block::default()
        });
    }
    frame.wires.extend(info.start.map(|start| wire(End::Input(0), start, String::new())));
    for transition in info.transitions {
        let (text, ways) =
            (one_line(transition.text), &mut frame.children[transition.from].outputs);
        frame.wires.push(wire(
            End::ChildOutput(transition.from, ways.len()),
            transition.to,
            text.clone(),
        ));
        ways.push(Port { name: shortened(&text, 44), ..port(&text) });
    }
    Picture { caption, frame, notes: vec![] }
}

fn states_with(info: &ModelInfo, component: usize) -> States {
    let variable = matches!(info.components[component].role, Role::Variable | Role::Parked);
    variable.then(|| {
        info.states.iter().filter(|s| s.components.contains(&component)).map(|s| s.name).collect()
    })
}

/// A port of a child or of the frame itself. There is none if it exists only in another state.
fn find(frame: &Block, child: Option<usize>, is_input: bool, name: &str) -> Option<End> {
    let owner = child.map_or(frame, |child| &frame.children[child]);
    let port = if is_input { &owner.inputs } else { &owner.outputs }
        .iter()
        .position(|port| port.name == name)?;
    Some(match (child, is_input) {
        (None, true) => End::Input(port),
        (None, false) => End::Output(port),
        (Some(child), true) => End::ChildInput(child, port),
        (Some(child), false) => End::ChildOutput(child, port),
    })
}

fn port_mut(frame: &mut Block, end: End) -> &mut Port {
    match end {
        End::Input(port) => &mut frame.inputs[port],
        End::Output(port) => &mut frame.outputs[port],
        End::ChildInput(child, port) => &mut frame.children[child].inputs[port],
        End::ChildOutput(child, port) => &mut frame.children[child].outputs[port],
    }
}

/// Couplings between the same two ports share a wire.
fn add_wire(wires: &mut Vec<Wire>, new: Wire) {
    let Some(wire) = wires.iter_mut().find(|wire| (wire.from, wire.to) == (new.from, new.to))
    else {
        return wires.push(new);
    };
    if !wire.text.lines().any(|line| line == new.text) {
        wire.text = format!("{}\n{}", wire.text, new.text);
    }
    wire.conditional &= new.conditional;
    wire.states = wire.states.take().zip(new.states).map(|(old, new)| [old, new].concat());
}

/// The component and port of a transition such as `on workers[i].done(job) if job.last`.
fn trigger(text: &str) -> Option<(&str, &str)> {
    fn name(text: &str) -> Option<&str> {
        text.trim_start()
            .trim_start_matches("r#")
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    }
    let source = text.strip_prefix("on ")?;
    Some((name(source)?, name(source.split_once('.')?.1)?))
}

fn described(name: &str, type_name: &str, doc: &str) -> String {
    let colon = if type_name.is_empty() { "" } else { ": " };
    let summary = one_line(doc.split("\n\n").next().unwrap_or_default());
    format!("{name}{colon}{type_name}\n{summary}").trim_end().into()
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
