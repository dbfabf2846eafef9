//! Gives each net its own vertical track in a channel.

use super::graph::{Graph, Side};

/// Two wires along one row are worse than this many crossings.
const OVERLAP: i32 = 3;

/// The rows at which a net meets the two walls of a channel.
#[derive(Debug)]
pub struct Comb {
    net: usize,
    left: Vec<i32>,
    right: Vec<i32>,
    top: i32,
    bottom: i32,
}

impl Comb {
    pub fn all(graph: &Graph, channel: usize) -> Vec<Self> {
        let nets = graph.links[channel].chunk_by(|a, b| a.net == b.net);
        nets.map(|links| {
            let (net, top, bottom) = (links[0].net, i32::MAX, i32::MIN);
            let mut comb = Self { net, left: vec![], right: vec![], top, bottom };
            for link in links {
                for pin in [link.from, link.to] {
                    let row = graph.row(pin);
                    let wall =
                        if pin.side == Side::Right { &mut comb.left } else { &mut comb.right };
                    if !wall.contains(&row) {
                        wall.push(row);
                    }
                    (comb.top, comb.bottom) = (comb.top.min(row), comb.bottom.max(row));
                }
            }
            comb
        })
        .collect()
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.top <= other.bottom && other.top <= self.bottom
    }

    /// The crossings if this net's track is to the left of the other's.
    pub fn crossings_before(&self, other: &Self) -> i32 {
        let mut crossings = 0;
        for &row in &self.right {
            crossings += i32::from(other.top < row && row < other.bottom);
            crossings += OVERLAP * i32::from(other.turns_off(row));
        }
        for &row in &other.left {
            crossings += i32::from(self.top < row && row < self.bottom);
        }
        crossings
    }

    fn turns_off(&self, row: i32) -> bool {
        self.left.contains(&row) && self.top < self.bottom
    }
}

#[derive(Debug)]
pub struct Channel {
    /// The nets from left to right, each with its track.
    combs: Vec<(Comb, i32)>,
    pub tracks: i32,
}

impl Channel {
    pub fn new(graph: &Graph, channel: usize) -> Self {
        let mut order: Vec<Comb> = vec![];
        for comb in Comb::all(graph, channel) {
            insert_at_best_place(&mut order, comb);
        }
        for index in 0..order.len() {
            let comb = order.remove(index);
            insert_at_best_place(&mut order, comb);
        }
        let mut combs: Vec<(Comb, i32)> = vec![];
        for comb in order {
            let taken = combs.iter().filter(|(other, _)| other.meets(&comb));
            let track = taken.map(|(other, track)| track + i32::from(other.top < other.bottom));
            let track = track.max().unwrap_or(0);
            combs.push((comb, track));
        }
        let tracks = combs.iter().map(|(_, track)| track + 1).max().unwrap_or(1);
        Self { combs, tracks }
    }

    pub fn track(&self, net: usize) -> i32 {
        self.combs.iter().find(|(comb, _)| comb.net == net).map_or(0, |&(_, track)| track)
    }

    /// Whether a net must step aside on its way to the right wall, as another starts along that row.
    pub fn dodges(&self, net: usize, row: i32) -> bool {
        let own = self.track(net);
        (self.combs.iter())
            .any(|(comb, track)| comb.net != net && *track >= own && comb.turns_off(row))
    }
}

fn insert_at_best_place(order: &mut Vec<Comb>, comb: Comb) {
    let (mut best, mut change) = ((0, 0), 0);
    for (index, other) in order.iter().enumerate() {
        change += other.crossings_before(&comb) - comb.crossings_before(other);
        best = best.min((change, index + 1));
    }
    order.insert(best.1, comb);
}
