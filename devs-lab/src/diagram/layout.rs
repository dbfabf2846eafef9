//! Places the boxes of one network in columns, left to right, and routes its wires at right angles.
//!
//! The method is the layered one of Sugiyama, Tagawa and Toda, with ports. Heights are whole rows,
//! so that ports line up exactly; widths are pixels.

mod arrange;
mod graph;
mod tracks;

use graph::{Graph, Pin, Side};
use tracks::Channel;

/// Pixels from one row to the next.
pub const ROW: i32 = 18;
/// Pixels between two vertical wires.
const TRACK: i32 = 9;
/// Pixels kept free of vertical wires on each side of a column, for arrowheads and marks.
const CLEARANCE: i32 = 18;
/// Pixels by which a wire steps aside from another that runs along the same row.
const DODGE: i32 = 6;

pub type Point = (i32, i32);

/// A box, with the row of each port counted from its top.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub width: i32,
    pub rows: i32,
    pub inputs: Vec<i32>,
    pub outputs: Vec<i32>,
    /// Whether ports may trade rows to save crossings.
    pub movable_ports: bool,
}

/// One end of a wire: a port of the network itself, or a child and its port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Input(usize),
    Output(usize),
    ChildInput(usize, usize),
    ChildOutput(usize, usize),
}

#[derive(Debug, Default)]
pub struct Layout {
    pub width: i32,
    /// The last row in use.
    pub rows: i32,
    /// Each child's top left corner, and its shape with the ports as they were arranged.
    pub children: Vec<(Point, Shape)>,
    /// The rows of the network's own ports, on the left and the right edge.
    pub inputs: Vec<i32>,
    pub outputs: Vec<i32>,
    /// The corners of each wire, from source to target.
    pub wires: Vec<Vec<Point>>,
}

pub fn lay_out(shapes: &[Shape], inputs: usize, outputs: usize, wires: &[(End, End)]) -> Layout {
    let mut graph = Graph::new(shapes, inputs, outputs, wires);
    arrange::arrange(&mut graph);
    let channels: Vec<Channel> = (0..graph.links.len()).map(|c| Channel::new(&graph, c)).collect();

    // Columns and channels alternate; `edges` holds the left and right edge of each column.
    let mut edges: Vec<(i32, i32)> = vec![];
    let mut x = 0;
    for (column, items) in graph.places.columns.iter().enumerate() {
        let width = items.iter().map(|&item| graph.items[item].width).max().unwrap_or(0);
        edges.push((x, x + width));
        x += width + channels.get(column).map_or(0, |c| 2 * CLEARANCE + (c.tracks - 1) * TRACK);
    }
    let left = |item: usize| {
        let (from, to) = edges[graph.items[item].column];
        (from + to - graph.items[item].width) / 2
    };
    let point = |pin: Pin| {
        let across = if pin.side == Side::Right { graph.items[pin.item].width } else { 0 };
        (left(pin.item) + across, graph.row(pin) * ROW)
    };

    let route = |links: &Vec<graph::Link>| {
        let mut corners = vec![];
        for link in links {
            let column = graph.channel(link.from);
            let channel = &channels[column];
            let track = edges[column].1 + CLEARANCE + channel.track(link.net) * TRACK;
            let turn = |pin: Pin| {
                let (x, y) = point(pin);
                if pin.side == Side::Left && channel.dodges(link.net, graph.row(pin)) {
                    let back = edges[column + 1].0 - CLEARANCE + DODGE;
                    vec![(x, y), (back, y), (back, y + DODGE), (track, y + DODGE)]
                } else {
                    vec![(x, y), (track, y)]
                }
            };
            corners.extend(turn(link.from));
            corners.extend(turn(link.to).into_iter().rev());
        }
        without_straight_corners(corners)
    };

    let top = &graph.places.top;
    let child = |(item, shape): (usize, &Shape)| {
        let [inputs, outputs] = graph.places.ports[item].clone();
        ((left(item), top[item] * ROW), Shape { inputs, outputs, ..*shape })
    };
    Layout {
        width: x,
        rows: graph.height(),
        children: shapes.iter().enumerate().map(child).collect(),
        inputs: top[shapes.len()..][..inputs].to_vec(),
        outputs: top[shapes.len() + inputs..][..outputs].to_vec(),
        wires: graph.routes.iter().map(route).collect(),
    }
}

