//! Event files: timed inputs for a model, with deadlines for its answers.
//!
//! ```
//! # use devs_core::prelude::*;
//! # struct Motor;
//! # #[atomic(input(turn: u8))]
//! # impl Atomic for Motor {
//! #     fn external(&mut self, _: Span, _: Bag<MotorIn>, _: &mut Context<Self>) {}
//! # }
//! use devs_lab::events::Reader;
//!
//! let events = Reader::<Motor>::new().read("turns", "time;port;value\n1,5;TURN;2\n".as_bytes())?;
//! let mut sim = Simulation::new(Motor);
//! for (time, input) in events.inputs() {
//!     sim.inject(time, input)?;
//! }
//! sim.run()?;
//! assert_eq!(sim.now(), Time::from_millis(1500));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod deadlines;
mod decode;
mod error;
mod layout;
mod marks;
mod numbers;
mod parser;
mod payload;
mod row;
mod stream;
mod table;

use std::fmt;
use std::io::Read;
use std::path::Path;

pub use deadlines::{Deadline, Deadlines};
use devs_core::message::Build;
use devs_core::{Input, Model, Time};
use encoding_rs::Encoding;
pub use error::EventError;
pub use numbers::Decimal;
use parser::{Origin, Parser};
pub use payload::{Json, Text};
pub(crate) use payload::{Parse, Payloads};
pub(crate) use row::Interface;
pub(crate) use stream::Stream;
pub(crate) use table::{Row, Table};

use crate::text::quoted;

/// What the user says about a file that does not say it itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Format {
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<Decimal>,
}

pub(crate) fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let named = |name: &str| Encoding::for_label_no_replacement(name.as_bytes());
    named(name).or_else(|| named(&name.replace(['-', '_'], "")))
}

/// Reads event files for the model `M`.
#[must_use]
pub struct Reader<M: Model> {
    payloads: Payloads<Input<M>>,
    encoding: Option<String>,
    decimal: Option<Decimal>,
}

impl<M: Model> Reader<M> {
    /// Reads values through `FromStr`.
    #[expect(
        clippy::new_without_default,
        reason = "neither way of reading values suits every model"
    )]
    pub fn new() -> Self
    where
        Input<M>: for<'a> Build<Text<'a>>,
    {
        Self { payloads: Payloads::text(), encoding: None, decimal: None }
    }

    /// Reads values as JSON, through serde's `Deserialize`.
    pub fn structured() -> Self
    where
        Input<M>: for<'a> Build<Json<'a>>,
    {
        Self { payloads: Payloads::json(), encoding: None, decimal: None }
    }

    /// Names the encoding of files without a byte-order mark, such as `windows-1252`. With an
    /// unknown name every file is refused.
    pub fn encoding(self, name: &str) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// States the decimal mark, so that `1,500` and `1.500` are not in doubt.
    pub fn decimal(self, mark: Decimal) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Reads and checks a whole file.
    ///
    /// # Errors
    /// If it cannot be read, or at its first bad row.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Events<M>, EventError> {
        let format = self.format(&path.as_ref().display().to_string())?;
        let table = Table::open(path.as_ref(), self.interface(), format)?;
        Ok(Events { table, parse: self.payloads.parse })
    }

    /// Reads and checks all of `source`, which errors call `name`.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn read(&self, name: &str, mut source: impl Read) -> Result<Events<M>, EventError> {
        let parser = Parser::new(name.into(), Origin::File, self.interface(), self.format(name)?);
        Ok(Events { table: Table::read(&mut source, parser)?, parse: self.payloads.parse })
    }

    fn format(&self, file: &str) -> Result<Format, EventError> {
        let known = |name: &str| {
            let unknown = || format!("there is no encoding {}", quoted(name));
            encoding_named(name).ok_or_else(|| EventError::in_file(file, unknown()))
        };
        let encoding = self.encoding.as_deref().map(known).transpose()?;
        Ok(Format { encoding, decimal: self.decimal })
    }

    fn interface(&self) -> Interface {
        Interface { inputs: M::INFO.inputs, outputs: M::INFO.outputs, check: self.payloads.check }
    }
}

impl<M: Model> fmt::Debug for Reader<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("encoding", &self.encoding)
            .field("decimal", &self.decimal)
            .finish_non_exhaustive()
    }
}

/// The rows of an event file, checked against the model `M`. They can feed any number of runs.
pub struct Events<M: Model> {
    table: Table,
    parse: Parse<Input<M>>,
}

impl<M: Model> Events<M> {
    /// The inputs by time; those of one time in the order of their rows.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = (Time, Input<M>)> {
        self.table.inputs(self.parse)
    }

    /// The deadlines, none of them answered yet.
    pub fn deadlines(&self) -> Deadlines {
        let mut deadlines = Deadlines::default();
        self.table
            .rows
            .iter()
            .filter_map(Row::deadline)
            .for_each(|deadline| deadlines.add(deadline));
        deadlines
    }

    /// What is odd about the file without being wrong, such as a column that is not used.
    pub fn warnings(&self) -> &[String] {
        &self.table.notes
    }
}

impl<M: Model> Clone for Events<M> {
    fn clone(&self) -> Self {
        Self { table: self.table.clone(), parse: self.parse }
    }
}

impl<M: Model> fmt::Debug for Events<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").field("rows", &self.table.rows.len()).finish_non_exhaustive()
    }
}
