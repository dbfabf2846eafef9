//! The rows that a run has taken in, so that a resumed run can be given the same event file.

use std::collections::BTreeMap;

use devs_core::Time;
use serde::{Deserialize, Serialize};

use crate::checkpoint::fingerprint::Digest;
use crate::events::{Row, Table};

#[derive(Default, Serialize, Deserialize)]
#[serde(from = "Vec<u64>")]
pub(in crate::lab) struct Ledger {
    /// The digest of every row, in this run and those before it.
    rows: Vec<u64>,
    /// How often each row of the earlier runs is still to be left out.
    #[serde(skip)]
    earlier: BTreeMap<u64, usize>,
}

impl From<Vec<u64>> for Ledger {
    fn from(rows: Vec<u64>) -> Self {
        let mut earlier = BTreeMap::new();
        rows.iter().for_each(|row| *earlier.entry(*row).or_default() += 1);
        Self { rows, earlier }
    }
}

impl Ledger {
    pub fn add(&mut self, row: &Row, value: &str) {
        self.rows.push(digest(row, value));
    }

    /// Removes the rows that an earlier run has taken in.
    pub fn sift(&mut self, table: &mut Table) {
        if self.earlier.is_empty() {
            return;
        }
        let Table { rows, values, .. } = table;
        rows.retain(|row| match self.earlier.get_mut(&digest(row, &values[row.value.clone()])) {
            Some(left @ 1..) => {
                *left -= 1;
                false
            }
            _ => true,
        });
    }
}

fn digest(row: &Row, value: &str) -> u64 {
    let deadline = row.deadline.unwrap_or(Time::INFINITY).as_nanos();
    let numbers = [
        row.time.as_nanos(),
        row.port as u64,
        deadline,
        row.output.map_or(u64::MAX, |port| port as u64),
    ];
    numbers.into_iter().fold(Digest::EMPTY.text(value), Digest::number).0
}
