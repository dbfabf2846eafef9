//! A model's ports, components and couplings, at every level, as one number.

use std::collections::{BTreeSet, HashSet};
use std::ptr;

use devs_core::table::ModelInfo;

/// FNV-1a, which unlike the standard library's hash is the same in every build.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Digest(pub u64);

impl Digest {
    pub const EMPTY: Self = Self(0xCBF2_9CE4_8422_2325);

    fn bytes(self, bytes: impl IntoIterator<Item = u8>) -> Self {
        Self(
            bytes
                .into_iter()
                .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)),
        )
    }

    /// It ends with a byte that no text has, so that two texts do not run together.
    pub fn text(self, text: &str) -> Self {
        self.bytes(text.bytes().chain([0xFF]))
    }

    pub fn number(self, number: u64) -> Self {
        self.bytes(number.to_le_bytes())
    }

    /// Source text, whatever its spacing.
    fn code(self, code: &str) -> Self {
        self.bytes(code.bytes().filter(|byte| !byte.is_ascii_whitespace()).chain([0xFF]))
    }

    fn list<T>(self, items: &[T], each: impl Fn(Self, &T) -> Self) -> Self {
        items.iter().fold(self.number(items.len() as u64), each)
    }
}

pub(super) fn of(root: &'static ModelInfo) -> u64 {
    // A recursive model's tables form a cycle. Addresses end the walk, but differ between builds,
    // so only the set of contents counts.
    let (mut seen, mut waiting, mut contents) = (HashSet::new(), vec![root], BTreeSet::new());
    while let Some(table) = waiting.pop() {
        if seen.insert(ptr::from_ref(table)) {
            contents.insert(
                own(table)
                    .list(table.components, |digest, part| digest.number(own(part.model()).0))
                    .0,
            );
            waiting.extend(table.components.iter().map(|part| part.model()));
        }
    }
    contents.into_iter().fold(own(root), Digest::number).0
}

fn own(table: &ModelInfo) -> Digest {
    let place = |digest: Digest, place: &usize| digest.number(*place as u64);
    Digest::EMPTY
        .text(table.name)
        .text(&format!("{:?}", table.kind))
        .list(table.inputs, |digest, port| digest.text(port.name).code(port.type_name))
        .list(table.outputs, |digest, port| digest.text(port.name).code(port.type_name))
        .list(table.components, |digest, part| {
            digest.text(part.name).text(&format!("{:?} {:?}", part.shape, part.role))
        })
        .list(table.couplings, |digest, coupling| {
            digest.code(coupling.text).list(coupling.state.as_slice(), place)
        })
        .list(table.states, |digest, state| digest.text(state.name).list(state.components, place))
        .list(table.transitions, |digest, row| {
            digest.list(&[row.from, row.to], place).code(row.text)
        })
}
