//! What must compile without a warning, and then work. `renamed/` builds the same models.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

use devs_core as devs;

pub mod models;
