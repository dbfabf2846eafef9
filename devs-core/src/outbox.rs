//! Where `output` sends.

use core::fmt;

/// Takes the messages that a model's `output` sends, and routes each at once.
pub struct Outbox<'a, T> {
    sink: &'a mut dyn FnMut(T),
}

impl<'a, T> Outbox<'a, T> {
    /// An outbox that hands each message to `sink`, to test an `output` function by itself.
    #[inline(always)]
    pub fn new(sink: &'a mut dyn FnMut(T)) -> Self {
        Self { sink }
    }

    /// Sends a message on the port that its variant names.
    #[inline(always)]
    pub fn send(&mut self, message: T) {
        (self.sink)(message);
    }
}

impl<T> Extend<T> for Outbox<'_, T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, messages: I) {
        messages.into_iter().for_each(&mut self.sink);
    }
}

impl<T> fmt::Debug for Outbox<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outbox").finish_non_exhaustive()
    }
}
