//! Which inputs of a model feed through to which outputs, and the cycles that this makes.
//!
//! The graph's nodes are the rows of a network's coupling table. One leads to another if a message
//! that arrives by the first can cause one on the second in the same step. `ROOM` is above both
//! the number of rows and the number of components.

use crate::const_text::Text;
use crate::table::{CouplingInfo, CouplingKind, ModelInfo, Reach};

const NONE: usize = usize::MAX;
/// A cycle is spelt out inside the networks on it that have less than this many couplings.
const ROOM_INSIDE: usize = 512;

#[derive(Clone, Copy)]
pub struct Flow {
    /// It is known to be or to contain a Mealy model.
    pub has_mealy: bool,
    through: Through,
}

#[derive(Clone, Copy)]
enum Through {
    Everything,
    /// Ids of an input and an output.
    Pairs(&'static [(u64, u64)]),
    Choice(&'static [&'static Flow]),
    Network {
        pairs: &'static [(u64, u64)],
        table: &'static ModelInfo,
        parts: &'static [&'static Flow],
    },
}

/// A row on a cycle, and the message that spells the cycle out.
pub struct Cycle {
    pub row: usize,
    text: Text,
}

impl Cycle {
    #[track_caller]
    #[inline]
    pub const fn fail(&self) -> ! {
        self.text.fail()
    }
}

#[inline]
const fn any_mealy(mut parts: &[&Flow]) -> bool {
    while let [part, rest @ ..] = parts {
        if part.has_mealy {
            return true;
        }
        parts = rest;
    }
    false
}

#[inline]
const fn contains(mut pairs: &[(u64, u64)], input: u64, output: u64) -> bool {
    while let [pair, rest @ ..] = pairs {
        if pair.0 == input && pair.1 == output {
            return true;
        }
        pairs = rest;
    }
    false
}

impl Flow {
    pub const NONE: Self = Self { has_mealy: false, through: Through::Pairs(&[]) };

    #[inline]
    pub const fn mealy(pairs: Option<&'static [(u64, u64)]>) -> Self {
        let through = match pairs {
            Some(pairs) => Through::Pairs(pairs),
            None => Through::Everything,
        };
        Self { has_mealy: true, through }
    }

