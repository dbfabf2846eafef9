//! Rows that arrive while the run goes on.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use devs_core::{Span, Time};

use super::{EventError, Format, Interface, Origin, Parser, Table};
use crate::real_time::Alarm;

/// Piped rows are taken together, and so may be unsorted, until the waits for them add up to this.
const PATIENCE: Duration = Duration::from_millis(200);
/// The same before a real-time run starts its clock.
const CLOCKED_PATIENCE: Duration = Duration::from_millis(50);
/// A pipe that never pauses is taken in parts of this many pieces, at most 128 MiB.
const LONGEST_BURST: usize = 2048;

pub(crate) struct Stream {
    /// An empty piece is the end.
    pieces: Receiver<io::Result<Vec<u8>>>,
    parser: Parser,
    origin: Origin,
    /// A redirected file has no pauses, however slow the disk.
    is_file: bool,
    open: bool,
    settled: Option<Time>,
}

impl Stream {
    /// Reads standard input on a thread, which rings `alarm` for each piece.
    pub fn stdin(interface: Interface, format: Format, alarm: Alarm) -> Self {
        let (sender, pieces) = sync_channel(16);
        thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                let piece = match io::stdin().read(&mut buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                let more = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
                let heard = sender.send(piece).is_ok();
                alarm.ring();
                if !(more && heard) {
                    return;
                }
            }
        });
        let origin = if io::stdin().is_terminal() { Origin::Keyboard } else { Origin::Pipe };
        let is_file = std::fs::metadata("/dev/stdin").is_ok_and(|stdin| stdin.is_file());
        Self {
            pieces,
            parser: Parser::new("<stdin>".into(), origin, interface, format),
            origin,
            is_file,
            open: true,
            settled: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn is_typed(&self) -> bool {
        self.origin == Origin::Keyboard
    }

    pub fn has_deadline_column(&self) -> bool {
        self.parser.has_deadline_column()
    }

    /// The time up to which no more rows are expected. A pipe may have more for its latest row's.
    pub fn settled(&self) -> Option<Time> {
        self.settled
    }

    /// Makes `now` the time of rows that give none.
    pub fn set_clock(&mut self, now: Time) {
        (self.parser.now, self.parser.clocked) = (now, true);
    }

    /// The rows up to the next pause, in the order of their times.
    pub fn burst(&mut self) -> Result<Table, EventError> {
        let mut table = Table::default();
        let mut patience = if self.parser.clocked { CLOCKED_PATIENCE } else { PATIENCE };
        for pieces in 1.. {
            let came = self.open && self.read(&mut patience, &mut table)?;
            let enough = !came || self.is_typed() || patience.is_zero() || pieces >= LONGEST_BURST;
            if !self.open || enough && !self.is_file {
                break;
            }
        }
        self.checked(table)
    }

    /// The rows that have come, in the order of their times.
    pub fn poll(&mut self) -> Result<Table, EventError> {
        let mut table = Table::default();
        // A bound, so that a flood of rows cannot keep the run from its steps.
        for _ in 0..32 {
            if !(self.open && self.read(&mut Duration::from_secs(0), &mut table)?) {
                break;
            }
        }
        self.checked(table)
    }

    fn checked(&mut self, mut table: Table) -> Result<Table, EventError> {
        match self.parser.settle() {
            Err(error) if self.is_typed() => {
                table.rows.retain(|row| Some(row.line) != error.line());
                table.note(error.to_string());
            }
            settled => settled?,
        }
        table.sort();
        let latest = table.rows.last().map(|row| row.time);
        let before = |time: Time| (time > Time::ZERO).then(|| time - Span::from_nanos(1));
        self.settled = self.settled.max(table.reached).max(if self.is_typed() {
            latest
        } else {
            latest.and_then(before)
        });
        Ok(table)
    }

    /// Tells whether a piece came within `patience`, which the wait uses up. A slip at the keyboard
    /// is only a note.
    fn read(&mut self, patience: &mut Duration, table: &mut Table) -> Result<bool, EventError> {
        let start = Instant::now();
        let piece = self.pieces.recv_timeout(*patience);
        *patience = patience.saturating_sub(start.elapsed());
        let piece = match piece {
            Ok(piece) => {
                piece.map_err(|error| EventError::unreadable(self.parser.name(), &error))?
            }
            Err(RecvTimeoutError::Timeout) => return Ok(false),
            Err(RecvTimeoutError::Disconnected) => Vec::new(),
        };
        self.open = !piece.is_empty();
        let mut bytes = &piece[..];
        while let Err(error) = self.parser.push(std::mem::take(&mut bytes), !self.open, table) {
            if !self.is_typed() || error.line().is_none() {
                return Err(error);
            }
            table.note(error.to_string());
        }
        Ok(true)
    }
}
