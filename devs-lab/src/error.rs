//! Why a program or a run ends early.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

/// Why an experiment or a real-time run could not start or could not finish.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    /// A bad setting, flag or file.
    Usage(String),
    Simulation(devs_core::Error),
    /// Any other error in the run, or a result that could not be written.
    Run(String),
    OutputClosed,
}

impl Error {
    /// The reader of standard output has gone, as `head` does. That ends a program quietly.
    pub(crate) const OUTPUT_CLOSED: Self = Self(Cause::OutputClosed);

    /// Whether the fault lies in the settings, and not in the run.
    pub fn is_usage(&self) -> bool {
        matches!(self.0, Cause::Usage(_))
    }

    /// The simulation's own error, with its time and component, if that is the cause.
    pub fn simulation(&self) -> Option<&devs_core::Error> {
        if let Cause::Simulation(error) = &self.0 { Some(error) } else { None }
    }

    pub(crate) fn usage(cause: impl fmt::Display) -> Self {
        Self(Cause::Usage(cause.to_string()))
    }

    pub(crate) fn run(cause: impl fmt::Display) -> Self {
        Self(Cause::Run(cause.to_string()))
    }

    /// A failed write to standard output.
    pub(crate) fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::OUTPUT_CLOSED,
            _ => Self::run(format_args!("cannot write to standard output: {error}")),
        }
    }
}

impl From<devs_core::Error> for Error {
    fn from(error: devs_core::Error) -> Self {
        Self(Cause::Simulation(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Usage(message) | Cause::Run(message) => f.write_str(message),
            Cause::Simulation(error) => error.fmt(f),
            Cause::OutputClosed => f.write_str("standard output was closed"),
        }
    }
}

impl std::error::Error for Error {}

/// A panic in the model is an error in the run.
pub(crate) fn caught<T>(run: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        Err(Error::run(format_args!("the model panicked: {}", panic_message(&*panic))))
    })
}

/// The message of a caught panic.
pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
