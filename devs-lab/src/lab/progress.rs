//! A progress bar on standard error, once a run has proved long.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const TICKS: u64 = 1000;

pub(crate) struct Progress {
    /// `None` if nobody is watching.
    since: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(visible: bool) -> Self {
        Self { since: visible.then(Instant::now), bar: None }
    }

    /// `done` runs from 0 to 1, and is `None` if the end is unknown.
    pub fn show(&mut self, done: Option<f64>, message: impl FnOnce() -> String) {
        if self.since.is_none_or(|since| since.elapsed() < PATIENCE) {
            return;
        }
        let position = (done.unwrap_or(0.0) * TICKS as f64) as u64;
        let bar = self.bar.get_or_insert_with(|| {
            let template = if done.is_some() {
                "{wide_bar} {percent:>3}% {msg}, {eta} left"
            } else {
                "{spinner} {msg}"
            };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(TICKS).with_style(style).with_position(position);
            // What was done before the bar appeared must not count as done in no time.
            bar.reset_eta();
            bar
        });
        bar.set_position(position);
        bar.set_message(message());
    }

    /// Takes the bar away, to make room for other text. It returns after a quiet second.
    pub fn clear(&mut self) {
        self.since = self.since.map(|_| Instant::now());
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
