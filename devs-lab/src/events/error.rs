//! Why an event file is refused.

use std::{fmt, io};

use super::row::Fault;

/// What is wrong with an event file, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventError {
    file: String,
    place: Option<(usize, usize)>,
    pub(super) message: String,
}

impl EventError {
    pub(super) fn in_file(file: &str, message: String) -> Self {
        Self { file: file.into(), place: None, message }
    }

    pub(super) fn unreadable(file: &str, error: &io::Error) -> Self {
        Self::in_file(file, format!("cannot be read: {error}"))
    }

    /// `row` starts on `line`, and spans more if it has line breaks in quotes.
    pub(super) fn at(file: &str, line: usize, row: &str, fault: Fault) -> Self {
        let before = &row[..row.floor_char_boundary(fault.at)];
        let column = before.chars().rev().take_while(|c| *c != '\n').count() + 1;
        Self {
            file: file.into(),
            place: Some((line + before.matches('\n').count(), column)),
            message: fault.message,
        }
    }

    /// The line, counted from 1, unless the whole file is at fault.
    pub fn line(&self) -> Option<usize> {
        self.place.map(|(line, _)| line)
    }

    /// The character within the line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.map(|(_, column)| column)
    }
}

impl fmt::Display for EventError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some((line, column)) => write!(f, "{}:{line}:{column}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for EventError {}
