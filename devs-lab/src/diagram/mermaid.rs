//! Writes pictures as one Mermaid flowchart, with a subgraph for each picture.
//!
//! Mermaid's boxes have no ports, so a wire's label names them.

use super::picture::{Block, End, Kind, Picture};
use crate::markup::{printable, put};

pub fn document(pictures: &[Picture]) -> String {
    let mut out = String::from("flowchart TB\n");
    for (index, picture) in pictures.iter().enumerate() {
        block(&mut out, &picture.frame, &format!("p{index}"), &picture.caption, 1);
    }
    // Invisible links keep the pictures one below the other.
    for index in 1..pictures.len() {
        put!(out, "  p{} ~~~ p{index}\n", index - 1);
    }
    out
}

fn block(out: &mut String, this: &Block, id: &str, label: &str, depth: usize) {
    let (indent, label) = ("  ".repeat(depth), quoted(label));
    match this.kind {
        Kind::State => return put!(out, "{indent}{id}({label})\n"),
        Kind::Closed => return put!(out, "{indent}{id}[[{label}]]\n"),
        Kind::Atomic => return put!(out, "{indent}{id}[{label}]\n"),
        Kind::Open | Kind::Chart => put!(out, "{indent}subgraph {id}[{label}]\n"),
    }
    put!(out, "{indent}  direction LR\n");
    for (side, ports) in [('i', &this.inputs), ('o', &this.outputs)] {
        for (index, port) in ports.iter().enumerate() {
            put!(out, "{indent}  {id}_{side}{index}([{}])\n", quoted(&port.name));
        }
    }
    for (index, child) in this.children.iter().enumerate() {
        block(out, child, &format!("{id}_{index}"), &child.heading(), depth + 1);
    }
    for wire in &this.wires {
        let [(from, source), (to, target)] = [wire.from, wire.to].map(|end| node(this, id, end));
        let label = match (source, target) {
            _ if this.kind == Kind::Chart => wire.text.clone(),
            (Some(source), Some(target)) if source != target => format!("{source} → {target}"),
            _ => source.or(target).unwrap_or_default().to_owned(),
        };
        let label = if label.is_empty() { label } else { format!("|{}|", quoted(&label)) };
        let arrow = if wire.conditional || wire.observes() { "-.->" } else { "-->" };
        put!(out, "{indent}  {from} {arrow}{label} {to}\n");
    }
    put!(out, "{indent}end\n");
}

/// The node at one end of a wire, and the port's name unless that node is the port.
fn node<'a>(frame: &'a Block, id: &str, end: End) -> (String, Option<&'a str>) {
    let (child, port) = match end {
        End::Input(port) => return (format!("{id}_i{port}"), None),
        End::Output(port) => return (format!("{id}_o{port}"), None),
        End::ChildInput(child, port) => (child, format!("i{port}")),
        End::ChildOutput(child, port) => (child, format!("o{port}")),
    };
    if frame.children[child].is_frame() {
        (format!("{id}_{child}_{port}"), None)
    } else {
        (format!("{id}_{child}"), Some(&frame.port(end).1.name))
    }
}

/// Mermaid reads HTML, Markdown, formulas and directives even inside quotes.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars().map(printable) {
        match c {
            '"' | '#' | '&' | '<' | '>' | '`' | '*' | '$' | '%' | '\\' | '|' | '[' | '~' => {
                put!(quoted, "#{};", u32::from(c));
            }
            _ => quoted.push(c),
        }
    }
    quoted + if text.is_empty() { " \"" } else { "\"" }
}
