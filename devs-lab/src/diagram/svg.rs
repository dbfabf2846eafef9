//! Draws pictures as SVG. The `data-` attributes let the report's slider bring them to life.

use super::layout::{self, End, Layout, Point, ROW, Shape};
use super::picture::{Block, Kind, Picture, Port, States, Wire};
use crate::markup::{Escaped, put, shortened};

pub const STYLE: &str = include_str!("style.css");

/// A box and the wires that leave it share a colour.
const COLOURS: [&str; 8] =
    ["#2a6fbb", "#b0701a", "#1f8a5b", "#8a4fbf", "#b83a6b", "#0f8791", "#66801c", "#5560d0"];
const OWN_COLOUR: &str = "#46525f";
const MARGIN: i32 = 16;
/// Pictures stand side by side up to this width, or that of the widest.
const ROW_WIDTH: i32 = 1300;
const PADDING: i32 = 9;
/// The row of a box's first port, below its title.
const FIRST_ROW: i32 = 3;
const MAX_LABEL: usize = 60;
const MAX_NOTE: usize = 150;

/// All pictures as a file. Small ones of one model stand side by side.
pub fn document(pictures: &[Picture]) -> String {
    let drawings: Vec<_> = pictures.iter().map(|picture| Drawing::new(&picture.frame)).collect();
    let room = drawings.iter().map(|drawing| drawing.shape.width).fold(ROW_WIDTH, i32::max);
    let (mut body, mut width, mut height) = (String::new(), 0, 0);
    let (mut x, mut top, mut model) = (MARGIN, MARGIN, None);
    for (picture, drawing) in pictures.iter().zip(&drawings) {
        let notes: Vec<_> = picture.notes.iter().map(|note| shortened(note, MAX_NOTE)).collect();
        let least = drawing.shape.width.max(width_in_full(&picture.caption, 17.5));
        let needed = notes.iter().map(|note| width_in_full(note, 11.0)).fold(least, i32::max);
        if model.replace(&picture.frame.title) != Some(&picture.frame.title)
            || x + needed > MARGIN + room
        {
            (x, top) = (MARGIN, height + MARGIN);
        }
        body += &text_in_full("caption", (x, top + 16), &picture.caption);
        drawing.draw(&mut body, (x, top + 28), &drawing.shape, OWN_COLOUR, 0);
        let mut y = top + 34 + drawing.shape.rows * ROW;
        for note in &notes {
            y += 15;
            body += &text_in_full("faint", (x, y), note);
        }
        (width, height) = (width.max(x + needed + MARGIN), height.max(y + MARGIN));
        x += needed + 2 * MARGIN;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {}>\n<style>\n{STYLE}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
        root_attributes(width, height)
    )
}

