//! What ends a run early.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::key::Key;
use crate::time::Time;

/// The most networks that may be nested in each other.
pub const MAX_DEPTH: usize = 2_000;

/// A fault that could not be known at compile time: when, where and why.
#[derive(PartialEq, Eq)]
pub struct Error(Box<Details>);

// Not derived, as that would be compiled into every program anew.
impl Clone for Error {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

#[derive(Clone, PartialEq, Eq)]
struct Details {
    time: Time,
    path: String,
    kind: ErrorKind,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Too many steps at one instant.
    NoProgress {
        /// The limit that was reached.
        steps: u64,
        /// The paths of the components that keep firing.
        components: Vec<String>,
    },
    /// A loop of Mealy models does not settle.
    AlgebraicLoop {
        /// The paths of the models in the loop.
        members: Vec<String>,
    },
    /// A coupling computed an index past the end of a collection.
    IndexOutOfRange {
        /// The coupling, as written.
        coupling: &'static str,
        /// The index.
        index: usize,
        /// The size of the collection.
        len: usize,
    },
    /// A key's member has left its pool.
    StaleKey {
        /// The coupling as written, or the executive's operation.
        used_by: &'static str,
        /// The key.
        key: Key,
    },
    /// A message reached an input that is absent or uncoupled in the current structure state.
    ClosedInput {
        /// The input.
        port: &'static str,
        /// The state.
        state: &'static str,
    },
    /// An input or a step was asked for at a time that the run cannot reach. The run can go on.
    BadTime {
        /// The time asked for.
        time: Time,
        /// What was refused.
        what: String,
    },
    /// The next event is past the clock's end.
    ClockOverflow,
    /// A model called [`Context::fail`](crate::Context::fail) with this reason.
    Failed(String),
    /// A model outside any pool called [`Context::retire`](crate::Context::retire).
    RetiredOutsidePool,
    /// More than [`MAX_DEPTH`] networks are nested.
    TooDeep,
    /// A boxed or erased Mealy model is inside a `#[classic]` network.
    MealyInClassic,
    /// An executive switched to a state with a component that nothing builds.
    NotBuilt {
        /// The state.
        state: &'static str,
    },
    /// A `select` function chose a component that is not imminent.
    NotImminent {
        /// The component that it chose.
        component: &'static str,
    },
    /// A stored running state does not fit the model that it came with.
    StateMismatch,
    /// The run cannot be stored, since an erased model has no registered name. It can go on.
    Unregistered {
        /// The type of the model.
        model: &'static str,
    },
    /// The simulation was run after [`finish`](crate::Simulation::finish).
    Finished,
}

impl Error {
    pub(crate) fn new(time: Time, path: String, kind: ErrorKind) -> Self {
        Self(Box::new(Details { time, path, kind }))
    }

    /// The simulated time of the fault.
    pub fn time(&self) -> Time {
        self.0.time
    }

    /// The [`Path`](crate::Path) of the component at fault, as text.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 100;
        let path = self.path();
        write!(f, "at {}, in `", self.time())?;
        if path.len() > 3 * SHOWN {
            let (head, tail) =
                (path.floor_char_boundary(SHOWN), path.floor_char_boundary(path.len() - SHOWN));
            write!(f, "{}…{}", &path[..head], &path[tail..])?;
        } else {
            f.write_str(path)?;
        }
        write!(f, "`: {}", self.kind())
    }
}

/// The same as `Display`, since `unwrap` and `main` print this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}

fn list(f: &mut fmt::Formatter<'_>, paths: &[String]) -> fmt::Result {
    const SHOWN: usize = 12;
    for (at, path) in paths.iter().take(SHOWN).enumerate() {
        write!(f, "{}`{path}`", if at == 0 { "" } else { ", " })?;
    }
    if paths.len() > SHOWN { write!(f, " and {} more", paths.len() - SHOWN) } else { Ok(()) }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoProgress { steps, components } => {
                write!(
                    f,
                    "no progress in time after {steps} steps at one instant; still firing: "
                )?;
                list(f, components)
            }
            Self::AlgebraicLoop { members } => {
                f.write_str("an algebraic loop does not settle; its members: ")?;
                list(f, members)
            }
            Self::IndexOutOfRange { coupling, index, len } => {
                write!(f, "index {index} is out of range for {len} members, in `{coupling}`")
            }
            Self::StaleKey { used_by, key } => {
                write!(f, "stale key {key} in `{used_by}`: its member is not in the pool")
            }
            Self::ClosedInput { port, state } => {
                write!(
                    f,
                    "a message reached input `{port}`, which is absent or uncoupled in state `{state}`"
                )
            }
            Self::BadTime { time, what } => write!(f, "refused at {time}: {what}"),
            Self::ClockOverflow => f.write_str("clock overflow: the next event is past 584 years"),
            Self::Failed(reason) => f.write_str(reason),
            Self::RetiredOutsidePool => f.write_str("`retire` was called outside any pool"),
            Self::TooDeep => {
                write!(f, "the hierarchy is deeper than the limit of {MAX_DEPTH} levels")
            }
            Self::MealyInClassic => {
                f.write_str("a Mealy model cannot run inside a `#[classic]` network")
            }
            Self::NotBuilt { state } => {
                write!(
                    f,
                    "it enters with state `{state}`, but has no initialiser and was not handed over"
                )
            }
            Self::NotImminent { component } => {
                write!(f, "`select` chose `{component}`, which is not imminent")
            }
            Self::StateMismatch => f.write_str("the stored running state does not fit the model"),
            Self::Unregistered { model } => write!(
                f,
                "the erased model {model} has no name to be stored under; give it one with `Erased::register`"
            ),
            Self::Finished => f.write_str("the simulation is finished and cannot run on"),
        }
    }
}
