//! Traces: every output, input, transition and structure change of a run, written as it happens.
//!
//! ```
//! # use devs_core::prelude::*;
//! # struct Bell(Span);
//! # #[atomic(output(ring: u8))]
//! # impl Atomic for Bell {
//! #     fn time_advance(&self) -> Span { self.0 }
//! #     fn output(&self, out: &mut Outbox<BellOut>) { out.send(BellOut::Ring(1)) }
//! #     fn internal(&mut self, _: &mut Context<Self>) { self.0 = Span::INFINITY }
//! # }
//! use devs_lab::trace::{Format, Trace};
//!
//! let mut trace = Trace::new(Format::Text, Vec::new())?;
//! Simulation::builder(Bell(Span::from_secs(2))).observer(trace.observer()).build().run()?;
//! let text = String::from_utf8(trace.finish(Time::from_secs(2))?)?;
//! assert_eq!(text, "2.000  Bell  output ring = 1\n2.000  Bell  transition internal\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod entry;
mod lines;
mod perfetto;
mod vcd;

use std::fmt::{self, Write as _};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use devs_core::{Event, EventKind, Time, TransitionKind};
use entry::{Entry, Kind, Value};
use perfetto::Perfetto;
use vcd::Vcd;

use crate::text::set_value_text;

/// The format of a [`Trace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.txt`: one line an event, for reading.
    Text,
    /// `.csv`: the columns `time`, `path`, `event`, `name` and `value`.
    Csv,
    /// `.jsonl`: one object a line, with the keys of the CSV columns.
    JsonLines,
    /// `.vcd`: a value change dump, for waveform viewers.
    Vcd,
    /// `.json`: the Trace Event Format, for Perfetto.
    Perfetto,
}

impl Format {
    /// The format that a file name's extension asks for, in any letter case.
    fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" => Self::Text,
            "csv" => Self::Csv,
            "jsonl" => Self::JsonLines,
            "vcd" => Self::Vcd,
            "json" => Self::Perfetto,
            _ => return None,
        })
    }
}

enum Writer {
    Text,
    Csv,
    JsonLines,
    Vcd(Vcd),
    Perfetto(Perfetto),
}

/// Writes the events of a run to `W`, through a buffer of its own.
///
/// It is complete only after [`finish`](Self::finish), which also reports a write that failed.
pub struct Trace<W: Write> {
    out: BufWriter<W>,
    writer: Writer,
    only: Vec<String>,
    events: u64,
    error: Option<io::Error>,
    /// Buffers for the event at hand.
    path: String,
    value: String,
}

impl Trace<File> {
    /// Creates a file, in the format of its extension.
    ///
    /// # Errors
    /// If the extension is unknown, or the file cannot be created.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let unknown = || {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "a trace ends in .txt, .csv, .jsonl, .vcd or .json",
            )
        };
        let format = Format::of(&path).ok_or_else(unknown)?;
        let file = File::create(&path)?;
        // The temporary folder may be memory, so a dump waits beside its place if it can.
        let beside = || {
            tempfile::tempfile_in(path.as_ref().with_file_name("."))
                .or_else(|_| tempfile::tempfile())
        };
        Self::start(format, file, beside)
    }
}

impl<W: Write> Trace<W> {
    /// Starts a trace. A value change dump waits in a temporary file until its end.
    ///
    /// # Errors
    /// If that file cannot be created.
    pub fn new(format: Format, out: W) -> io::Result<Self> {
        Self::start(format, out, tempfile::tempfile)
    }

    fn start(format: Format, out: W, spool: impl FnOnce() -> io::Result<File>) -> io::Result<Self> {
        let (writer, header) = match format {
            Format::Text => (Writer::Text, ""),
            Format::Csv => (Writer::Csv, lines::CSV_HEADER),
            Format::JsonLines => (Writer::JsonLines, ""),
            Format::Vcd => (Writer::Vcd(Vcd::new(spool()?)), ""),
            Format::Perfetto => (Writer::Perfetto(Perfetto::default()), perfetto::HEADER),
        };
        let mut out = BufWriter::with_capacity(1 << 16, out);
        out.write_all(header.as_bytes())?;
        Ok(Self {
            out,
            writer,
            only: Vec::new(),
            events: 0,
            error: None,
            path: String::new(),
            value: String::new(),
        })
    }

