//! Orders each column and chooses rows, for few crossings and straight wires.

use super::graph::{Graph, Side};
use super::tracks::Comb;

/// What a crossing, a bend and a row of height cost, in rows of vertical wire.
const CROSSING: i32 = 12;
const BEND: i32 = 5;
const HEIGHT: i32 = 6;
/// Trials times links: bounds the time that a large network takes.
const EFFORT: usize = 30_000;

/// A fixed sequence of choices, so that a model always gives the same picture.
#[derive(Default)]
pub struct Dice(u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        // Knuth's multiplier and increment for MMIX.
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// Sorts by barycentre, then keeps each random change that does no harm.
pub fn arrange(graph: &mut Graph) {
    let columns = graph.places.columns.len();
    settle(graph);
    let mut best = (cost(graph), graph.places.clone());
    let mut keep_if_better = |graph: &mut Graph| {
        settle(graph);
        match cost(graph) {
            cost if cost <= best.0 => best = (cost, graph.places.clone()),
            _ => graph.places.clone_from(&best.1),
        }
    };
    let sweep = |graph: &mut Graph, side| {
        for step in 0..columns {
            let column = if side == Side::Left { step } else { columns - 1 - step };
            sort(graph, column, Some(side));
        }
    };
    for side in [Side::Left, Side::Right].repeat(3) {
        sweep(graph, side);
    }
    keep_if_better(graph);

    let links: usize = graph.links.iter().map(Vec::len).sum();
    let mut dice = Dice::default();
    for _ in 0..(links * 12).min(EFFORT / links.max(1)) {
        let item = dice.below(graph.items.len());
        let column = graph.items[item].column;
        match dice.below(8) {
            0 => sweep(graph, [Side::Left, Side::Right][dice.below(2)]),
            1 => sort(graph, column, None),
            2 | 3 => move_net(graph, &mut dice),
            _ => {
                let items = &mut graph.places.columns[column];
                items.retain(|&other| other != item);
                items.insert(dice.below(items.len() + 1), item);
                place(graph, column, None);
                for near in [column.wrapping_sub(1), column + 1] {
                    if near < columns && dice.below(2) == 0 {
                        sort(
                            graph,
                            near,
                            Some(if near < column { Side::Right } else { Side::Left }),
                        );
                    }
                }
            }
        }
        for item in 0..graph.items.len() {
            sort_ports(graph, item);
        }
        keep_if_better(graph);
    }
}

/// Moves a whole wire to one row, which moving its passing places one at a time rarely finds.
fn move_net(graph: &mut Graph, dice: &mut Dice) {
    let row = dice.below(graph.height() as usize + 3) as i32 - 1;
    for link in graph.routes[dice.below(graph.routes.len())].clone() {
        for item in [link.from.item, link.to.item] {
            if graph.items[item].rows == 0 {
                let places = &mut graph.places;
                places.top[item] = row;
                places.columns[graph.items[item].column]
                    .sort_by_key(|&other| 2 * places.top[other] + graph.items[other].rows);
            }
        }
    }
}

fn cost(graph: &Graph) -> i32 {
    let mut cost = HEIGHT * graph.height();
    for (channel, links) in graph.links.iter().enumerate() {
        for link in links {
            let rise = (graph.row(link.from) - graph.row(link.to)).abs();
            cost += rise + BEND * rise.signum();
        }
        let combs = Comb::all(graph, channel);
        for (index, a) in combs.iter().enumerate() {
            for b in &combs[..index] {
                if a.meets(b) {
                    cost += CROSSING * a.crossings_before(b).min(b.crossings_before(a));
                }
            }
        }
    }
    cost
}

/// Chooses rows for the present order, with the topmost item in row 0.
fn settle(graph: &mut Graph) {
    let columns = graph.places.columns.len();
    for column in (1..columns).chain((0..columns - 1).rev()) {
        place(graph, column, None);
    }
    let highest = graph.places.top.iter().copied().min().unwrap_or(0);
    graph.places.top.iter_mut().for_each(|top| *top -= highest);
}

/// The tops at which an item's links on one side, or on both, would be straight.
fn wishes(graph: &Graph, item: usize, side: Option<Side>) -> Vec<i32> {
    let is_box = graph.items[item].rows > 0;
    let mut wishes = vec![];
    for &(own, other) in &graph.items[item].neighbours {
        // A wire that turns back around a box should not drag the box along.
        if side.is_none_or(|side| side == own.side) && !(is_box && own.side == other.side) {
            wishes.push(graph.row(other) - graph.offset(own));
        }
    }
    wishes
}

fn mean(values: &[i32]) -> Option<f64> {
    (!values.is_empty()).then(|| f64::from(values.iter().sum::<i32>()) / values.len() as f64)
}

fn sort(graph: &mut Graph, column: usize, side: Option<Side>) {
    let middle = |&item: &usize| {
        let top = mean(&wishes(graph, item, side)).unwrap_or(f64::from(graph.places.top[item]));
        (top + f64::from(graph.items[item].rows) / 2.0, item)
    };
    let mut items: Vec<_> = graph.places.columns[column].iter().map(middle).collect();
    items.sort_by(|a, b| a.0.total_cmp(&b.0));
    graph.places.columns[column] = items.iter().map(|&(_, item)| item).collect();
    place(graph, column, side);
    for (_, item) in items {
        sort_ports(graph, item);
    }
}

fn sort_ports(graph: &mut Graph, item: usize) {
    for side in [Side::Left, Side::Right] {
        let mut rows = graph.places.ports[item][side as usize].clone();
        if !graph.items[item].movable_ports || rows.len() < 2 {
            continue;
        }
        let mut pulls = vec![(0.0, 0.0); rows.len()];
        for &(own, other) in graph.items[item].neighbours.iter().filter(|(own, _)| own.side == side)
        {
            // Wires that turn back nest inside each other, so their order is the reverse.
            let (own_row, row) = (graph.row(own), graph.row(other));
            let wish = if other.side == side { (row - own_row).signum() * 1000 - row } else { row };
            pulls[own.port] = (pulls[own.port].0 + f64::from(wish), pulls[own.port].1 + 1.0);
        }
        let pull = |port: usize| match pulls[port] {
            (_, 0.0) => f64::INFINITY,
            (sum, count) => sum / count,
        };
        let mut ports: Vec<usize> = (0..rows.len()).collect();
        ports.sort_by(|&a, &b| pull(a).total_cmp(&pull(b)));
        rows.sort_unstable();
        for (port, row) in ports.into_iter().zip(rows) {
            graph.places.ports[item][side as usize][port] = row;
        }
    }
}

/// Puts a column's items as near to their wishes as their order allows: items that would overlap
/// are pooled, and a pool goes to the median of its wishes.
fn place(graph: &mut Graph, column: usize, side: Option<Side>) {
    struct Pool {
        items: usize,
        wishes: Vec<i32>,
        shift: i32,
    }
    let mut pools: Vec<Pool> = vec![];
    let mut packed = 0;
    for &item in &graph.places.columns[column] {
        let present = graph.places.top[item] - packed;
        let mut wishes = wishes(graph, item, side);
        wishes.iter_mut().for_each(|wish| *wish -= packed);
        let mut pool = Pool { items: 1, wishes, shift: i32::MIN };
        loop {
            pool.wishes.sort_unstable();
            let count = pool.wishes.len();
            if count > 0 {
                let (low, high) = (pool.wishes[(count - 1) / 2], pool.wishes[count / 2]);
                pool.shift = if present - low <= high - present { low } else { high };
            }
            // An item without wires has no wish, and joins the one above.
            let Some(above) =
                pools.pop_if(|above| above.shift > pool.shift || above.wishes.is_empty())
            else {
                break;
            };
            pool.items += above.items;
            pool.wishes.extend(above.wishes);
        }
        pools.push(pool);
        packed += graph.items[item].rows + 1;
    }
    let shifts = pools.iter().flat_map(|pool| {
        std::iter::repeat_n(if pool.wishes.is_empty() { 0 } else { pool.shift }, pool.items)
    });
    packed = 0;
    for (&item, shift) in graph.places.columns[column].iter().zip(shifts) {
        graph.places.top[item] = packed + shift;
        packed += graph.items[item].rows + 1;
    }
}
