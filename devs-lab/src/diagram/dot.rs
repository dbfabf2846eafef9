//! Writes pictures in Graphviz's DOT language: one graph, with a cluster for each picture.

use super::picture::{Block, End, Kind, Picture, Port};
use crate::markup::{Escaped, printable, put};

pub fn document(pictures: &[Picture]) -> String {
    let mut out = String::from(
        "digraph model {\n  graph [rankdir=LR, fontname=Helvetica, labeljust=l];\n  \
         node [fontname=Helvetica, fontsize=11];\n  \
         edge [fontname=Helvetica, fontsize=10, arrowsize=0.6, color=\"#46525f\"];\n",
    );
    // Graphviz stacks clusters from the bottom up.
    for (index, picture) in pictures.iter().enumerate().rev() {
        block(&mut out, &picture.frame, &format!("p{index}"), &picture.caption, 1);
    }
    out + "}\n"
}

fn block(out: &mut String, this: &Block, id: &str, label: &str, depth: usize) {
    let indent = "  ".repeat(depth);
    if this.kind == Kind::State {
        put!(out, "{indent}{id} [shape=box, style=rounded, label={}];\n", quoted(label));
        return;
    }
    if !this.is_frame() {
        put!(out, "{indent}{id} [shape=plain, label=<{}>];\n", table(this));
        return;
    }
    let style = if this.states.is_some() { "rounded,dashed" } else { "rounded" };
    put!(out, "{indent}subgraph cluster_{id} {{\n");
    put!(out, "{indent}  label={}; style=\"{style}\";\n", quoted(label));
    let shape = if this.kind == Kind::Chart { "point" } else { "cds" };
    for (side, ports) in [('i', &this.inputs), ('o', &this.outputs)] {
        for (index, port) in ports.iter().enumerate() {
            put!(
                out,
                "{indent}  {id}_{side}{index} [shape={shape}, label={}];\n",
                quoted(&port.name)
            );
        }
    }
    for (index, child) in this.children.iter().enumerate() {
        block(out, child, &format!("{id}_{index}"), &child.heading(), depth + 1);
    }
    for wire in &this.wires {
        let attributes = match (this.kind, wire.observes(), wire.conditional) {
            (Kind::Chart, ..) => format!("label={}", quoted(&wire.text)),
            (_, true, _) => format!("style=dotted, tooltip={}", quoted(&wire.text)),
            (_, _, true) => format!("style=dashed, tooltip={}", quoted(&wire.text)),
            _ => format!("tooltip={}", quoted(&wire.text)),
        };
        let [from, to] = [wire.from, wire.to].map(|end| node(this, id, end));
        put!(out, "{indent}  {from} -> {to} [{attributes}];\n");
    }
    put!(out, "{indent}}}\n");
}

fn node(frame: &Block, id: &str, end: End) -> String {
    let (child, port, compass) = match end {
        End::Input(port) => return format!("{id}_i{port}"),
        End::Output(port) => return format!("{id}_o{port}"),
        End::ChildInput(child, port) => (child, format!("i{port}"), 'w'),
        End::ChildOutput(child, port) => (child, format!("o{port}"), 'e'),
    };
    match frame.children[child].kind {
        Kind::State => format!("{id}_{child}"),
        Kind::Open | Kind::Chart => format!("{id}_{child}_{port}"),
        Kind::Atomic | Kind::Closed => format!("{id}_{child}:{port}:{compass}"),
    }
}

fn table(block: &Block) -> String {
    let border = if block.collection || block.kind == Kind::Closed { 2 } else { 1 };
    let mut table = format!(
        r##"<table border="{border}" cellborder="0" cellspacing="0" cellpadding="3"><tr><td colspan="2" bgcolor="#e3ecf6">{}</td></tr>"##,
        Escaped(&block.heading().replace('\\', "\\\\"))
    );
    for row in 0..block.inputs.len().max(block.outputs.len()) {
        let name = |ports: &[Port]| ports.get(row).map(|p| Escaped(&p.name).to_string());
        let [input, output] = [&block.inputs, &block.outputs].map(|p| name(p).unwrap_or_default());
        put!(table, r#"<tr><td port="i{row}" align="left">{input}</td>"#);
        put!(table, r#"<td port="o{row}" align="right">{output}</td></tr>"#);
    }
    table + "</table>"
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '&' => quoted.push_str("&amp;"),
            '\n' => quoted.push_str("\\n"),
            _ => quoted.push(printable(c)),
        }
    }
    quoted + "\""
}
