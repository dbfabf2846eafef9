//! Live inputs from other threads.

use std::fmt;
use std::sync::mpsc::{SendError, Sender};

use super::Alarm;

/// Sends inputs into a real-time run from any thread, and wakes it at once.
///
/// A run without an end goes on as long as one of its inlets exists.
pub struct Inlet<I> {
    // Fields drop in order: the run must wake only after the sender has gone.
    pub(super) sender: Sender<Live<I>>,
    pub(super) alarm: RingOnDrop,
}

pub(super) enum Live<I> {
    Input(I),
    Stop,
}

#[derive(Clone)]
pub(super) struct RingOnDrop(pub Alarm);

impl Drop for RingOnDrop {
    fn drop(&mut self) {
        self.0.ring();
    }
}

impl<I> Inlet<I> {
    /// Injects `input` at the clock's present time.
    ///
    /// # Errors
    ///
    /// If the run is over, the input comes back.
    pub fn send(&self, input: I) -> Result<(), I> {
        if let Err(SendError(Live::Input(input))) = self.sender.send(Live::Input(input)) {
            return Err(input);
        }
        self.alarm.0.ring();
        Ok(())
    }

    /// Ends the run at the clock's present time, after the inputs sent so far.
    pub fn stop(&self) {
        // A run that is over needs no stopping.
        let _ = self.sender.send(Live::Stop);
        self.alarm.0.ring();
    }
}

impl<I> Clone for Inlet<I> {
    fn clone(&self) -> Self {
        Self { sender: self.sender.clone(), alarm: self.alarm.clone() }
    }
}

impl<I> fmt::Debug for Inlet<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inlet").finish_non_exhaustive()
    }
}
