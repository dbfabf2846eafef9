//! The compile-time checks that need other models' tables.
//!
//! Generated code calls these in `const` items spanned on the user's tokens. A check that stands
//! in a type gives a type that the compiler knows to be wrong, so nothing that uses it is reported.
//!
//! None of this runs in a program. It is generic or `#[inline]`, so that no machine code is made for it.

mod constant;
mod coverage;
mod ends;
mod facts;
mod payloads;

pub use crate::flow::{Cycle, Flow};
pub use constant::{AnyConstant, Constant, kind_of};
pub use coverage::{all_coupled, handled, own_ports_used};
pub use ends::{InputOf, OutputOf, Owner, Use, forwards, in_bounds, index, part, port, slot};
pub use facts::{Checked, Facts, Otherwise, require};
pub use payloads::{fans_out, same_payload, spreads};