    /// Narrows the trace to a component, such as `farm.workers[3]`, and all inside it. `[*]` is
    /// any index. Each call adds one.
    #[must_use]
    pub fn only(mut self, path: impl Into<String>) -> Self {
        self.only.push(path.into());
        self
    }

    /// The observer to give to a simulation.
    pub fn observer(&mut self) -> impl FnMut(&Event<'_>) {
        |event| self.record(event)
    }

    /// Writes one event. After a write has failed it does nothing.
    pub(crate) fn record(&mut self, event: &Event<'_>) {
        if self.error.is_none() {
            self.error = self.write(event).err();
        }
    }

    /// How many events it holds.
    pub(crate) fn events(&self) -> u64 {
        self.events
    }

    /// Passes the events so far on.
    ///
    /// # Errors
    /// If this or an earlier write has failed.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.error.is_none() {
            self.error = self.out.flush().err();
        }
        self.error
            .as_ref()
            .map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }

    /// Completes the trace of a run that ended at `end`, and gives the writer back.
    ///
    /// # Errors
    /// If this or an earlier write has failed.
    pub fn finish(mut self, end: Time) -> io::Result<W> {
        self.flush()?;
        match &mut self.writer {
            Writer::Vcd(vcd) => vcd.finish(&mut self.out, end.as_nanos())?,
            Writer::Perfetto(perfetto) => perfetto.finish(&mut self.out, end.as_nanos())?,
            Writer::Text | Writer::Csv | Writer::JsonLines => {}
        }
        self.out.flush()?;
        Ok(self.out.into_parts().0)
    }

    fn write(&mut self, event: &Event<'_>) -> io::Result<()> {
        self.path.clear();
        let _ = write!(self.path, "{}", event.path);
        if !self.only.is_empty() && !self.only.iter().any(|top| is_within(&self.path, top)) {
            return Ok(());
        }
        let (kind, name, value) = match event.kind {
            EventKind::Output { port, value, .. } => (Kind::Output, port.name, Some(value)),
            EventKind::Input { port, value, .. } => (Kind::Input, port.name, Some(value)),
            EventKind::Transition(TransitionKind::Internal) => (Kind::Transition, "internal", None),
            EventKind::Transition(TransitionKind::External) => (Kind::Transition, "external", None),
            EventKind::Transition(TransitionKind::Confluent) => {
                (Kind::Transition, "confluent", None)
            }
            EventKind::Switched { to, .. } => (Kind::State, to, None),
            EventKind::Started => (Kind::Component, "started", None),
            EventKind::Parked => (Kind::Component, "parked", None),
            EventKind::Resumed => (Kind::Component, "resumed", None),
            EventKind::Finished => (Kind::Component, "finished", None),
            _ => return Ok(()),
        };
        let is_string = value.map(|value| set_value_text(&mut self.value, value));
        let value = is_string.map(|is_string| Value { text: &self.value, is_string });
        let is_root = event.path.parent().is_none();
        let entry =
            Entry { time: event.time.as_nanos(), path: &self.path, is_root, kind, name, value };
        self.events += 1;
        match &mut self.writer {
            Writer::Text => lines::text(&mut self.out, &entry),
            Writer::Csv => lines::csv(&mut self.out, &entry),
            Writer::JsonLines => lines::json(&mut self.out, &entry),
            Writer::Vcd(vcd) => vcd.write(&entry),
            Writer::Perfetto(perfetto) => perfetto.write(&mut self.out, &entry),
        }
    }
}

/// A `top` without an index stands for a whole collection, as do `[*]` of measures and `[_]` of couplings.
fn is_within(path: &str, top: &str) -> bool {
    let mut segments = path.split('.');
    top.split('.').all(|wanted| {
        let any_member = ["[*]", "[_]"].iter().find_map(|any| wanted.strip_suffix(any));
        let rest =
            segments.next().and_then(|found| found.strip_prefix(any_member.unwrap_or(wanted)));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    })
}

impl<W: Write> fmt::Debug for Trace<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("only", &self.only)
            .field("events", &self.events)
            .finish_non_exhaustive()
    }
}
