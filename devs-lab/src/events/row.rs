//! The cells of one row to a checked input.

use std::borrow::Cow;

use devs_core::Time;
use devs_core::table::PortInfo;

use super::cells::Cell;
use super::decode::UNREADABLE;
use super::layout::{Column, Layout};
use super::numbers::{self, Decimal, Evidence};
use crate::text::quoted;

/// What the reader knows of a model.
#[derive(Clone, Copy)]
pub(crate) struct Interface {
    pub inputs: &'static [PortInfo],
    pub outputs: &'static [PortInfo],
    /// Tries a text as the value of an input port. The error may be empty.
    pub check: fn(usize, &str) -> Result<(), String>,
}

/// A row that passed every check.
pub(super) struct Input<'a> {
    /// `None` for a live input that is due at once.
    pub time: Option<Time>,
    pub port: usize,
    pub value: Cow<'a, str>,
    pub deadline: Option<Time>,
    pub output: Option<usize>,
    /// For the time, the deadline and the value: the cell, and what it says of the decimal mark.
    pub evidence: [(usize, Evidence); 3],
}

/// Why a row is refused, and where, in bytes from its start.
pub(super) struct Fault {
    pub at: usize,
    pub message: String,
}

pub(super) struct RowReader {
    pub interface: Interface,
    pub decimal: Option<Decimal>,
    /// Whether the time may be `now` or left out.
    pub live: bool,
}

/// The latest time for which a run takes an input.
const LAST_INSTANT: Time = Time::from_nanos(u64::MAX - 2);
const A_TIME: &str = "a time such as 1.5, 20ms or 00:00:01:500";

impl RowReader {
    pub fn is_port(&self, name: &str) -> bool {
        find(self.interface.inputs, name).is_some()
    }

