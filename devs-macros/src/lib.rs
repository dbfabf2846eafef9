//! The procedural macros of `devs-core`.
