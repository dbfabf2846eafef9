//! Composing a message at compile time.

use crate::table::PortInfo;

const ROOM: usize = 1200;

pub struct Text {
    bytes: [u8; ROOM],
    len: usize,
}

impl Text {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { bytes: [0; ROOM], len: 0 }
    }

    /// Adds whole pieces while they fit, and then an ellipsis.
    #[inline]
    pub(crate) const fn add(&mut self, mut pieces: &[&str]) {
        while let [piece, rest @ ..] = pieces
            && self.len + 3 <= ROOM
        {
            let fits = self.len + piece.len() + 3 <= ROOM;
            let bytes = if fits { piece } else { "…" }.as_bytes();
            self.bytes.split_at_mut(self.len).1.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
            self.len = if fits { self.len + bytes.len() } else { ROOM };
            pieces = rest;
        }
    }

    #[inline]
    pub(crate) const fn add_number(&mut self, number: u64) {
        if number >= 10 {
            self.add_number(number / 10);
        }
        self.add(&["0123456789".split_at((number % 10) as usize).1.split_at(1).0]);
    }

    #[inline]
    pub(crate) const fn add_ports(&mut self, mut ports: &[PortInfo]) {
        while let [port, rest @ ..] = ports {
            let after = match rest.len() {
                0 => "",
                1 => " and ",
                _ => ", ",
            };
            self.add(&["`", port.name, "`", after]);
            ports = rest;
        }
    }

    #[track_caller]
    #[inline]
    pub const fn fail(&self) -> ! {
        let mut bytes = self.bytes.as_slice();
        while let [rest @ .., 0] = bytes {
            bytes = rest;
        }
        match core::str::from_utf8(bytes) {
            Ok(text) => panic!("{}", text),
            Err(_) => unreachable!(),
        }
    }
}

#[inline]
pub(crate) const fn same(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    if a.len() != b.len() {
        return false;
    }
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    true
}

/// Whether `edits` insertions, deletions, changes or swaps of neighbours turn `a` into `b`.
#[inline]
const fn within(a: &[u8], b: &[u8], edits: usize) -> bool {
    let (mut a, mut b) = (a, b);
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && x.eq_ignore_ascii_case(y)
    {
        (a, b) = (a_rest, b_rest);
    }
    let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) else { return a.len() + b.len() <= edits };
    if edits == 0 {
        return false;
    }
    if let ([x2, a_after @ ..], [y2, b_after @ ..]) = (a_rest, b_rest)
        && *x == *y2
        && *x2 == *y
        && within(a_after, b_after, edits - 1)
    {
        return true;
    }
    within(a_rest, b_rest, edits - 1)
        || within(a_rest, b, edits - 1)
        || within(a, b_rest, edits - 1)
}

#[inline]
pub(crate) const fn nearest(name: &str, ports: &[PortInfo]) -> Option<&'static str> {
    let mut edits = 0;
    while edits <= name.len() / 3 && edits <= 3 {
        let mut rest = ports;
        while let [port, others @ ..] = rest {
            if within(name.as_bytes(), port.name.as_bytes(), edits) {
                return Some(port.name);
            }
            rest = others;
        }
        edits += 1;
    }
    None
}