    #[inline]
    pub const fn choice(alternatives: &'static [&'static Self]) -> Self {
        Self { has_mealy: any_mealy(alternatives), through: Through::Choice(alternatives) }
    }

    #[inline]
    pub const fn network(
        table: &'static ModelInfo,
        parts: &'static [&'static Self],
        pairs: &'static [(u64, u64)],
    ) -> Self {
        Self { has_mealy: any_mealy(parts), through: Through::Network { pairs, table, parts } }
    }

    #[inline]
    const fn feeds(&self, input: u64, output: u64) -> bool {
        match self.through {
            Through::Everything => true,
            Through::Pairs(pairs) | Through::Network { pairs, .. } => {
                self.has_mealy && contains(pairs, input, output)
            }
            Through::Choice([]) => false,
            Through::Choice([first, rest @ ..]) => {
                first.feeds(input, output)
                    || Self { through: Through::Choice(rest), ..*self }.feeds(input, output)
            }
        }
    }

    /// The own inputs of a network that feed through to its own outputs, in any of its states.
    pub const fn pairs<const ROOM: usize, const PAIRS: usize>(
        table: &ModelInfo,
        parts: &[&Self],
    ) -> [(u64, u64); PAIRS] {
        let (mut pairs, mut found, mut state) = ([(0, 0); PAIRS], 0, 0);
        while any_mealy(parts) && (state == 0 || state < table.states.len()) {
            let graph = Graph::<ROOM>::new(table, parts, state);
            let mut entry = graph.first[parts.len()];
            while entry != NONE {
                let (reached, mut at) = (graph.search(entry), 0);
                while at < reached.len {
                    let (input, row) = (graph.rows[entry].from.id, &graph.rows[reached.rows[at]]);
                    if let (CouplingKind::Output, Some(to)) = (row.kind, row.to)
                        && !contains(pairs.split_at(found).0, input, to.id)
                    {
                        pairs[found] = (input, to.id);
                        found += 1;
                    }
                    at += 1;
                }
                entry = graph.next[entry];
            }
            state += 1;
        }
        pairs
    }

    /// A cycle that the network's own couplings close, in any of its states.
    pub const fn cycle<const ROOM: usize>(&self) -> Option<Cycle> {
        let Through::Network { table, parts, .. } = self.through else { return None };
        let mut state = 0;
        while self.has_mealy && (state == 0 || state < table.states.len()) {
            let graph = Graph::<ROOM>::new(table, parts, state);
            if let Some(cycle) = graph.cycle() {
                let (mut text, first) = (Text::new(), graph.rows[cycle.rows[0]].from);
                text.add(&["algebraic loop"]);
                if !table.states.is_empty() {
                    text.add(&[" in state `", table.states[state].name, "`"]);
                }
                text.add(&[": "]);
                spell_end(&mut text, None, table, &first);
                graph.spell(&mut text, None, cycle.rows.split_at(cycle.len).0, true);
                text.add(&["; break it with a model that is not Mealy, narrow a `feedthrough`, "]);
                text.add(&["or write `#[allow(algebraic_loop)]` if it settles"]);
                return Some(Cycle { row: cycle.rows[0], text });
            }
            state += 1;
        }
        None
    }

    /// Adds the ports that lie between `input` and `output` inside this model.
    #[inline]
    const fn spell_inside(&self, text: &mut Text, prefix: &Prefix, input: u64, output: u64) {
        let Through::Network { table, parts, .. } = self.through else { return };
        let mut state = 0;
        while table.couplings.len() < ROOM_INSIDE
            && parts.len() < ROOM_INSIDE
            && (state == 0 || state < table.states.len())
        {
            let graph = Graph::<ROOM_INSIDE>::new(table, parts, state);
            if let Some(way) = graph.way(input, output) {
                return graph.spell(text, Some(prefix), way.rows.split_at(way.len).0, false);
            }
            state += 1;
        }
    }
}

struct Prefix<'a>(Option<&'a Prefix<'a>>, &'a str);

#[inline]
const fn spell_prefix(text: &mut Text, prefix: Option<&Prefix>) {
    if let Some(Prefix(outer, name)) = prefix {
        spell_prefix(text, *outer);
        text.add(&[name, "."]);
    }
}

#[inline]
const fn spell_end(
    text: &mut Text,
    prefix: Option<&Prefix>,
    table: &ModelInfo,
    end: &crate::table::EndInfo,
) {
    let Some(place) = end.component else { return };
    text.add(&["`"]);
    spell_prefix(text, prefix);
    text.add(&[table.components[place].name]);
    if !end.index.is_empty() {
        text.add(&["[", end.index, "]"]);
    }
    text.add(&[".", end.port, "`"]);
}

struct Rows<const ROOM: usize> {
    rows: [usize; ROOM],
    len: usize,
    /// For each row reached, the one before it.
    before: [usize; ROOM],
}

impl<const ROOM: usize> Rows<ROOM> {
    const EMPTY: Self = Self { rows: [NONE; ROOM], len: 0, before: [NONE; ROOM] };

    const fn push(&mut self, row: usize, before: usize) {
        (self.rows[self.len], self.before[row]) = (row, before);
        self.len += 1;
    }

    /// The way from `first` to `last`.
    const fn way(&self, first: usize, mut last: usize) -> Self {
        let mut way = Self::EMPTY;
        way.push(last, NONE);
        while last != first {
            last = self.before[last];
            way.push(last, NONE);
        }
        way.rows.split_at_mut(way.len).0.reverse();
        way
    }
}

/// The rows of one state whose ends are known, in a list for each source.
struct Graph<'a, const ROOM: usize> {
    table: &'a ModelInfo,
    rows: &'a [CouplingInfo],
    parts: &'a [&'a Flow],
    /// By component; the network's own inputs come last.
    first: [usize; ROOM],
    next: [usize; ROOM],
}

