//! Compiles and runs the code blocks of the manual.

#[cfg(doctest)]
#[doc = include_str!("../../docs/pictures.md")]
mod pictures {}
