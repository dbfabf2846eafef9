//! What all code that starts threads has in common.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most threads of an experiment or a federation.
pub(crate) const MAX_THREADS: usize = 1024;

/// As much as a main thread usually has, so that a model that runs alone also runs on a thread.
pub(crate) const STACK_BYTES: usize = 8 << 20;

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// No lock in this crate guards an invariant that a panic could break.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