fn without_straight_corners(corners: Vec<Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = vec![];
    for c in corners {
        if let [.., a, b] = kept[..]
            && ((a.0 == b.0 && b.0 == c.0) || (a.1 == b.1 && b.1 == c.1))
        {
            kept.pop();
        }
        if kept.last() != Some(&c) {
            kept.push(c);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::arrange::Dice;
    use super::*;

    fn shape(inputs: i32, outputs: i32, movable_ports: bool) -> Shape {
        Shape {
            width: 60 + 10 * inputs,
            rows: 3 + inputs.max(outputs),
            inputs: (3..3 + inputs).collect(),
            outputs: (3..3 + outputs).collect(),
            movable_ports,
        }
    }

    #[test]
    fn a_chain_is_a_straight_line() {
        let shapes = vec![shape(1, 1, true); 3];
        let wires = [
            (End::Input(0), End::ChildInput(2, 0)),
            (End::ChildOutput(2, 0), End::ChildInput(0, 0)),
            (End::ChildOutput(0, 0), End::ChildInput(1, 0)),
            (End::ChildOutput(1, 0), End::Output(0)),
        ];
        for wire in lay_out(&shapes, 1, 1, &wires).wires {
            assert!(matches!(wire[..], [a, b] if a.1 == b.1 && a.0 < b.0), "{wire:?}");
        }
    }

    /// Wires meet their ports, avoid every box, and share a stretch only if they share an end.
    #[test]
    fn random_networks_are_drawn_without_ambiguity() {
        let mut dice = Dice::default();
        for _ in 0..40 {
            let count = 1 + dice.below(6);
            let shapes: Vec<_> = (0..count).map(|_| shape(2, 3, dice.below(2) == 0)).collect();
            let mut wires = vec![];
            for _ in 0..dice.below(14) {
                let from = match dice.below(8) {
                    0 => End::Input(dice.below(2)),
                    _ => End::ChildOutput(dice.below(count), dice.below(3)),
                };
                let to = match dice.below(8) {
                    0 => End::Output(dice.below(2)),
                    _ => End::ChildInput(dice.below(count), dice.below(2)),
                };
                wires.push((from, to));
            }
            check(&lay_out(&shapes, 2, 2, &wires), &wires);
        }
    }

    fn check(layout: &Layout, wires: &[(End, End)]) {
        let port = |end| match end {
            End::Input(p) => (0, layout.inputs[p] * ROW),
            End::Output(p) => (layout.width, layout.outputs[p] * ROW),
            End::ChildInput(c, p) => {
                let ((x, y), shape) = &layout.children[c];
                (*x, y + shape.inputs[p] * ROW)
            }
            End::ChildOutput(c, p) => {
                let ((x, y), shape) = &layout.children[c];
                (x + shape.width, y + shape.outputs[p] * ROW)
            }
        };
        let boxes: Vec<_> = (layout.children.iter())
            .map(|&((x, y), ref shape)| ((x, y), (x + shape.width, y + shape.rows * ROW)))
            .collect();
        let overlap = |a: (Point, Point), b: (Point, Point)| {
            (a.1.0.min(b.1.0) - a.0.0.max(b.0.0), a.1.1.min(b.1.1) - a.0.1.max(b.0.1))
        };
        for (i, &a) in boxes.iter().enumerate() {
            assert!(boxes[..i].iter().map(|&b| overlap(a, b)).all(|(x, y)| x < 0 || y < 0));
        }
        let mut stretches: Vec<((End, End), (Point, Point))> = vec![];
        for (corners, &wire) in layout.wires.iter().zip(wires) {
            assert_eq!((corners[0], corners[corners.len() - 1]), (port(wire.0), port(wire.1)));
            for pair in corners.windows(2) {
                let stretch = (pair[0].min(pair[1]), pair[0].max(pair[1]));
                assert!(pair[0].0 == pair[1].0 || pair[0].1 == pair[1].1);
                for &((left, top), (right, bottom)) in &boxes {
                    let (x, y) = overlap(stretch, ((left + 1, top), (right - 1, bottom)));
                    assert!(x < 0 || y < 0, "{wire:?} runs through a box");
                }
                for &(other, theirs) in &stretches {
                    let (x, y) = overlap(stretch, theirs);
                    let shared = x.min(y) == 0 && x.max(y) > 0;
                    assert!(
                        !shared || other.0 == wire.0 || other.1 == wire.1,
                        "{wire:?} {other:?}"
                    );
                }
                stretches.push((wire, stretch));
            }
        }
    }
}
