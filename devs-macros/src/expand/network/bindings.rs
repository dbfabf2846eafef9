//! What an expression does with the bindings of a pattern, as far as its tokens tell.

use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;
use syn::ext::IdentExt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    None,
    Borrows,
    /// Moves some fields out, at most.
    Fields,
    MayConsume,
    Consumes,
}

/// The strongest use that `expr` makes of the variable `name`, and a token that names it.
pub fn usage(expr: &Expr, name: &Ident) -> (Use, Option<Ident>) {
    let mut found = None;
    (scan(expr.to_token_stream(), &name.unraw().to_string(), None, &mut found), found)
}

pub fn strongest(expr: &Expr, names: &[Ident]) -> Use {
    names.iter().map(|name| usage(expr, name).0).max().unwrap_or(Use::None)
}

fn is_punct(tree: Option<&TokenTree>, any_of: &str) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if any_of.contains(punct.as_char()))
}

/// `most` is the strongest use that the enclosing macro can make, if there is one.
fn scan(tokens: TokenStream, name: &str, most: Option<Use>, found: &mut Option<Ident>) -> Use {
    let trees: Vec<_> = tokens.into_iter().collect();
    let back = |at: usize, steps: usize| at.checked_sub(steps).map(|at| &trees[at]);
    let mut strongest = Use::None;
    for (at, tree) in trees.iter().enumerate() {
        let (before, after) = (back(at, 1), trees.get(at + 1));
        let usage = match tree {
            TokenTree::Group(group) => {
                let most = match (back(at, 2), is_punct(before, "!")) {
                    (Some(TokenTree::Ident(name)), true) if name == "format" => Some(Use::Borrows),
                    (Some(TokenTree::Ident(name)), true) if name != "vec" => Some(Use::MayConsume),
                    _ if group.delimiter() == Delimiter::None => most,
                    _ => most.map(|_| Use::MayConsume),
                };
                scan(group.stream(), name, most, found)
            }
            TokenTree::Literal(text) if captures(text, name) => {
                found.get_or_insert_with(|| Ident::new_raw(name, text.span()));
                Use::Borrows
            }
            TokenTree::Ident(ident) if ident.unraw() == name => {
                let is_member = is_punct(before, ".") && !is_punct(back(at, 2), ".");
                if is_member || is_punct(after, ":") {
                    continue;
                }
                *found = Some(ident.clone());
                match (occurrence(&trees[..at], &trees[at + 1..]), most) {
                    (Use::Consumes, _) if is_punct(after, ".") => Use::Consumes,
                    (usage, most) => most.map_or(usage, |most| usage.min(most)),
                }
            }
            _ => Use::None,
        };
        strongest = strongest.max(usage);
    }
    strongest
}

/// The use of a variable that stands between these tokens.
fn occurrence(before: &[TokenTree], after: &[TokenTree]) -> Use {
    const READERS: &[&str] = &[
        "clone",
        "len",
        "is_empty",
        "is_some",
        "is_none",
        "iter",
        "to_string",
        "to_owned",
        "to_vec",
    ];
    let (last, earlier) = (before.last(), before.iter().rev().nth(1));
    let (field, rest) = after_fields(after);
    match rest {
        [dot, TokenTree::Ident(method), ..] if is_punct(Some(dot), ".") => {
            let method = method.to_string();
            if READERS.contains(&method.as_str()) {
                Use::Borrows
            } else if field.is_some() {
                Use::Fields
            } else if method.starts_with("into") || method == "unwrap" || method == "expect" {
                Use::Consumes
            } else {
                Use::MayConsume
            }
        }
        _ if is_punct(last, "&") && !is_punct(earlier, "&") => Use::Borrows,
        _ if is_compared(rest) && !is_punct(last, "+-*/%!&|^<>") => Use::Borrows,
        _ if is_cast_to_number(rest) => Use::Borrows,
        _ if field.is_some() => Use::Fields,
        // As an argument, a field's value or the rest of a struct.
        _ if (last.is_none() || is_punct(last, ",:."))
            && (rest.is_empty() || is_punct(rest.first(), ",")) =>
        {
            Use::Consumes
        }
        _ => Use::MayConsume,
    }
}

/// Skips `.field.field`. Gives the first of them, and what follows the last.
fn after_fields(mut trees: &[TokenTree]) -> (Option<String>, &[TokenTree]) {
    let mut first = None;
    while let [dot, field @ (TokenTree::Ident(_) | TokenTree::Literal(_)), rest @ ..] = trees
        && is_punct(Some(dot), ".")
        && !is_punct(rest.first(), ":")
        && !matches!(rest.first(), Some(TokenTree::Group(call)) if call.delimiter() == Delimiter::Parenthesis)
    {
        // In `pair.0.1` the numbers are one token.
        first = first.or_else(|| field.to_string().split('.').next().map(String::from));
        trees = rest;
    }
    (first, trees)
}

/// Whether what comes before these tokens is the left side of a comparison.
fn is_compared(after: &[TokenTree]) -> bool {
    let (first, second) = (after.first(), after.get(1));
    is_punct(first, "=!") && is_punct(second, "=")
        || is_punct(first, "<>") && !is_punct(second, "<>")
}

fn is_cast_to_number(after: &[TokenTree]) -> bool {
    matches!(after, [TokenTree::Ident(word), TokenTree::Ident(ty), ..]
        if word == "as" && ty.to_string().starts_with(['u', 'i', 'f']))
}

/// The fields that `tokens` name of the variables `names`, or `None` if they need one whole.
pub fn fields(tokens: TokenStream, names: &[Ident]) -> Option<Vec<String>> {
    let trees: Vec<_> = tokens.into_iter().collect();
    let mut found = Vec::new();
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => found.extend(fields(group.stream(), names)?),
            TokenTree::Ident(name) if names.contains(name) => {
                found.push(format!("{name}.{}", after_fields(&trees[at + 1..]).0?));
            }
            TokenTree::Literal(text)
                if names.iter().any(|name| captures(text, &name.unraw().to_string())) =>
            {
                return None;
            }
            _ => {}
        }
    }
    Some(found)
}

/// Whether `text`, as a format string, names the variable.
fn captures(text: &Literal, name: &str) -> bool {
    ["}", ":"].iter().any(|end| text.to_string().contains(&format!("{{{name}{end}")))
}

/// Whether `expr` only names a variable or a part of one.
pub fn is_place(expr: &Expr) -> bool {
    match expr {
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) => true,
        Expr::Group(group) => is_place(&group.expr),
        Expr::Paren(inner) => is_place(&inner.expr),
        _ => false,
    }
}

/// Whether `expr` is a field of a variable, as `job.id` is.
pub fn is_field(expr: &Expr) -> bool {
    matches!(expr, Expr::Field(field) if matches!(*field.base, Expr::Path(_)) || is_field(&field.base))
}
