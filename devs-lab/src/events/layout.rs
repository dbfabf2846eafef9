//! Which cell of a row holds what.

use super::cells::{Cell, is_blank};
use super::numbers::ascii;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Column {
    Time,
    Port,
    Value,
    Deadline,
    Output,
}

impl Column {
    const ALL: [Self; 5] = [Self::Time, Self::Port, Self::Value, Self::Deadline, Self::Output];

    pub fn name(self) -> &'static str {
        ["time", "port", "value", "deadline", "output"][self as usize]
    }

    /// The column that a heading names, and the unit in its brackets.
    fn named(heading: &str) -> Option<(Self, String)> {
        let heading = ascii(heading).to_lowercase();
        let (name, unit) = heading.split_at(heading.find(['(', '[']).unwrap_or(heading.len()));
        let name: String =
            name.chars().filter(|c| !matches!(c, ' ' | '_' | '-') && !is_blank(*c)).collect();
        let column = match name.as_str() {
            "time" | "eventtime" => Self::Time,
            "port" | "input" | "inputport" => Self::Port,
            "value" => Self::Value,
            "deadline" => Self::Deadline,
            "output" | "outputport" => Self::Output,
            _ => return None,
        };
        Some((column, unit.into()))
    }
}

/// The suffix that `Time` reads for a unit such as `ms`, `(s)` or `[hours]`.
pub(super) fn time_unit(text: &str) -> Option<&'static str> {
    Some(match ascii(text).to_lowercase().trim_matches(['(', ')', '[', ']', ' ']) {
        "ns" | "nanoseconds" => "ns",
        "us" | "µs" | "μs" | "microseconds" => "us",
        "ms" | "msec" | "milliseconds" => "ms",
        "s" | "sec" | "secs" | "second" | "seconds" | "hh:mm:ss" | "hh:mm:ss:ms"
        | "hh:mm:ss:mmm" => "s",
        "m" | "min" | "mins" | "minute" | "minutes" => "min",
        "h" | "hr" | "hrs" | "hour" | "hours" => "h",
        "d" | "day" | "days" => "d",
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// The cell of each `Column`.
    cells: [Option<usize>; 5],
    /// The unit of bare numbers in each `Column` of times.
    pub units: [Option<&'static str>; 5],
    /// Cells from here on must be empty.
    pub width: usize,
}

/// What is wrong with a header: the cell, and what was expected there.
pub(super) type BadHeader = (usize, &'static str);

impl Layout {
    /// Columns side by side, after `margin` empty cells.
    pub fn of(margin: usize, columns: &[Column]) -> Self {
        let mut cells = [None; 5];
        for (index, column) in columns.iter().enumerate() {
            cells[*column as usize] = Some(margin + index);
        }
        Self { cells, units: [None; 5], width: margin + columns.len() }
    }

    /// The layout of a row in a file with no header, told by where it has an input port.
    pub fn implied(cells: &[Cell<'_>], live: bool, is_port: impl Fn(&str) -> bool) -> Self {
        use Column::{Deadline, Output, Port, Time, Value};
        let filled = |cell: &Cell<'_>| !cell.text.is_empty();
        let margin = cells.iter().position(filled).unwrap_or(0);
        let count = cells.iter().rposition(filled).map_or(0, |last| last + 1 - margin);
        let port_at =
            |index: usize| cells.get(margin + index).is_some_and(|cell| is_port(&cell.text));
        if live && count <= 2 && port_at(0) {
            Self::of(margin, &[Port, Value])
        } else if port_at(1) || count <= 3 {
            Self::of(margin, &[Time, Port, Value])
        } else {
            Self::of(margin, &[Time, Deadline, Port, Output, Value])
        }
    }

    /// How many of a row's cells are headings.
    pub fn headings(cells: &[Cell<'_>]) -> usize {
        cells.iter().filter(|cell| Column::named(&cell.text).is_some()).count()
    }

    /// Reads a header, which may still lack a column.
    pub fn from_header(cells: &[Cell<'_>]) -> Result<Self, BadHeader> {
        let width = cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        let mut layout = Self { cells: [None; 5], units: [None; 5], width };
        for (index, cell) in cells.iter().enumerate() {
            let Some((column, unit)) = Column::named(&cell.text) else { continue };
            if layout.cells[column as usize].replace(index).is_some() {
                return Err((index, "each column once"));
            }
            if !unit.is_empty() && matches!(column, Column::Time | Column::Deadline) {
                let unit = time_unit(&unit)
                    .ok_or((index, "a unit of time (ns, us, ms, s, min, h or d)"))?;
                layout.units[column as usize] = Some(unit);
            }
        }
        Ok(layout)
    }

    pub fn index(&self, column: Column) -> Option<usize> {
        self.cells[column as usize]
    }

    pub fn uses(&self, index: usize) -> bool {
        self.cells.contains(&Some(index))
    }

    /// The first required column that is not there.
    pub fn missing(&self) -> Option<Column> {
        Column::ALL[..3].iter().copied().find(|column| self.index(*column).is_none())
    }
}
