//! Why a federation did not run to its end.

use devs_core::Time;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Why a federation did not run to its end. Every rank gets the same one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    /// The name of the federate at fault and its time in nanoseconds.
    place: Option<(String, u64)>,
    cause: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The federation cannot run as declared. Nothing has run.
    Refused,
    /// The ranks differ in their program, federation or settings. Nothing has run.
    Mismatch,
    /// A federate's simulation returned an error, or one of its messages could not be encoded.
    Failed,
    /// A federate panicked.
    Panicked,
    /// A worker has gone, or could not be started.
    Transport,
    /// The receiver of the federation's outputs returned an error.
    Output,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl ToString) -> Self {
        Self { kind, place: None, cause: cause.to_string() }
    }

    pub(super) fn refused(cause: impl ToString) -> Self {
        Self::new(ErrorKind::Refused, cause)
    }

    pub(super) fn failed(cause: impl ToString) -> Self {
        Self::new(ErrorKind::Failed, cause)
    }

    pub(crate) fn transport(cause: impl ToString) -> Self {
        Self::new(ErrorKind::Transport, cause)
    }

    pub(super) fn at(self, federate: &str, nanos: u64) -> Self {
        Self { place: Some((federate.to_owned(), nanos)), ..self }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the federate at fault, if one is.
    pub fn federate(&self) -> Option<&str> {
        self.place.as_ref().map(|(name, _)| name.as_str())
    }

    /// The simulated time at which that federate failed.
    pub fn time(&self) -> Option<Time> {
        self.place.as_ref().map(|&(_, nanos)| Time::from_nanos(nanos))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = &self.cause;
        match (self.kind, self.federate().zip(self.time())) {
            (ErrorKind::Panicked, Some((name, time))) => {
                write!(f, "federate `{name}` panicked at {time}: {cause}")
            }
            (_, Some((name, _))) => write!(f, "federate `{name}` failed: {cause}"),
            (ErrorKind::Output, None) => write!(f, "cannot write an output: {cause}"),
            (_, None) => f.write_str(cause),
        }
    }
}

impl std::error::Error for Error {}
