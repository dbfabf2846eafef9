//! The changes that a foreman can be told to make.

use std::str::FromStr;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// A change to a workshop. All but `Create` concern its newest machine, and wait until it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Command {
    /// Adds a machine with this processing time. Written `create:2s`.
    Create(Span),
    /// Adds a copy of it, with copies of its jobs as they stand.
    Clone,
    /// Scraps it, jobs and all, for one with this processing time. Written `replace:2s`.
    Replace(Span),
    /// Scraps it, jobs and all.
    Destroy,
    /// Sends it to the other workshop, where it goes on with its jobs.
    Lend,
}

impl FromStr for Command {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let span = |text: &str| text.trim().parse::<Span>().map_err(|error| error.to_string());
        let text = text.trim().to_ascii_lowercase();
        match (text.as_str(), text.split_once(':')) {
            ("clone", _) => Ok(Self::Clone),
            ("destroy", _) => Ok(Self::Destroy),
            ("lend", _) => Ok(Self::Lend),
            (_, Some(("create", time))) => span(time).map(Self::Create),
            (_, Some(("replace", time))) => span(time).map(Self::Replace),
            _ => Err("expected create:TIME, clone, replace:TIME, destroy or lend".into()),
        }
    }
}
