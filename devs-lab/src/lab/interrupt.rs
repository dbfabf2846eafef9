//! Ctrl-C asks the run to end cleanly. A second one, a while later, ends the process.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

static REQUESTED: AtomicBool = AtomicBool::new(false);
static FIRST: OnceLock<Instant> = OnceLock::new();

/// Supervisors signal both a process and its group, and that is not a second request.
const ECHO: Duration = Duration::from_millis(500);

pub(crate) fn listen() {
    // Not `try_set_handler`: a script starts its background jobs with the signal ignored. If the
    // program has set a `ctrlc` handler of its own, this fails and that one stays in charge.
    let _ = ctrlc::set_handler(|| {
        REQUESTED.store(true, Ordering::Relaxed);
        if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
            std::process::exit(130);
        }
    });
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
