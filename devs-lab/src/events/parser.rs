//! The bytes of an event file to its rows: finds the header and the separator, and places errors.

use devs_core::Time;

use super::cells::{self, BadQuote, Cell, Separator};
use super::decode::{Decoder, UNREADABLE};
use super::layout::{Column, Layout, time_unit};
use super::marks::Marks;
use super::row::{Fault, Input, RowReader};
use super::{EventError, Format, Interface, Row, Table};
use crate::text::quoted;

/// The longest row, in bytes.
const LONGEST_ROW: usize = 16 << 20;
/// The most lines of title above a header.
const LONGEST_TITLE: usize = 100;

/// Where the rows come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    File,
    /// Rows may leave out the time, or be a time alone.
    Pipe,
    /// As `Pipe`, and each line is judged at once.
    Keyboard,
}

pub(crate) struct Parser {
    name: String,
    origin: Origin,
    decoder: Decoder,
    /// Decoded, but not yet a whole row.
    pending: String,
    reader: RowReader,
    line: usize,
    separator: Option<Separator>,
    header: Option<Layout>,
    rows_since_header: usize,
    /// What is wrong with the lines so far, unless a header follows and makes them a title.
    title: Vec<EventError>,
    marks: Marks,
    /// The time of a row that gives none.
    pub now: Time,
    /// Whether `now` is set from outside, and does not follow the rows.
    pub clocked: bool,
}

