//! The `transitions` section.

use syn::parse::ParseStream;
use syn::{Expr, Ident, Result, Token, braced};

use super::couplings::{guard, source};
use super::reader::{Reader, between, expected, name, take_word};
use super::{Cause, Transition};
use crate::tidy::tidy;

impl Reader<'_> {
    /// Reads a transition, or `start State`, which is none.
    pub(super) fn transition(&mut self, input: ParseStream) -> Result<Option<Transition>> {
        let stays = self.condition(input, "a transition")?;

        if take_start(input) {
            let state = name(input, "the state to start in")?;
            if stays {
                self.start(state);
            }
            return Ok(None);
        }

        let mut from = vec![name(input, "a state")?];
        while input.parse::<Option<Token![|]>>()?.is_some() {
            from.push(name(input, "a state")?);
        }
        self.arrow(input, "a transition reads `From -> To on source.port;`")?;
        let to = name(input, "a state")?;
        let begin = input.cursor();
        let cause = cause(input)?;
        let text = tidy(&between(begin, input.cursor()));
        let with = hand_over(input)?;
        Ok(stays.then_some(Transition { from, to, cause, with, text }))
    }

    pub(super) fn start(&mut self, state: Ident) {
        match &self.network.start {
            Some(first) => {
                self.errors
                    .add(&state, format!("`{}` already starts in `{first}`", self.network.name));
                self.network.lose([state]);
            }
            None => self.network.start = Some(state),
        }
    }
}

/// Takes the word `start`, unless it is the name of a state.
pub(super) fn take_start(input: ParseStream) -> bool {
    !input.peek2(Token![->]) && !input.peek2(Token![|]) && take_word(input, "start").is_some()
}

fn cause(input: ParseStream) -> Result<Cause> {
    if take_word(input, "on").is_some() {
        return Ok(Cause::On { source: source(input)?, guard: guard(input)? });
    }
    if take_word(input, "after").is_none() {
        return Err(expected(input, "the transition's cause: `on source.port` or `after span`"));
    }
    let span = input.parse()?;
    if input.peek(Token![if]) {
        return Err(input.error(
            "`after` takes no guard; compute the span instead, with `Span::INFINITY` for never",
        ));
    }
    Ok(Cause::After(span))
}

fn hand_over(input: ParseStream) -> Result<Vec<(Ident, Expr)>> {
    if take_word(input, "with").is_none() {
        return Ok(Vec::new());
    }
    let content;
    braced!(content in input);
    let entry = |input: ParseStream| {
        let component = name(input, "a component, as in `with { component: value }`")?;
        input.parse::<Token![:]>()?;
        Ok((component, input.parse()?))
    };
    Ok(content.parse_terminated(entry, Token![,])?.into_iter().collect())
}
