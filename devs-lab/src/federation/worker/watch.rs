//! The wall clock's part in a run: it cuts long windows, and it keeps a fault from waiting.
//!
//! Where a window is cut has no effect on any result.

use crate::federation::stamp::NEVER;
use crate::federation::{Error, ErrorKind};
use crate::threads::lock;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(50);
/// Ticks for which the other federates may catch up with a fault, to give the outputs before it.
const CATCH_UP: u32 = 10;
/// Ticks after a fault at which a worker that has not responded counts as stuck.
const GIVE_UP: u32 = 60;

pub(super) struct Watch {
    /// Set at each tick: a window that has lasted from one tick to the next should end.
    pub pause: AtomicBool,
    ticked: AtomicBool,
    end: AtomicU64,
    fault: Mutex<Option<(u64, Error)>>,
}

impl Watch {
    /// Runs `work` beside a thread that keeps the watch.
    pub fn keep<T>(
        interrupted: &(dyn Fn() -> bool + Sync),
        abandon: &(dyn Fn(&Error) + Sync),
        work: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let watch = &Self {
            pause: AtomicBool::new(false),
            ticked: AtomicBool::new(false),
            end: AtomicU64::new(NEVER),
            fault: Mutex::new(None),
        };
        thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            let keeper = move || {
                let mut since_fault = 0;
                while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    watch.pause.store(watch.ticked.swap(true, Relaxed), Relaxed);
                    if interrupted() {
                        watch.report(0, Error::new(ErrorKind::Output, "the run was interrupted"));
                    }
                    let Some((_, error)) = watch.fault() else { continue };
                    since_fault += 1;
                    match since_fault {
                        CATCH_UP => watch.end.store(0, Relaxed),
                        GIVE_UP => abandon(&error),
                        _ => {}
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, keeper).map_err(Error::transport)?;
            work(watch)
        })
    }

    pub fn start_window(&self) {
        self.ticked.store(false, Relaxed);
        self.pause.store(false, Relaxed);
    }

    /// Notes a fault at `time`. The earliest one counts.
    #[cold]
    pub fn report(&self, time: u64, error: Error) {
        self.end.fetch_min(time, Relaxed);
        let mut fault = lock(&self.fault);
        if fault.as_ref().is_none_or(|(earlier, _)| time < *earlier) {
            *fault = Some((time, error));
        }
    }

    /// The time before which a fault ends the run.
    pub fn end(&self) -> u64 {
        self.end.load(Relaxed)
    }

    pub fn fault(&self) -> Option<(u64, Error)> {
        lock(&self.fault).clone()
    }
}
