//! What a picture shows, before it has a format or a geometry.

pub use super::layout::End;

#[derive(Clone, Debug)]
pub struct Picture {
    pub caption: String,
    pub frame: Block,
    /// What the wires cannot show: patterns, guards, indexes and translations.
    pub notes: Vec<String>,
}

/// The states of the enclosing network in which something exists; `None` stands for all.
pub type States = Option<Vec<&'static str>>;

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub kind: Kind,
    /// The component's path below the root, without indexes.
    pub path: String,
    pub title: String,
    pub subtitle: String,
    /// A few words at the right of the title, such as a size or a state.
    pub badge: String,
    pub tooltip: String,
    pub collection: bool,
    pub states: States,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub children: Vec<Block>,
    pub wires: Vec<Wire>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Atomic,
    /// A network with its inside drawn.
    Open,
    /// A network or a choice whose inside is drawn elsewhere.
    Closed,
    /// A frame of states. Its one input marks the start.
    Chart,
    /// A structure state or a phase. Its outputs are the ways out of it.
    State,
}

#[derive(Clone, Debug, Default)]
pub struct Port {
    pub name: String,
    pub tooltip: String,
    pub discarded: bool,
    pub trigger: bool,
    pub states: States,
}

#[derive(Clone, Debug)]
pub struct Wire {
    pub from: End,
    pub to: End,
    pub text: String,
    /// Whether a pattern or a guard lets only some messages pass.
    pub conditional: bool,
    pub states: States,
}

impl Block {
    pub fn is_frame(&self) -> bool {
        matches!(self.kind, Kind::Open | Kind::Chart)
    }

    /// The block and the port at one end of a wire of this block.
    pub fn port(&self, end: End) -> (&Self, &Port) {
        match end {
            End::Input(port) => (self, &self.inputs[port]),
            End::Output(port) => (self, &self.outputs[port]),
            End::ChildInput(child, port) => self.children[child].port(End::Input(port)),
            End::ChildOutput(child, port) => self.children[child].port(End::Output(port)),
        }
    }

    /// The title, subtitle and badge on one line.
    pub fn heading(&self) -> String {
        let mut heading = self.title.clone();
        if !self.subtitle.is_empty() {
            heading += &format!(": {}", self.subtitle);
        }
        if !self.badge.is_empty() {
            heading += &format!(" ({})", self.badge);
        }
        heading
    }
}

impl Wire {
    pub fn observes(&self) -> bool {
        matches!(self.from, End::ChildInput(..))
    }
}
