//! Where the numbers of a curve come from.

/// In the order in which the page shows them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Continuous,
    Size,
    RootOutput,
    RootInput,
    Output,
}
