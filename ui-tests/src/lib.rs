//! Tests of what compiles, and of what the compiler says when it does not.
