//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use super::progress::Progress;

pub(crate) struct Console<'a> {
    pub out: &'a mut dyn Write,
    pub notices: Notices<'a>,
}

/// Standard error, which notes share with the progress bar.
pub(crate) struct Notices<'a> {
    err: &'a mut dyn Write,
    pub progress: Progress,
    /// Whether rows appear on the terminal too, and would tear the bar.
    pub shares_screen: bool,
}

impl<'a> Console<'a> {
    pub fn new(out: &'a mut dyn Write, err: &'a mut dyn Write) -> Self {
        Self { out, notices: Notices { err, progress: Progress::new(false), shares_screen: false } }
    }

    pub fn of_process(out: &'a mut io::Stdout, err: &'a mut io::Stderr) -> Self {
        let (progress, shares_screen) = (Progress::new(err.is_terminal()), out.is_terminal());
        Self { out, notices: Notices { err, progress, shares_screen } }
    }
}

impl Notices<'_> {
    pub fn say(&mut self, text: impl Display) {
        self.progress.clear();
        // There is nowhere to report that standard error has failed.
        let _ = writeln!(self.err, "{}", text.to_string().trim_end());
    }

    pub fn warn(&mut self, text: impl Display) {
        self.say(format_args!("warning: {text}"));
    }
}
