//! A network as columns of items, in which every link stays within one channel between columns.

use std::collections::{BTreeMap, BTreeSet};

use super::{End, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pin {
    pub item: usize,
    pub side: Side,
    pub port: usize,
}

/// The part of a wire in one channel. Wires from one source form a net and share their way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub net: usize,
    pub from: Pin,
    pub to: Pin,
}

/// A box; or, with no rows, a port of the network or the place where a net passes a column.
#[derive(Debug, Default)]
pub struct Item {
    pub column: usize,
    pub width: i32,
    pub rows: i32,
    pub movable_ports: bool,
    /// Each link of the item, as its own pin and the other one.
    pub neighbours: Vec<(Pin, Pin)>,
}

/// All that arranging may change.
#[derive(Clone, Debug, Default)]
pub struct Places {
    /// The items of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    pub top: Vec<i32>,
    /// For each item and side, the row of each port below the item's top.
    pub ports: Vec<[Vec<i32>; 2]>,
}

/// The items are the children, then the inputs, the outputs and the passing places.
#[derive(Debug, Default)]
pub struct Graph {
    pub items: Vec<Item>,
    pub places: Places,
    /// The distinct links of each channel, sorted by net.
    pub links: Vec<Vec<Link>>,
    /// The links of each wire.
    pub routes: Vec<Vec<Link>>,
}

impl Graph {
    pub fn new(shapes: &[Shape], inputs: usize, outputs: usize, wires: &[(End, End)]) -> Self {
        let columns = assign_columns(shapes.len(), wires);
        let last = columns.iter().max().map_or(1, |column| column + 1);
        let mut graph = Self::default();
        graph.places.columns = vec![vec![]; last + 1];
        for (shape, column) in shapes.iter().zip(columns) {
            graph.add(column, shape);
        }
        let dot = Shape { inputs: vec![0], outputs: vec![0], ..Shape::default() };
        for port in 0..inputs + outputs {
            graph.add(if port < inputs { 0 } else { last }, &dot);
        }
        let pin = |end| match end {
            End::Input(p) => Pin { item: shapes.len() + p, side: Side::Right, port: 0 },
            End::Output(p) => Pin { item: shapes.len() + inputs + p, side: Side::Left, port: 0 },
            End::ChildInput(item, port) => Pin { item, side: Side::Left, port },
            End::ChildOutput(item, port) => Pin { item, side: Side::Right, port },
        };

        let (mut nets, mut passes) = (BTreeMap::new(), BTreeMap::new());
        for &(source, target) in wires {
            let fresh = nets.len();
            let net = *nets.entry(source).or_insert(fresh);
            let (mut from, to, mut route) = (pin(source), pin(target), vec![]);
            while graph.channel(from) != graph.channel(to) {
                let (column, near, far) = match graph.channel(from) {
                    channel if channel < graph.channel(to) => {
                        (channel + 1, Side::Left, Side::Right)
                    }
                    channel => (channel, Side::Right, Side::Left),
                };
                let item = *passes.entry((net, column)).or_insert_with(|| graph.add(column, &dot));
                route.push(Link { net, from, to: Pin { item, side: near, port: 0 } });
                from = Pin { item, side: far, port: 0 };
            }
            route.push(Link { net, from, to });
            graph.routes.push(route);
        }

        graph.links = vec![vec![]; last];
        for link in graph.routes.iter().flatten().copied().collect::<BTreeSet<_>>() {
            let channel = graph.channel(link.from);
            graph.links[channel].push(link);
            graph.items[link.from.item].neighbours.push((link.from, link.to));
            graph.items[link.to.item].neighbours.push((link.to, link.from));
        }
        graph
    }

    fn add(&mut self, column: usize, shape: &Shape) -> usize {
        let Shape { width, rows, movable_ports, .. } = *shape;
        self.places.columns[column].push(self.items.len());
        self.places.top.push(0);
        self.places.ports.push([shape.inputs.clone(), shape.outputs.clone()]);
        self.items.push(Item { column, width, rows, movable_ports, neighbours: vec![] });
        self.items.len() - 1
    }

    /// The channel that a pin faces. Channel `c` lies to the right of column `c`.
    pub fn channel(&self, pin: Pin) -> usize {
        self.items[pin.item].column - usize::from(pin.side == Side::Left)
    }

    pub fn offset(&self, pin: Pin) -> i32 {
        self.places.ports[pin.item][pin.side as usize][pin.port]
    }

    pub fn row(&self, pin: Pin) -> i32 {
        self.places.top[pin.item] + self.offset(pin)
    }

    pub fn height(&self) -> i32 {
        let bottoms = self.items.iter().zip(&self.places.top).map(|(item, top)| top + item.rows);
        bottoms.max().unwrap_or(0)
    }
}

/// Gives each child a column from 1 on, so that most wires run to the right.
fn assign_columns(count: usize, wires: &[(End, End)]) -> Vec<usize> {
    let mut sources = vec![BTreeSet::new(); count];
    let mut fed_from_outside = vec![false; count];
    for wire in wires {
        match *wire {
            (End::Input(_), End::ChildInput(to, _)) => fed_from_outside[to] = true,
            (End::ChildOutput(from, _) | End::ChildInput(from, _), End::ChildInput(to, _))
                if from != to =>
            {
                sources[to].insert(from);
            }
            _ => {}
        }
    }
    let mut columns = vec![0; count];
    // A cycle is entered where messages enter it, and else at the child declared first.
    while let Some(next) = (0..count).filter(|&child| columns[child] == 0).min_by_key(|&child| {
        let waits = sources[child].iter().any(|&source| columns[source] == 0);
        let reached = sources[child].iter().any(|&source| columns[source] > 0);
        (waits, !fed_from_outside[child], !reached)
    }) {
        columns[next] = 1 + sources[next].iter().map(|&source| columns[source]).max().unwrap_or(0);
    }
    // A pure source stands next to its first receiver.
    for child in (0..count).filter(|&child| sources[child].is_empty() && !fed_from_outside[child]) {
        let receivers = (0..count).filter(|&other| sources[other].contains(&child));
        columns[child] = receivers.map(|other| columns[other] - 1).min().unwrap_or(1);
    }
    columns
}
