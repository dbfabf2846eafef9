//! The accepted models once more: in edition 2021, without `std`, and with `devs-core` renamed.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

use sim as devs;

#[path = "../../tests/accepted/models.rs"]
pub mod models;
