//! Small rewrites of the user's tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;

pub fn find_self(tokens: TokenStream) -> Option<Ident> {
    tokens.into_iter().find_map(|tree| match tree {
        TokenTree::Ident(ident) if ident == "self" => Some(ident),
        TokenTree::Group(group) => find_self(group.stream()),
        _ => None,
    })
}

fn regroup(group: &Group, inside: TokenStream) -> TokenStream {
    let mut new = Group::new(group.delimiter(), inside);
    new.set_span(group.span());
    TokenTree::from(new).into()
}

/// Replaces every identifier called `name`.
pub fn replace(
    tokens: TokenStream,
    name: &str,
    with: &dyn Fn(&Ident) -> TokenStream,
) -> TokenStream {
    let rewrite = |tree| match tree {
        TokenTree::Ident(ident) if ident == name => with(&ident),
        TokenTree::Group(group) => regroup(&group, replace(group.stream(), name, with)),
        other => other.into(),
    };
    tokens.into_iter().map(rewrite).collect()
}

/// `Self` in a user's type means the model, and would mean something else in generated items.
pub fn replace_self(ty: &Type, model: &TokenStream) -> TokenStream {
    replace(ty.to_token_stream(), "Self", &|_| model.clone())
}

/// Replaces every `self.field` for which `with` has something. It gets the `self` and the field.
pub fn replace_fields(
    tokens: TokenStream,
    with: &dyn Fn(&Ident, &Ident) -> Option<TokenStream>,
) -> TokenStream {
    let trees: Vec<_> = tokens.into_iter().collect();
    let (mut rest, mut out) = (&trees[..], TokenStream::new());
    while let [first, others @ ..] = rest {
        if let [TokenTree::Ident(this), TokenTree::Punct(dot), TokenTree::Ident(field), after @ ..] =
            rest
            && this == "self"
            && dot.as_char() == '.'
            && let Some(new) = with(this, field)
        {
            out.extend(new);
            rest = after;
            continue;
        }
        match first {
            TokenTree::Group(group) => {
                out.extend(regroup(group, replace_fields(group.stream(), with)))
            }
            other => out.extend([other.clone()]),
        }
        rest = others;
    }
    out
}

pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let set = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), respan(group.stream(), span)).into();
        }
        tree.set_span(span);
        tree
    };
    tokens.into_iter().map(set).collect()
}

/// A call that the compiler takes to stretch from `first` to `last`, so that its errors underline that.
pub fn call(
    (first, last): (Span, Span),
    function: TokenStream,
    arguments: TokenStream,
) -> TokenStream {
    let (function, mut arguments) =
        (respan(function, first), Group::new(Delimiter::Parenthesis, arguments));
    arguments.set_span(last);
    quote!(#function #arguments)
}

/// Moves tokens to where errors about them should point, without changing what they mean.
pub fn relocate(tokens: TokenStream, place: Span) -> TokenStream {
    let set = |mut tree: TokenTree| {
        let span = tree.span().located_at(place);
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), relocate(group.stream(), place)).into();
        }
        tree.set_span(span);
        tree
    };
    tokens.into_iter().map(set).collect()
}