impl<'a, const ROOM: usize> Graph<'a, ROOM> {
    const fn new(table: &'a ModelInfo, parts: &'a [&'a Flow], state: usize) -> Self {
        let rows = table.couplings;
        let (mut first, mut next, mut at) = ([NONE; ROOM], [NONE; ROOM], rows.len());
        while at > 0 {
            at -= 1;
            let row = &rows[at];
            if let Some(to) = &row.to
                && !matches!(
                    (row.from.reach, to.reach),
                    (Reach::Computed, _) | (_, Reach::Computed)
                )
                && !matches!(row.state, Some(own) if own != state)
            {
                let source = if let Some(place) = row.from.component { place } else { parts.len() };
                (next[at], first[source]) = (first[source], at);
            }
        }
        Self { table, rows, parts, first, next }
    }

    /// The next row that `row` leads to, after `previous`.
    const fn successor(&self, row: usize, previous: usize) -> usize {
        let Some(to) = &self.rows[row].to else { return NONE };
        let Some(place) = to.component else { return NONE };
        let mut candidate = if previous == NONE { self.first[place] } else { self.next[previous] };
        while candidate != NONE {
            let CouplingInfo { kind, from, .. } = &self.rows[candidate];
            let linked = match kind {
                CouplingKind::Observe => from.id == to.id,
                _ => self.parts[place].feeds(to.id, from.id),
            };
            if linked && !matches!((to.reach, from.reach), (Reach::One(a), Reach::One(b)) if a != b)
            {
                break;
            }
            candidate = self.next[candidate];
        }
        candidate
    }

    /// All rows that `entry` leads to.
    const fn search(&self, entry: usize) -> Rows<ROOM> {
        let (mut reached, mut at) = (Rows::EMPTY, 0);
        reached.push(entry, entry);
        while at < reached.len {
            let row = reached.rows[at];
            let mut next = self.successor(row, NONE);
            while next != NONE {
                if reached.before[next] == NONE {
                    reached.push(next, row);
                }
                next = self.successor(row, next);
            }
            at += 1;
        }
        reached
    }

    const fn way(&self, input: u64, output: u64) -> Option<Rows<ROOM>> {
        let mut entry = self.first[self.parts.len()];
        while entry != NONE {
            let (reached, mut at) = (self.search(entry), 0);
            while self.rows[entry].from.id == input && at < reached.len {
                if matches!(self.rows[reached.rows[at]].to, Some(to) if to.component.is_none() && to.id == output)
                {
                    return Some(reached.way(entry, reached.rows[at]));
                }
                at += 1;
            }
            entry = self.next[entry];
        }
        None
    }

    const fn cycle(&self) -> Option<Rows<ROOM>> {
        let (mut open, mut tried, mut done) = (Rows::<ROOM>::EMPTY, [NONE; ROOM], [false; ROOM]);
        let mut place = 0;
        while place < self.parts.len() {
            let mut root = self.first[place];
            while root != NONE {
                if !done[root] {
                    open.push(root, root);
                }
                while open.len > 0 {
                    let row = open.rows[open.len - 1];
                    let next = self.successor(row, tried[row]);
                    tried[row] = next;
                    if next == NONE {
                        done[row] = true;
                        open.len -= 1;
                    } else if open.before[next] == NONE {
                        open.push(next, row);
                    } else if !done[next] {
                        return Some(open.way(next, row));
                    }
                }
                root = self.next[root];
            }
            place += 1;
        }
        None
    }

    /// Adds each port along `way`, after the source of its first row.
    const fn spell(&self, text: &mut Text, prefix: Option<&Prefix>, way: &[usize], closed: bool) {
        let mut at = 0;
        while at + 1 < way.len() + closed as usize {
            let onward = &self.rows[way[(at + 1) % way.len()]];
            if let Some(to) = &self.rows[way[at]].to
                && let Some(place) = to.component
            {
                text.add(&[" -> "]);
                spell_end(text, prefix, self.table, to);
                if !matches!(onward.kind, CouplingKind::Observe) {
                    let inner = Prefix(prefix, self.table.components[place].name);
                    self.parts[place].spell_inside(text, &inner, to.id, onward.from.id);
                    text.add(&[" -> "]);
                    spell_end(text, prefix, self.table, &onward.from);
                }
            }
            at += 1;
        }
    }
}
