//! The table of a model's outputs.

use std::fmt::Debug;
use std::io::{self, Write};

use devs_core::Time;

use crate::events::Deadline;
use crate::text::{Seconds, csv_cell, set_value_text};

/// Writes outputs as CSV.
pub(super) struct OutputTable<W> {
    out: W,
    deadlines: bool,
    started: bool,
    value: String,
}

impl<W: Write> OutputTable<W> {
    /// A table with the columns `time`, `port` and `value`.
    pub fn new(out: W) -> Self {
        Self { out, deadlines: false, started: false, value: String::new() }
    }

    /// Adds the columns `deadline` and `result`, unless the header is out. Tells whether it has them.
    pub fn add_deadlines(&mut self) -> bool {
        self.deadlines |= !self.started;
        self.deadlines
    }

    /// Writes one output, with the deadline that it answers.
    pub fn row(
        &mut self,
        time: Time,
        port: &str,
        value: &dyn Debug,
        answers: Option<Deadline>,
    ) -> io::Result<()> {
        self.start()?;
        set_value_text(&mut self.value, value);
        write!(
            self.out,
            "{},{},{}",
            Seconds(time.as_nanos()),
            csv_cell(port),
            csv_cell(&self.value)
        )?;
        match answers {
            _ if !self.deadlines => writeln!(self.out),
            None => writeln!(self.out, ",,"),
            Some(deadline) => {
                let result = if deadline.is_met_at(time) { "met" } else { "missed" };
                writeln!(self.out, ",{},{result}", Seconds(deadline.due.as_nanos()))
            }
        }
    }

    /// Passes the rows so far on to their reader.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Flushes, and gives a table without rows its header.
    pub fn finish(&mut self) -> io::Result<()> {
        self.start()?;
        self.flush()
    }

    fn start(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.started, true) {
            return Ok(());
        }
        writeln!(
            self.out,
            "time,port,value{}",
            if self.deadlines { ",deadline,result" } else { "" }
        )
    }
}