    pub fn read<'a>(&self, cells: &[Cell<'a>], layout: &Layout) -> Result<Input<'a>, Fault> {
        let index = |column| layout.index(column).unwrap_or(usize::MAX);
        let text = |column| cells.get(index(column)).map_or("", |cell| cell.text.trim());
        let optional = |column| Some(text(column)).filter(|text| !matches!(*text, "" | "-"));
        let fault = |column: Column, expected: &str| {
            let end = || cells.last().map_or(0, |cell| cell.start + cell.text.len());
            let at = cells.get(index(column)).map_or_else(end, |cell| cell.start);
            let (name, found) = (column.name(), quoted(text(column)));
            Fault { at, message: format!("column `{name}`: found {found}, expected {expected}") }
        };
        let time_in = |column: Column| {
            self.time(text(column), layout.units[column as usize])
                .ok_or_else(|| fault(column, A_TIME))
        };

        let (time, in_time) = match text(Column::Time) {
            now if self.live
                && (now.eq_ignore_ascii_case("now") || layout.index(Column::Time).is_none()) =>
            {
                (None, Evidence::None)
            }
            _ => time_in(Column::Time).map(|(time, evidence)| (Some(time), evidence))?,
        };
        let port = find(self.interface.inputs, text(Column::Port))
            .ok_or_else(|| fault(Column::Port, &one_of("input", self.interface.inputs)))?;
        let (deadline, in_deadline) = match optional(Column::Deadline) {
            Some(_) => time_in(Column::Deadline).map(|(time, evidence)| (Some(time), evidence))?,
            None => (None, Evidence::None),
        };
        let output = optional(Column::Output)
            .map(|name| {
                find(self.interface.outputs, name)
                    .ok_or_else(|| fault(Column::Output, &one_of("output", self.interface.outputs)))
            })
            .transpose()?;
        if let Some(surplus) = cells.iter().skip(layout.width).find(|cell| !cell.text.is_empty()) {
            let found = quoted(&surplus.text);
            let message = format!(
                "found {found}, expected the end of the row; \
                 a cell that holds the separator, be it a space or a decimal comma, needs quotes"
            );
            return Err(Fault { at: surplus.start, message });
        }
        let (value, in_value) =
            self.value(port, cells.get(index(Column::Value))).map_err(|reason| {
                let PortInfo { name, type_name, .. } = &self.interface.inputs[port];
                let colon = if reason.is_empty() { "" } else { ": " };
                fault(
                    Column::Value,
                    &format!("a value of type {type_name} for port `{name}`{colon}{reason}"),
                )
            })?;
        let evidence =
            [(Column::Time, in_time), (Column::Deadline, in_deadline), (Column::Value, in_value)]
                .map(|(column, evidence)| (index(column), evidence));
        Ok(Input { time, port, value, deadline, output, evidence })
    }

    pub fn time(&self, text: &str, unit: Option<&str>) -> Option<(Time, Evidence)> {
        let text = numbers::ascii(text);
        let (time, evidence) = if text.contains(':') {
            (text.replace(',', ".").parse(), Evidence::None)
        } else {
            let (number, suffix) = split_unit(&text);
            let (number, evidence) = numbers::plain(number, self.decimal)?;
            match if suffix.is_empty() { unit } else { Some(super::layout::time_unit(suffix)?) } {
                Some(unit) => (format!("{number}{unit}").parse(), evidence),
                None => (number.parse(), evidence),
            }
        };
        time.ok().filter(|time| *time <= LAST_INSTANT).map(|time| (time, evidence))
    }

    /// The spelling of a cell that the port's type reads. Its own spelling comes first.
    fn value<'a>(
        &self,
        port: usize,
        cell: Option<&Cell<'a>>,
    ) -> Result<(Cow<'a, str>, Evidence), String> {
        let check = |text: &str| (self.interface.check)(port, text);
        let reads = |text: &str| check(text).is_ok();
        let Some(Cell { text, .. }) = cell else {
            // A row may leave out the value only if there is none to give.
            return if reads("") && !reads("x") {
                Ok(("".into(), Evidence::None))
            } else {
                Err(String::new())
            };
        };
        if text.contains(UNREADABLE) {
            return Err(String::new());
        }
        let reason = match check(text) {
            Ok(()) if text.contains('.') && reads("1.5") && !reads("x") => {
                match numbers::plain(text, self.decimal) {
                    Some((_, evidence)) if self.decimal != Some(Decimal::Comma) => {
                        return Ok((text.clone(), evidence));
                    }
                    None if self.decimal != Some(Decimal::Comma) => {
                        return Ok((text.clone(), Evidence::None));
                    }
                    _ => String::new(),
                }
            }
            Ok(()) => return Ok((text.clone(), Evidence::None)),
            Err(reason) => reason,
        };
        let tidy = numbers::ascii(text.trim());
        let (number, unit) = split_unit(&tidy);
        if let Some((plain, evidence)) = numbers::plain(number, self.decimal) {
            let doubtful = matches!(evidence, Evidence::Doubtful(_));
            let whole = numbers::whole(&plain).filter(|_| !doubtful);
            let spelling = [Some(&*plain), whole]
                .into_iter()
                .flatten()
                .map(|number| format!("{number}{unit}"));
            return match spelling.into_iter().find(|spelling| reads(spelling)) {
                Some(spelling) => Ok((spelling.into(), evidence)),
                None if doubtful && reads("1") => {
                    Err("if the mark groups thousands, say so with --decimal".into())
                }
                None => Err(reason),
            };
        }
        let (lower, upper) = (tidy.to_lowercase(), tidy.to_uppercase());
        let capital = upper.chars().take(1).chain(lower.chars().skip(1)).collect();
        let spellings = [tidy.into_owned(), lower, capital, upper];
        let spelling = spellings.into_iter().find(|spelling| spelling != text && reads(spelling));
        spelling.map(|spelling| (spelling.into(), Evidence::None)).ok_or(reason)
    }
}

/// `1,5 ms` as `1,5` and `ms`.
fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(char::is_alphabetic);
    (number.trim_end(), &text[number.len()..])
}

/// The port of that name, or else the only one whose name differs just in letter case.
fn find(ports: &[PortInfo], name: &str) -> Option<usize> {
    ports.iter().position(|port| port.name == name).or_else(|| {
        let name = numbers::ascii(name.trim());
        let alike = |port: &str| match name.is_ascii() {
            true => port.eq_ignore_ascii_case(&name),
            false => port.to_lowercase() == name.to_lowercase(),
        };
        let mut found = (0..ports.len()).filter(|index| alike(ports[*index].name));
        found.next().filter(|_| found.next().is_none())
    })
}

fn one_of(kind: &str, ports: &[PortInfo]) -> String {
    let names: Vec<_> = ports.iter().map(|port| port.name).collect();
    match names.is_empty() {
        true => format!("an {kind} port, but the model has none"),
        false => format!("an {kind} port ({})", names.join(", ")),
    }
}
