//! Compiles and runs the code blocks of the manual.
