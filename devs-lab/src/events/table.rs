//! The checked rows of an event file, whatever the model.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use devs_core::Time;

use super::{Deadline, EventError, Format, Interface, Origin, Parse, Parser};

const MOST_NOTES: usize = 10;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub time: Time,
    pub line: usize,
    pub port: usize,
    /// In `Table::values`, spelt as the port's type reads it.
    pub value: Range<usize>,
    pub deadline: Option<Time>,
    pub output: Option<usize>,
}

impl Row {
    pub fn deadline(&self) -> Option<Deadline> {
        self.deadline.map(|due| Deadline::new(self.time, due, self.output))
    }
}

/// Values are kept as text, so one table feeds any number of runs, on any thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub rows: Vec<Row>,
    pub values: String,
    /// The latest time that a live row gave alone.
    pub reached: Option<Time>,
    /// Oddities that are not errors.
    pub notes: Vec<String>,
}

impl Table {
    pub fn open(path: &Path, interface: Interface, format: Format) -> Result<Self, EventError> {
        let name = path.display().to_string();
        let mut file = File::open(path).map_err(|error| EventError::unreadable(&name, &error))?;
        Self::read(&mut file, Parser::new(name, Origin::File, interface, format))
    }

    /// Reads to the end, and sorts the rows by time.
    pub(super) fn read(source: &mut dyn Read, mut parser: Parser) -> Result<Self, EventError> {
        let mut table = Self::default();
        let mut buffer = vec![0; 1 << 16];
        loop {
            match source.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => parser.push(&buffer[..length], false, &mut table)?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(EventError::unreadable(parser.name(), &error)),
            }
        }
        parser.push(&[], true, &mut table)?;
        parser.settle()?;
        if table.rows.is_empty() {
            table.note(format!("{} has no events", parser.name()));
        }
        table.sort();
        Ok(table)
    }

    /// Rows of one time keep their order.
    pub fn sort(&mut self) {
        self.rows.sort_by_key(|row| row.time);
    }

    pub fn value(&self, row: &Row) -> &str {
        &self.values[row.value.clone()]
    }

    /// `parse` is the one whose check the rows have passed.
    pub fn inputs<I>(&self, parse: Parse<I>) -> impl ExactSizeIterator<Item = (Time, I)> {
        let input = move |row: &Row| {
            parse(row.port, self.value(row)).expect("a value that was read once reads again")
        };
        self.rows.iter().map(move |row| (row.time, input(row)))
    }

    pub fn note(&mut self, note: String) {
        match self.notes.len() {
            ..MOST_NOTES => self.notes.push(note),
            MOST_NOTES => self.notes.push("further notes on this file are left out".into()),
            _ => {}
        }
    }
}
