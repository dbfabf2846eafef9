//! Why a run cannot be saved or loaded.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::file::VERSION;

/// A run could not be saved or loaded: which file, and why.
#[derive(Debug)]
pub struct CheckpointError {
    is_saving: bool,
    path: Option<PathBuf>,
    kind: ErrorKind,
}

/// The cause of a [`CheckpointError`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read or written.
    Io(io::Error),
    /// The run has failed or finished, or has an erased component without a registered name.
    Run(devs_core::Error),
    /// A part of the state cannot be stored, or would not load again.
    #[non_exhaustive]
    Unstorable {
        /// The fields that lead to it; empty if they are not known.
        field: String,
        /// What its type has against it.
        why: String,
    },
    /// The file is something else.
    NotACheckpoint,
    /// The file has this version of the format, which this library does not read.
    Version(u32),
    /// The file ends early.
    Cut,
    /// The file does not match its checksum.
    Damaged,
    /// The file's model has another name, or other ports, components or couplings.
    #[non_exhaustive]
    OtherModel {
        /// The name of the file's model.
        saved: String,
        /// The name of the model to load.
        expected: &'static str,
    },
    /// The file's state does not fit the model's types.
    #[non_exhaustive]
    OtherState {
        /// The names of erased models that were registered at saving, and are not now.
        unregistered: Vec<String>,
    },
}

impl CheckpointError {
    pub(crate) fn saving(path: Option<&Path>, kind: ErrorKind) -> Self {
        Self { is_saving: true, path: path.map(Into::into), kind }
    }

    pub(crate) fn loading(path: Option<&Path>, kind: ErrorKind) -> Self {
        Self { is_saving: false, path: path.map(Into::into), kind }
    }

    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }
}

impl ErrorKind {
    pub(crate) fn unreadable(error: postcard::Error) -> Self {
        let why = match error {
            postcard::Error::WontImplement => {
                "a type in it needs a format that describes itself, as `#[serde(untagged)]` and `#[serde(tag)]` do"
            }
            _ => "a type's `Deserialize` does not read what its `Serialize` writes",
        };
        Self::Unstorable { field: String::new(), why: why.into() }
    }
}

impl From<io::Error> for ErrorKind {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for CheckpointError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_saving {
            "cannot save the checkpoint"
        } else {
            "cannot resume from the checkpoint"
        })?;
        if let Some(path) = &self.path {
            write!(f, " {}", path.display())?;
        }
        write!(f, ": {}", self.kind)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Run(error) => error.fmt(f),
            Self::Unstorable { field, why } if field.is_empty() => {
                write!(f, "the state cannot be stored: {why}")
            }
            Self::Unstorable { field, why } => write!(f, "`{field}` cannot be stored: {why}"),
            Self::NotACheckpoint => f.write_str("it is not a checkpoint"),
            Self::Version(version) => {
                write!(
                    f,
                    "it has format version {version}, and this program reads version {VERSION}"
                )
            }
            Self::Cut => f.write_str("it is cut short"),
            Self::Damaged => f.write_str("it is damaged, and does not match its checksum"),
            Self::OtherModel { saved, expected } if saved == expected => {
                write!(
                    f,
                    "it is of another version of the model {expected}, with other ports, components or couplings"
                )
            }
            Self::OtherModel { saved, expected } => {
                write!(
                    f,
                    "it is of another model, {}, and this is {expected}",
                    saved.escape_debug()
                )
            }
            Self::OtherState { unregistered } if unregistered.is_empty() => f.write_str(
                "it is of another version of the model, whose state has other fields or types",
            ),
            Self::OtherState { unregistered } => write!(
                f,
                "its state does not fit; the program that saved it had registered the erased models {unregistered:?}, \
                 and this one has not"
            ),
        }
    }
}

impl std::error::Error for CheckpointError {}
