//! From numbers to wires and back.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Takes a word apart: sends the place and the level of each bit that has changed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Splitter {
    word: u32,
}

#[atomic(input(word: u32), output(bit: (usize, bool)))]
impl Mealy for Splitter {
    fn output(&self, _: Span, inputs: &[SplitterIn], out: &mut Outbox<SplitterOut>) -> u32 {
        let word = inputs.last().map_or(self.word, |&SplitterIn::Word(word)| word);
        for place in (0..32).filter(|place| (word ^ self.word) >> place & 1 == 1) {
            out.send(SplitterOut::Bit((place, word >> place & 1 == 1)));
        }
        word
    }

    fn transition(&mut self, _: Span, _: Bag<SplitterIn>, word: u32, _: &mut Context<Self>) {
        self.word = word;
    }
}

/// Puts a word of up to 64 bits together, and sends it when it has changed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Joiner {
    word: u64,
}

#[atomic(input(bit: (usize, bool)), output(word: u64))]
impl Mealy for Joiner {
    fn output(&self, _: Span, inputs: &[JoinerIn], out: &mut Outbox<JoinerOut>) -> u64 {
        let word = inputs.iter().fold(self.word, |word, &JoinerIn::Bit((place, level))| {
            word & !(1 << place) | u64::from(level) << place
        });
        if word != self.word {
            out.send(JoinerOut::Word(word));
        }
        word
    }

    fn transition(&mut self, _: Span, _: Bag<JoinerIn>, word: u64, _: &mut Context<Self>) {
        self.word = word;
    }
}
