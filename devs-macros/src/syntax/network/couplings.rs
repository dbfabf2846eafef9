//! `source -> target, target if guard;`

use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, Pat, Result, Token, bracketed, parenthesized, token};

use super::attributes::take_allow;
use super::reader::{Reader, between, name, peek_word};
use super::{Coupling, Source, Target};
use crate::tidy::tidy;

impl Reader<'_> {
    pub(super) fn coupling(
        &mut self,
        input: ParseStream,
        state: Option<usize>,
    ) -> Result<Option<Coupling>> {
        let (mut attrs, stays) = self.attributes(input)?;
        let allow_self_loop = take_allow(&mut attrs, "self_loop");
        self.refuse(&attrs, "a coupling takes only `#[cfg(…)]` and `#[allow(self_loop)]`");

        let begin = input.cursor();
        let observe = peek_word(input, "observe") && input.peek2(Ident::peek_any);
        if observe {
            input.parse::<Ident>()?;
        }
        let source = source(input)?;
        self.arrow(input, "a coupling reads `source.port -> target.port;`")?;
        let targets = targets(input)?;
        let guard = guard(input)?;
        let text = tidy(&between(begin, input.cursor()));
        Ok(stays.then_some(Coupling {
            observe,
            source,
            targets,
            guard,
            state,
            allow_self_loop,
            text,
        }))
    }
}

pub(super) fn source(input: ParseStream) -> Result<Source> {
    let owner = name(input, "a source, such as `input.port` or `component.port`")?;
    let index = index(input, Pat::parse_multi_with_leading_vert)?;
    if let Some(Pat::Rest(rest)) = &index {
        return Err(syn::Error::new_spanned(
            rest,
            "a source's index is a pattern: `_` is any member",
        ));
    }
    dot(input, &owner)?;
    let port = match input.parse::<Option<Token![*]>>()? {
        Some(_) => None,
        None => Some(port(input, &owner)?),
    };
    let pattern = payload(input, Pat::parse_multi_with_leading_vert)?;
    Ok(Source { owner, component: None, index, port, pattern })
}

pub(super) fn guard(input: ParseStream) -> Result<Option<Expr>> {
    input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()
}

fn targets(input: ParseStream) -> Result<Vec<Target>> {
    if input.parse::<Option<Token![_]>>()?.is_some() {
        return Ok(Vec::new());
    }
    let mut targets = vec![target(input)?];
    while input.peek(Token![,]) && !ends_coupling(input) {
        input.parse::<Token![,]>()?;
        targets.push(target(input)?);
    }
    Ok(targets)
}

/// Whether the comma that comes next stands where a `;` was meant.
fn ends_coupling(input: ParseStream) -> bool {
    let ahead = input.fork();
    ahead.parse::<Token![,]>().is_ok()
        && (ahead.is_empty() || source(&ahead).is_ok() && ahead.peek(Token![->]))
}

fn target(input: ParseStream) -> Result<Target> {
    let owner = name(input, "a target, such as `component.port` or `output.port`")?;
    let index = index(input, |index| {
        if index.peek(Token![_]) {
            return Err(index.error("a target's index is a value: `..` is every member"));
        }
        index.parse()
    })?;
    dot(input, &owner)?;
    let port = port(input, &owner)?;
    let value = payload(input, Expr::parse)?;
    Ok(Target { owner, component: None, index, port, value })
}

fn dot(input: ParseStream, owner: &Ident) -> Result<()> {
    match input.parse::<Option<Token![.]>>()? {
        Some(_) => Ok(()),
        None => Err(missing_port(owner)),
    }
}

fn port(input: ParseStream, owner: &Ident) -> Result<Ident> {
    match Ident::parse_any(input) {
        // Either the next coupling's first word, or an attempt to reach inside the component.
        Ok(next) if input.peek(Token![.]) || input.peek(token::Bracket) => {
            let on_one_line = proc_macro::is_available()
                && owner.span().unwrap().line() == next.span().unwrap().line();
            let message = format!(
                "expected a port of `{owner}` itself; a coupling cannot reach what is inside it"
            );
            Err(if on_one_line {
                syn::Error::new(next.span(), message)
            } else {
                missing_port(owner)
            })
        }
        Ok(port) if port != "_" && port != "self" && port != "Self" => Ok(port.unraw()),
        _ => Err(missing_port(owner)),
    }
}

fn missing_port(owner: &Ident) -> syn::Error {
    syn::Error::new(owner.span(), format!("expected a port after `{owner}`, as in `{owner}.port`"))
}

fn index<T>(input: ParseStream, parse: fn(ParseStream) -> Result<T>) -> Result<Option<T>> {
    if !input.peek(token::Bracket) {
        return Ok(None);
    }
    let content;
    bracketed!(content in input);
    let index = parse(&content)?;
    if !content.is_empty() {
        return Err(content.error("expected one index; several are a list, as in `[[0, 1]]`"));
    }
    Ok(Some(index))
}

pub(super) fn payload<T>(
    input: ParseStream,
    parse: fn(ParseStream) -> Result<T>,
) -> Result<Option<T>> {
    if !input.peek(token::Paren) {
        return Ok(None);
    }
    let content;
    parenthesized!(content in input);
    if content.is_empty() {
        return Err(syn::Error::new(
            content.span(),
            "a port carries one value; the empty one is `(())`",
        ));
    }
    let payload = parse(&content)?;
    content.parse::<Option<Token![,]>>()?;
    if !content.is_empty() {
        return Err(
            content.error("a port carries one value; several are a tuple, as in `((a, b))`")
        );
    }
    Ok(Some(payload))
}
