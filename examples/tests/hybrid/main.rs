//! The hybrid examples, against their closed forms.

mod ball;
mod boiling;
