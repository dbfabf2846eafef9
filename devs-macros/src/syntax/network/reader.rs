//! Reading on after a mistake.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, Result, Token};

use super::Network;
use crate::errors::Errors;
use crate::tokens::identifiers;

/// The network read so far, and the mistakes met on the way.
pub(super) struct Reader<'a> {
    pub network: Network,
    pub errors: &'a mut Errors,
    /// Whether the macro is `structure_states!`.
    pub structure: bool,
}

/// The shape of a list's items, which says where the next one starts.
#[derive(Clone, Copy)]
pub(super) enum Items {
    /// `name: …,`
    Fields,
    /// `name,`
    Names,
    /// `…;`
    Statements,
}

impl Items {
    fn separator(self) -> char {
        match self {
            Self::Fields | Self::Names => ',',
            Self::Statements => ';',
        }
    }

    fn starts(self, input: ParseStream) -> bool {
        let name = input.peek(Ident::peek_any);
        let field = name && input.peek2(Token![:]) && !input.peek2(Token![::]);
        input.peek(Token![#])
            || match self {
                Self::Fields => field,
                Self::Names | Self::Statements => name,
            }
    }

    /// Moves to the item after the one that `input` is in.
    fn skip(self, input: ParseStream) {
        while let Ok(token) = input.parse::<TokenTree>() {
            // A field's type may hold commas of its own.
            let boundary = !matches!(self, Self::Fields) || self.starts(input);
            if is_punct(&token, self.separator()) && boundary {
                break;
            }
        }
    }
}

impl Reader<'_> {
    /// Reads `->`. If it is not there, `form` says what is expected; `=>` is taken for it.
    pub fn arrow(&mut self, input: ParseStream, form: &str) -> Result<()> {
        if let Some(fat) = input.parse::<Option<Token![=>]>>()? {
            self.errors.add(fat, "expected `->`, found `=>`");
        } else if input.parse::<Option<Token![->]>>()?.is_none() {
            return Err(expected(input, &format!("`->`: {form}")));
        }
        Ok(())
    }

    /// Reads a field's initialiser. After a mistake it gives a stand-in, so that the field stays.
    pub fn initialiser(&mut self, input: ParseStream) -> Option<Expr> {
        input.parse::<Option<Token![=]>>().ok()??;
        Some(field_part(input).unwrap_or_else(|error| Expr::Verbatim(self.errors.stand_in(error))))
    }

    /// Reads all of `input` as a list. `item` gives `None` for one that `#[cfg]` leaves out.
    pub fn list<T>(
        &mut self,
        input: ParseStream,
        items: Items,
        mut item: impl FnMut(&mut Self, ParseStream) -> Result<Option<T>>,
    ) -> Vec<T> {
        let mut list = Vec::new();
        while !input.is_empty() {
            let begin = input.cursor();
            let ahead = input.fork();
            let read = item(self, &ahead)
                .and_then(|value| self.separator(begin, &ahead, items).map(|()| value));
            match read {
                Ok(value) => {
                    input.advance_to(&ahead);
                    list.extend(value);
                }
                Err(error) => {
                    self.errors.push(error);
                    items.skip(input);
                    self.network.lose(identifiers(&between(begin, input.cursor())));
                }
            }
        }
        list
    }

    /// Reads the separator after the item that started at `begin`. Where it is merely forgotten or
    /// mixed up, the item is kept.
    fn separator(&mut self, begin: Cursor, input: ParseStream, items: Items) -> Result<()> {
        let separator = items.separator();
        let ahead = input.fork();
        let Ok(next) = ahead.parse::<TokenTree>() else { return Ok(()) };
        if is_punct(&next, separator) {
            input.advance_to(&ahead);
        } else if is_punct(&next, ',') || is_punct(&next, ';') {
            self.errors.add(&next, format!("expected `{separator}`, found `{next}`"));
            input.advance_to(&ahead);
        } else if items.starts(input) && !matches!(items, Items::Statements) || is_statement(input)
        {
            let last = between(begin, input.cursor()).into_iter().last();
            self.errors.add(last, format!("expected `{separator}` after this"));
        } else {
            return Err(input.error(format!("expected `{separator}`")));
        }
        Ok(())
    }
}

/// Reads a part of a field, or else moves to the comma after the field.
pub(super) fn field_part<T: Parse>(input: ParseStream) -> Result<T> {
    let ahead = input.fork();
    ahead.parse().inspect(|_| input.advance_to(&ahead)).inspect_err(|_| skip_field(input))
}

pub(super) fn skip_field(input: ParseStream) {
    let ends = || {
        let ahead = input.fork();
        ahead.parse::<Token![,]>().is_ok() && (ahead.is_empty() || Items::Fields.starts(&ahead))
    };
    while !ends() && input.parse::<TokenTree>().is_ok() {}
}

/// Whether a coupling or a transition starts here: whether an arrow comes before the next `;`.
fn is_statement(input: ParseStream) -> bool {
    let ahead = input.fork();
    if !Items::Statements.starts(input) {
        return false;
    }
    while !ahead.peek(Token![->]) {
        if ahead.peek(Token![;]) || ahead.parse::<TokenTree>().is_err() {
            return false;
        }
    }
    true
}

fn is_punct(token: &TokenTree, char: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == char)
}

/// The tokens from `begin` up to `end`.
pub(super) fn between<'a>(mut begin: Cursor<'a>, end: Cursor<'a>) -> TokenStream {
    let mut tokens = TokenStream::new();
    while begin < end {
        let Some((token, next)) = begin.token_tree() else { break };
        tokens.extend([token]);
        begin = next;
    }
    tokens
}

/// Whether the next token is the identifier `word`.
pub(super) fn peek_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word)
}

/// Takes the next token if it is the identifier `word`.
pub(super) fn take_word(input: ParseStream, word: &str) -> Option<Ident> {
    peek_word(input, word).then(|| Ident::parse_any(input).ok()).flatten()
}

/// Reads a name, which `what` describes if there is none.
pub(super) fn name(input: ParseStream, what: &str) -> Result<Ident> {
    match input.cursor().ident() {
        Some((word, _)) if !input.peek(Ident) => {
            Err(input.error(format!("expected {what}, found the keyword `{word}`")))
        }
        Some(_) => input.parse(),
        None => Err(expected(input, what)),
    }
}

/// The error for a place where `what` should be.
pub(super) fn expected(input: ParseStream, what: &str) -> Error {
    input.error(format!("expected {what}"))
}

/// Moves past the next `{ … }` or `;`.
pub(super) fn skip_section(input: ParseStream) {
    while let Ok(token) = input.parse::<TokenTree>() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => break,
            TokenTree::Punct(end) if end.as_char() == ';' && end.spacing() == Spacing::Alone => {
                break;
            }
            _ => {}
        }
    }
}