impl Parser {
    pub fn new(name: String, origin: Origin, interface: Interface, format: Format) -> Self {
        Self {
            name,
            origin,
            decoder: Decoder::new(format.encoding),
            pending: String::new(),
            reader: RowReader { interface, decimal: format.decimal, live: origin != Origin::File },
            line: 1,
            separator: None,
            header: None,
            rows_since_header: 0,
            title: Vec::new(),
            marks: Marks::default(),
            now: Time::ZERO,
            clocked: false,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn has_deadline_column(&self) -> bool {
        self.header.is_some_and(|header| header.index(Column::Deadline).is_some())
    }

    /// Adds the rows that `bytes` complete. After an error, the next call goes on below its line.
    pub fn push(&mut self, bytes: &[u8], last: bool, table: &mut Table) -> Result<(), EventError> {
        let mut text = std::mem::take(&mut self.pending);
        self.decoder.push(bytes, last, &mut text).map_err(|kind| {
            EventError::in_file(
                &self.name,
                format!("this is {kind}; save the table as CSV or text, in UTF-8"),
            )
        })?;
        let whole = if last { text.len() } else { text.rfind('\n').map_or(0, |end| end + 1) };
        let mut rest = &text[..whole];
        let result = self.rows(&mut rest, last, table);
        text.drain(..whole - rest.len());
        self.pending = text;
        result?;
        if self.pending.len() > LONGEST_ROW {
            let message = "expected a row of at most 16 MiB; is a quote left open?".into();
            self.pending.clear();
            return Err(self.place("", Fault { at: 0, message }));
        }
        if last {
            self.no_title()?;
        }
        Ok(())
    }

    /// Refuses a number so far whose decimal mark the rows so far leave in doubt.
    pub fn settle(&mut self) -> Result<(), EventError> {
        self.marks.settle(self.separator == Some(Separator::Char(';')))
    }

    fn rows(&mut self, rest: &mut &str, last: bool, table: &mut Table) -> Result<(), EventError> {
        let mut cells = Vec::new();
        while !rest.is_empty() {
            let text = *rest;
            let separator = self.separator.unwrap_or_else(|| self.likeliest_separator(text));
            let split = cells::split(text, separator, &mut cells);
            if matches!(split, Err(BadQuote::Unclosed(_)))
                && !last
                && self.origin != Origin::Keyboard
            {
                break;
            }
            let length = *split.as_ref().unwrap_or(&cells::line_end(text, 0));
            let row = &text[..length];
            let result = match split {
                Ok(_) if is_empty(&cells) => Ok(()),
                Ok(_) => match self.input(&cells) {
                    Ok(input) => self.accept(row, &cells, input, separator, table),
                    Err(fault) => self.no_input(row, fault, table),
                },
                Err(quote) => self.no_input(row, quote.into(), table),
            };
            self.line += row.bytes().filter(|byte| *byte == b'\n').count();
            *rest = &text[length..];
            result?;
        }
        Ok(())
    }

    fn input<'a>(&self, cells: &[Cell<'a>]) -> Result<Input<'a>, Fault> {
        let layout = self.header.unwrap_or_else(|| self.implied(cells));
        self.reader.read(cells, &layout)
    }

    fn implied(&self, cells: &[Cell<'_>]) -> Layout {
        Layout::implied(cells, self.reader.live, |name| self.reader.is_port(name))
    }

    /// The separator that makes the most sense of the first row.
    fn likeliest_separator(&self, text: &str) -> Separator {
        let mut cells = Vec::new();
        let sense = |separator: &Separator| {
            let whole = cells::split(text, *separator, &mut cells).is_ok();
            let port = self.implied(&cells).index(Column::Port).and_then(|index| cells.get(index));
            let port = port.is_some_and(|cell| self.reader.is_port(&cell.text));
            (
                whole && self.input(&cells).is_ok(),
                port,
                Layout::headings(&cells),
                cells.len().min(3),
            )
        };
        Separator::ALL.into_iter().rev().max_by_key(sense).unwrap_or(Separator::Blanks)
    }

    fn accept(
        &mut self,
        row: &str,
        cells: &[Cell<'_>],
        input: Input<'_>,
        separator: Separator,
        table: &mut Table,
    ) -> Result<(), EventError> {
        self.no_title()?;
        self.separator.get_or_insert(separator);
        self.rows_since_header += 1;
        for (index, evidence) in input.evidence {
            self.marks.note(evidence, || {
                let message = format!(
                    "{} is ambiguous, as its mark may be decimal or group thousands; \
                     say which mark is decimal with --decimal comma or --decimal point",
                    quoted(&cells[index].text)
                );
                EventError::at(
                    &self.name,
                    self.line,
                    row,
                    Fault { at: cells[index].start, message },
                )
            });
        }
        let time = input.time.unwrap_or(self.now);
        if !self.clocked {
            self.now = self.now.max(time);
        }
        if input.deadline.is_some_and(|deadline| deadline < time) {
            table.note(format!(
                "{}:{}: the deadline lies before its input; deadlines count from the start of the run",
                self.name, self.line
            ));
        }
        let cuts_word = |cell: &Cell<'_>| {
            cell.text.ends_with(char::is_alphabetic)
                && row[cell.start..]
                    .strip_prefix(&*cell.text)
                    .is_some_and(|rest| rest.starts_with('#'))
        };
        if let Some(cell) = cells.last().filter(|cell| cuts_word(cell)) {
            let (name, line, word) = (&self.name, self.line, quoted(&cell.text));
            table.note(format!(
                "{name}:{line}: the `#` after {word} starts a comment; in quotes it would be text"
            ));
        }
        let start = table.values.len();
        table.values.push_str(&input.value);
        table.rows.push(Row {
            time,
            line: self.line,
            port: input.port,
            value: start..table.values.len(),
            deadline: input.deadline,
            output: input.output,
        });
        Ok(())
    }

    /// Tries all else that a line can be. `fault` says why it is no input.
    fn no_input(&mut self, row: &str, fault: Fault, table: &mut Table) -> Result<(), EventError> {
        let line = row.trim_matches(|c| c == '\n' || cells::is_blank(c));
        if line.starts_with("```")
            || self.line == 1 && line.trim_start_matches('"').starts_with("sep=")
            || line.chars().all(|c| matches!(c, ',' | ';' | '"') || c.is_whitespace())
        {
            return Ok(());
        }
        if let Some((time, _)) = self.reader.time(line, None).filter(|_| self.reader.live) {
            table.reached = table.reached.max(Some(time));
            self.now = if self.clocked { self.now } else { self.now.max(time) };
            return Ok(());
        }
        let mut fault = fault;
        let mut cells = Vec::new();
        for separator in Separator::ALL {
            if cells::split(row, separator, &mut cells).is_err() {
                continue;
            }
            // Under a wide header, blanks would close the gap of an empty cell and shift the rest.
            let may_shift = self.header.is_some_and(|header| header.width > 3);
            if let Some(input) = self.input(&cells).ok().filter(|_| !may_shift) {
                return self.accept(row, &cells, input, separator, table);
            }
            match self.read_header(&mut cells, separator, table) {
                Ok(true) => return Ok(()),
                Ok(false) if Some(separator) == self.separator && self.read_units(&cells) => {
                    return Ok(());
                }
                Ok(false) => {}
                Err(in_header) => fault = in_header,
            }
        }
        let error = self.place(row, fault);
        if self.separator.is_some() || self.origin == Origin::Keyboard {
            return Err(error);
        }
        self.title.push(error);
        if self.title.len() > LONGEST_TITLE { self.no_title() } else { Ok(()) }
    }

    /// Takes the cells as the header, if they are one.
    fn read_header(
        &mut self,
        cells: &mut Vec<Cell<'_>>,
        separator: Separator,
        table: &mut Table,
    ) -> Result<bool, Fault> {
        if Layout::headings(cells) < 2 {
            return Ok(false);
        }
        if separator == Separator::Blanks {
            cells.dedup_by(|unit, heading| {
                unit.text
                    .starts_with(['(', '['])
                    .then(|| heading.text.to_mut().push_str(&unit.text))
                    .is_some()
            });
        }
        let layout = Layout::from_header(cells).map_err(|(index, expected)| Fault {
            at: cells[index].start,
            message: format!("the header has {}, expected {expected}", quoted(&cells[index].text)),
        })?;
        if let Some(missing) = layout.missing() {
            let message = format!(
                "the header has no column `{}`, expected time, port and value",
                missing.name()
            );
            return Err(Fault { at: 0, message });
        }
        let gaps = cells[..layout.width]
            .iter()
            .skip_while(|cell| cell.text.is_empty())
            .any(|cell| cell.text.is_empty());
        if separator == Separator::Char('\t')
            && gaps
            && cells.iter().all(|cell| !cell.text.contains(' '))
        {
            // Runs of tabs line the columns up: they are blanks.
            return Ok(false);
        }
        for (_, cell) in cells
            .iter()
            .enumerate()
            .filter(|(index, cell)| !layout.uses(*index) && !cell.text.is_empty())
        {
            table.note(format!(
                "{}:{}: the column {} is not used",
                self.name,
                self.line,
                quoted(&cell.text)
            ));
        }
        (self.header, self.separator, self.rows_since_header) = (Some(layout), Some(separator), 0);
        self.title.clear();
        Ok(true)
    }

    /// Takes the cells as a row of units right below the header, if they are one.
    fn read_units(&mut self, cells: &[Cell<'_>]) -> bool {
        let Some(header) = self.header.as_mut().filter(|_| self.rows_since_header == 0) else {
            return false;
        };
        let text = |column| {
            header.index(column).and_then(|index| cells.get(index)).map_or("", |cell| &cell.text)
        };
        let (time, deadline) = (time_unit(text(Column::Time)), time_unit(text(Column::Deadline)));
        if time.is_none() && text(Column::Time) != "-" || self.reader.is_port(text(Column::Port)) {
            return false;
        }
        header.units[Column::Time as usize] = time.or(header.units[Column::Time as usize]);
        header.units[Column::Deadline as usize] =
            deadline.or(header.units[Column::Deadline as usize]);
        true
    }

    /// No header came, so the lines that were passed over are bad rows.
    fn no_title(&mut self) -> Result<(), EventError> {
        if self.title.is_empty() {
            return Ok(());
        }
        // A faulty header explains more than the title above it.
        let of_header = self.title.iter().position(|error| error.message.starts_with("the header"));
        let mut error = std::mem::take(&mut self.title).swap_remove(of_header.unwrap_or(0));
        if of_header.is_none() && error.message.starts_with("column `time`") {
            error.message.push_str(
                "; a title needs a `#` before it, or the header time, port, value below it",
            );
        }
        Err(error)
    }

    fn place(&self, row: &str, mut fault: Fault) -> EventError {
        if let Some(cell) =
            fault.message.split('`').find(|part| part.contains(UNREADABLE)).or_else(|| {
                // A long cell is quoted only in part.
                row.get(fault.at..)
                    .filter(|rest| fault.message.contains('…') && rest.contains(UNREADABLE))
            })
        {
            let cell = quoted(cell);
            fault.message = match self.decoder.guess() {
                Some(guess) => format!(
                    "{cell} is not UTF-8, and the file does not say what it is; \
                     save it as UTF-8 or name its encoding, most likely with --encoding {}",
                    guess.name()
                ),
                None => format!("{cell} has bytes that are not valid in the file's encoding"),
            };
        }
        fault.message = fault.message.replace(UNREADABLE, "\u{FFFD}");
        EventError::at(&self.name, self.line, row, fault)
    }
}

/// Whether there is nothing but empty cells, or a comment that a spreadsheet has put in quotes.
fn is_empty(cells: &[Cell<'_>]) -> bool {
    let mut filled = cells.iter().filter(|cell| !cell.text.is_empty());
    filled.next().is_none_or(|first| cells::is_comment(&first.text) && filled.next().is_none())
}

impl From<BadQuote> for Fault {
    fn from(quote: BadQuote) -> Self {
        match quote {
            BadQuote::Unclosed(at) => Self { at, message: "this quote is never closed".into() },
            BadQuote::TextAfter(at) => {
                Self { at, message: "expected a separator after the closing quote; a quote in a cell is written twice".into() }
            }
        }
    }
}
