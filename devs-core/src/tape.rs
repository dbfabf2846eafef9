//! A run state as plain words: how it is cloned, carried to another pool, or saved.

use alloc::vec::Vec;
use core::cell::Cell;

use crate::table::ModelInfo;
use crate::time::Time;

/// The first word of every tape. Snapshots and detached members are stored in any format and for
/// any time, so a change to the words of a run state needs a new version, and must still play these.
const VERSION: u64 = 1;

/// Records words, or plays them back. A run state lists its fields once, for both directions.
#[derive(Default)]
pub struct Tape<'a> {
    recorded: Cell<Vec<u64>>,
    /// `None` while recording.
    playing: Option<&'a [u64]>,
    played: Cell<usize>,
    rejected: Cell<bool>,
    /// Whether its network's structure state has the component that comes next.
    pub(crate) is_in_state: Cell<bool>,
    /// Whether the run is to be stored, and no erased model without a name has been found yet.
    #[cfg(feature = "serde")]
    pub(crate) wants_names: Cell<bool>,
    /// The path and type of that model.
    #[cfg(feature = "serde")]
    pub(crate) unregistered: Cell<Option<(alloc::string::String, &'static str)>>,
}

impl<'a> Tape<'a> {
    pub(crate) fn playing(words: &'a [u64]) -> Self {
        let tape = Self { playing: Some(words), ..Self::default() };
        if tape.next_word() != Some(VERSION) {
            tape.reject();
        }
        tape
    }

    pub(crate) fn take_words(&self) -> Vec<u64> {
        let mut words = self.recorded.take();
        words.insert(0, VERSION);
        words
    }

    /// Whether the words played were the right number, and all acceptable.
    pub(crate) fn fitted(&self) -> bool {
        !self.rejected.get() && self.playing.is_some_and(|words| words.len() == self.played.get())
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// Notes that a word played makes no sense.
    pub fn reject(&self) {
        self.rejected.set(true);
    }

    /// Rejects a network's `state` unless it has one, and a `timer` unless it leads out of that.
    pub(crate) fn check_state(&self, network: &ModelInfo, state: usize, timer: Option<u64>) {
        let row = |timer| network.transitions.get(usize::try_from(timer).ok()?);
        let leads_out = |timer| {
            row(timer).is_some_and(|row| row.from == state && row.text.starts_with("after"))
        };
        if state >= network.states.len().max(1) || !timer.is_none_or(leads_out) {
            self.reject();
        }
    }

    pub fn word(&self, word: &mut u64) {
        match self.playing.map(|words| words.get(self.played.get())) {
            Some(Some(next)) => {
                *word = *next;
                self.played.update(|played| played + 1);
            }
            Some(None) => self.reject(),
            None => {
                let mut words = self.recorded.take();
                words.push(*word);
                self.recorded.set(words);
            }
        }
    }

    /// Plays one word, unless none is left.
    pub fn next_word(&self) -> Option<u64> {
        let word = *self.playing?.get(self.played.get())?;
        self.played.update(|played| played + 1);
        Some(word)
    }

    pub fn time(&self, time: &mut Time) {
        let mut nanos = time.as_nanos();
        self.word(&mut nanos);
        *time = Time::from_nanos(nanos);
    }
}
