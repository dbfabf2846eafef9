//! Large models as source text, to measure compile time.

/// The atomic model that the others are made of.
pub const NODE: &str = "
use devs_core::prelude::*;

#[derive(Default)]
pub struct Node(Span);

#[atomic(input(a: u32, b: u32, c: u32), output(x: u32, y: u32, z: u32))]
impl Atomic for Node {
    fn time_advance(&self) -> Span { self.0 }
    fn output(&self, out: &mut Outbox<NodeOut>) { out.send(NodeOut::X(1)); }
    fn internal(&mut self, _: &mut Context<Self>) { self.0 = Span::INFINITY; }
    fn external(&mut self, _: Span, _: Bag<NodeIn>, _: &mut Context<Self>) {}
}
";

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

/// `size` named components with three couplings each.
pub fn network(size: usize) -> String {
    let components = each(size, |n| format!("n{n}: Node = Node::default(),"));
    let couplings = each(size, |n| {
        let [a, b, c] = [1, 7, 13].map(|offset| (n + offset) % size);
        format!("n{n}.x -> n{a}.a; n{n}.y -> n{b}.b; n{n}.z -> n{c}.c;")
    });
    format!(
        "coupled! {{ pub struct Large {{ components {{ {components} }} couplings {{ {couplings} }} }} }}"
    )
}

/// A ring of `size` structure states, each with a component of its own.
pub fn states(size: usize) -> String {
    let variables = each(size, |n| format!("n{n}: Node = Node::default(),"));
    let states = each(size, |n| {
        format!(
            "state S{n}(n{n}) {{ couplings {{ hub.x -> n{n}.a; n{n}.x -> hub.a; n{n}.* -> _; }} }}"
        )
    });
    let transitions = each(size, |n| format!("S{n} -> S{} on hub.y;", (n + 1) % size));
    format!(
        "structure_states! {{ pub struct Large {{
            components {{ hub: Node = Node::default() }} variable {{ {variables} }} couplings {{ hub.z -> _; }}
            {states} transitions {{ start S0; {transitions} }}
        }} }}"
    )
}
