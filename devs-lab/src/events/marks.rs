//! Whether a file as a whole settles what `1,500` or `1.500` means.

use super::EventError;
use super::numbers::{Decimal, Evidence};

#[derive(Default)]
pub(super) struct Marks {
    /// For each `Decimal`: whether a number can be read in no other way.
    proven: [bool; 2],
    /// For each `Decimal`: the error for the first number in which it could group thousands.
    doubts: [Option<EventError>; 2],
}

impl Marks {
    pub fn note(&mut self, evidence: Evidence, doubt: impl FnOnce() -> EventError) {
        match evidence {
            Evidence::None => {}
            Evidence::Proves(mark) => self.proven[mark as usize] = true,
            Evidence::Doubtful(mark) => drop(self.doubts[mark as usize].get_or_insert_with(doubt)),
        }
    }

    /// A point is decimal unless the file has decimal commas. A comma is decimal if the file has
    /// no decimal points, and has other decimal commas or the semicolons that go with them.
    pub fn settle(&mut self, semicolons: bool) -> Result<(), EventError> {
        let (point, comma) = (Decimal::Point as usize, Decimal::Comma as usize);
        let commas = self.proven[comma] || semicolons && self.doubts[comma].is_some();
        let unsettled = [(comma, self.proven[point] || !commas), (point, commas)];
        let doubt = unsettled
            .into_iter()
            .filter(|(_, open)| *open)
            .find_map(|(mark, _)| self.doubts[mark].take());
        doubt.map_or(Ok(()), Err)
    }
}