/// One frame as an element of a page that already has the style.
pub fn element(frame: &Block) -> String {
    let drawing = Drawing::new(frame);
    let size = root_attributes(drawing.shape.width + 2 * MARGIN, drawing.shape.rows * ROW + 8);
    let mut out = format!(r#"<svg {size} role="img" aria-label="{}">"#, Escaped(&frame.heading()));
    drawing.draw(&mut out, (MARGIN, 4), &drawing.shape, OWN_COLOUR, 0);
    out + "</svg>"
}

fn root_attributes(width: i32, height: i32) -> String {
    format!(r#"class="devs" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#)
}

/// A block with its size, and its inside laid out.
struct Drawing<'a> {
    block: &'a Block,
    shape: Shape,
    children: Vec<Drawing<'a>>,
    layout: Layout,
    /// The room on the left for the names of a frame's inputs.
    indent: i32,
}

impl<'a> Drawing<'a> {
    fn new(block: &'a Block) -> Self {
        let widest = |ports: &[Port]| ports.iter().map(|p| text_width(&p.name, 11.0)).max();
        let [left, right] = [&block.inputs, &block.outputs].map(|p| widest(p).unwrap_or(0));
        let title = text_width(&block.title, 14.3);
        let [subtitle, badge] = [&block.subtitle, &block.badge].map(|t| text_width(t, 11.0) + 8);
        // The report's slider writes a size, or that the component is parked, into the badge.
        let badge = if block.collection || block.states.is_some() { badge.max(46) } else { badge };
        if !block.is_frame() {
            let rows = |ports: &[Port]| (FIRST_ROW..).take(ports.len()).collect();
            let ports = block.inputs.len().max(block.outputs.len()) as i32;
            let shape = Shape {
                width: (left + right + 12).max(title + badge).max(subtitle).max(56) + 2 * PADDING,
                rows: FIRST_ROW + ports,
                inputs: rows(&block.inputs),
                outputs: rows(&block.outputs),
                // The first rule written is the first tried, so a state's rows keep their order.
                movable_ports: block.kind != Kind::State,
            };
            return Self { block, shape, children: vec![], layout: Layout::default(), indent: 0 };
        }
        let children: Vec<_> = block.children.iter().map(Drawing::new).collect();
        let shapes: Vec<_> = children.iter().map(|child| child.shape.clone()).collect();
        let ends: Vec<_> = block.wires.iter().map(|wire| (wire.from, wire.to)).collect();
        let layout = layout::lay_out(&shapes, block.inputs.len(), block.outputs.len(), &ends);
        let lowered = |rows: &[i32]| rows.iter().map(|row| row + FIRST_ROW).collect();
        let shape = Shape {
            width: (left + layout.width + right + 6).max(title + subtitle + badge + 3 * PADDING),
            rows: FIRST_ROW + layout.rows + 1,
            inputs: lowered(&layout.inputs),
            outputs: lowered(&layout.outputs),
            movable_ports: false,
        };
        Self { block, shape, children, layout, indent: left + 3 }
    }

    /// `shape` is this drawing's own, with the ports where the parent's layout wants them.
    fn draw(&self, out: &mut String, (x, y): Point, shape: &Shape, colour: &str, depth: usize) {
        let block = self.block;
        put!(
            out,
            r#"<g class="block" transform="translate({x} {y})" data-path="{}"{}>"#,
            Escaped(&block.path),
            states_attribute(&block.states)
        );
        self.draw_box(out, colour, depth);
        for (wire, corners) in block.wires.iter().zip(&self.layout.wires) {
            self.draw_wire(out, wire, corners, depth);
        }
        for (index, (child, ((x, y), shape))) in
            self.children.iter().zip(&self.layout.children).enumerate()
        {
            let corner = (x + self.indent, y + FIRST_ROW * ROW);
            child.draw(out, corner, shape, child_colour(index, depth), depth + 1);
        }
        for (port, row) in shape.inputs.iter().enumerate() {
            self.draw_port(out, End::Input(port), row * ROW);
        }
        for (port, row) in shape.outputs.iter().enumerate() {
            self.draw_port(out, End::Output(port), row * ROW);
        }
        out.push_str("</g>\n");
    }

    fn draw_box(&self, out: &mut String, colour: &str, depth: usize) {
        let (block, width, height) = (self.block, self.shape.width, self.shape.rows * ROW);
        let radius = if block.kind == Kind::State { 14 } else { 5 };
        let class = match (block.is_frame(), depth % 2) {
            (false, _) => "body",
            (true, 0) => "frame",
            (true, _) => "frame inner",
        };
        let variable = if block.states.is_some() { " variable" } else { "" };
        let size = format!(r#"width="{width}" height="{height}" rx="{radius}""#);
        put!(out, r#"<g class="box"><title>{}</title>"#, Escaped(&block.tooltip));
        if block.collection {
            for shift in [6, 3] {
                put!(out, r#"<rect class="{class}" x="{shift}" y="{shift}" {size}/>"#);
            }
        }
        put!(out, r#"<rect class="{class}{variable} outline" {size}/>"#);
        let (head, inner) = (if block.is_frame() { 28 } else { 39 }, width - 2 * radius);
        put!(
            out,
            r#"<path d="M0 {head}V{radius}q0 -{radius} {radius} -{radius}h{inner}q{radius} 0 {radius} {radius}V{head}z" fill="{colour}" fill-opacity=".13"/>"#
        );
        if block.kind == Kind::Closed {
            put!(
                out,
                r#"<rect class="discard" x="3" y="3" width="{}" height="{}" rx="3"/>"#,
                width - 6,
                height - 6
            );
        }
        *out += &text("title", (PADDING, 18), &block.title);
        let beside = (2 * PADDING + text_width(&block.title, 14.3), 18);
        *out +=
            &text("faint", if block.is_frame() { beside } else { (PADDING, 32) }, &block.subtitle);
        *out += &text("badge faint end", (width - PADDING, 18), &block.badge);
        out.push_str("</g>");
    }

    fn draw_port(&self, out: &mut String, end: End, y: i32) {
        let (block, port) = self.block.port(end);
        let is_input = matches!(end, End::Input(_));
        let (x, inward, class) =
            if is_input { (0, 1, "name") } else { (self.shape.width, -1, "name end") };
        put!(
            out,
            r#"<g class="port" data-pin="{}"{}><title>{}</title>"#,
            Escaped(&pin_name(block, end)),
            states_attribute(&port.states),
            Escaped(&port.tooltip)
        );
        if port.discarded {
            put!(out, r#"<path class="discard" d="M{x} {y}h10m0 -4v8"/>"#);
        }
        if port.trigger {
            put!(out, r#"<path class="pin trigger" d="M{x} {y}m-5 0l5 -5l5 5l-5 5z"/>"#);
        } else {
            put!(out, r#"<circle class="pin" cx="{x}" cy="{y}" r="3"/>"#);
        }
        // In a frame the wire runs on through the port, so the name stands above it.
        let baseline = if block.is_frame() { y - 4 } else { y + 4 };
        *out += &text(
            class,
            (x + inward * if block.is_frame() { 11 } else { 8 }, baseline),
            &port.name,
        );
        out.push_str("</g>");
    }

    fn draw_wire(&self, out: &mut String, wire: &Wire, corners: &[Point], depth: usize) {
        let mut corners: Vec<Point> =
            corners.iter().map(|(x, y)| (x + self.indent, y + FIRST_ROW * ROW)).collect();
        let last = corners.len() - 1;
        let colour = match wire.from {
            End::ChildOutput(child, _) | End::ChildInput(child, _) => child_colour(child, depth),
            _ => {
                corners[0].0 = 0;
                OWN_COLOUR
            }
        };
        if let End::Output(_) = wire.to {
            corners[last].0 = self.shape.width;
        }
        let (x, y) = corners[last];
        let class = match (wire.observes(), wire.conditional) {
            (true, _) => " observe",
            (_, true) => " conditional",
            _ => "",
        };
        let line = rounded(&corners);
        put!(
            out,
            r#"<g class="wire{class}" color="{colour}" data-from="{}" data-to="{}"{}><title>{}</title>"#,
            Escaped(&pin_name(self.block, wire.from)),
            Escaped(&pin_name(self.block, wire.to)),
            states_attribute(&wire.states),
            Escaped(&wire.text)
        );
        put!(out, r#"<path class="reach" d="{line}"/><path class="line" d="{line}"/>"#);
        put!(out, r#"<path class="arrow" d="M{} {y}l-7 -3.5v7z"/></g>"#, x - 3);
    }
}

fn child_colour(child: usize, depth: usize) -> &'static str {
    COLOURS[(child + 3 * depth) % COLOURS.len()]
}

/// The name by which the report's script knows a port.
fn pin_name(block: &Block, end: End) -> String {
    let (owner, port) = block.port(end);
    let direction = if matches!(end, End::Input(_) | End::ChildInput(..)) { "in" } else { "out" };
    format!("{} {direction} {}", owner.path, port.name)
}

fn states_attribute(states: &States) -> String {
    states.as_ref().map_or_else(String::new, |states| {
        format!(r#" data-states="{}""#, Escaped(&states.join(" ")))
    })
}

/// Round corners show which way a wire turns where it joins or leaves another.
fn rounded(corners: &[Point]) -> String {
    let mut path = format!("M{} {}", corners[0].0, corners[0].1);
    for three in corners.windows(3) {
        let (x, y) = three[1];
        let toward = |(to_x, to_y): Point| {
            (x + (to_x - x).clamp(-10, 10) / 2, y + (to_y - y).clamp(-10, 10) / 2)
        };
        let (before, after) = (toward(three[0]), toward(three[2]));
        put!(path, "L{} {}Q{x} {y} {} {}", before.0, before.1, after.0, after.1);
    }
    let (x, y) = corners[corners.len() - 1];
    path + &format!("L{x} {y}")
}

fn text(class: &str, at: Point, text: &str) -> String {
    text_in_full(class, at, &shortened(text, MAX_LABEL))
}

fn text_in_full(class: &str, (x, y): Point, text: &str) -> String {
    format!(r#"<text class="{class}" x="{x}" y="{y}">{}</text>"#, Escaped(text))
}

fn text_width(text: &str, size: f64) -> i32 {
    width_in_full(&shortened(text, MAX_LABEL), size)
}

/// A slightly generous estimate for Helvetica, as no font is at hand to measure.
fn width_in_full(text: &str, size: f64) -> i32 {
    let ems = text.chars().map(|c| match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '[' | ']' | '!' => 0.3,
        'r' | '(' | ')' | '-' | '{' | '}' => 0.35,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
        'A'..='Z' | '&' => 0.73,
        '\u{1100}'.. => 1.05,
        _ => 0.58,
    });
    (ems.sum::<f64>() * size).ceil() as i32
}
