//! Searches and small rewrites of the user's tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;
use syn::spanned::Spanned;

/// Every identifier in `tokens`, at any depth.
pub fn identifiers(tokens: &dyn ToTokens) -> Vec<Ident> {
    let mut found = Vec::new();
    for tree in tokens.to_token_stream() {
        match tree {
            TokenTree::Ident(ident) => found.push(ident),
            TokenTree::Group(group) => found.append(&mut identifiers(&group.stream())),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    found
}

/// Whether an identifier or a lifetime (without its `'`) occurs in the tokens.
pub fn mentions(tokens: &dyn ToTokens, name: &str) -> bool {
    identifiers(tokens).iter().any(|ident| ident == name)
}

pub fn find_self(tokens: &dyn ToTokens) -> Option<Ident> {
    identifiers(tokens).into_iter().find(|ident| ident == "self")
}

/// For each `self`, the names in `self.first.second`, as far as they are there.
pub fn uses_of_self(tokens: &dyn ToTokens) -> Vec<[Option<Ident>; 2]> {
    let trees: Vec<_> = tokens.to_token_stream().into_iter().collect();
    let mut uses = Vec::new();
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Ident(ident) if ident == "self" => {
                uses.push([1, 3].map(|offset| member(trees.get(at + offset..)?).cloned()));
            }
            TokenTree::Group(group) => uses.append(&mut uses_of_self(&group.stream())),
            _ => {}
        }
    }
    uses
}

/// The `name` of tokens that start with `.name`.
fn member(trees: &[TokenTree]) -> Option<&Ident> {
    match trees {
        [TokenTree::Punct(dot), TokenTree::Ident(name), ..] if dot.as_char() == '.' => Some(name),
        _ => None,
    }
}

/// Whether two pieces of syntax are the same tokens.
pub fn alike(a: &dyn ToTokens, b: &dyn ToTokens) -> bool {
    a.to_token_stream().to_string() == b.to_token_stream().to_string()
}

/// `group`'s brackets round other tokens.
pub fn regroup(group: &Group, inside: TokenStream) -> TokenTree {
    let mut new = Group::new(group.delimiter(), inside);
    new.set_span(group.span());
    new.into()
}

/// Replaces every identifier called `name`.
pub fn replace(
    tokens: TokenStream,
    name: &str,
    with: &dyn Fn(&Ident) -> TokenStream,
) -> TokenStream {
    let rewrite = |tree| match tree {
        TokenTree::Ident(ident) if ident == name => with(&ident),
        TokenTree::Group(group) => regroup(&group, replace(group.stream(), name, with)).into(),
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
        if let TokenTree::Ident(this) = first
            && this == "self"
            && let Some(field) = member(others)
            && let Some(new) = with(this, field)
        {
            out.extend(new);
            rest = &others[2..];
            continue;
        }
        match first {
            TokenTree::Group(group) => {
                out.extend([regroup(group, replace_fields(group.stream(), with))])
            }
            other => out.extend([other.clone()]),
        }
        rest = others;
    }
    out
}

fn map_spans(tokens: TokenStream, map: &dyn Fn(Span) -> Span) -> TokenStream {
    let set = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = regroup(group, map_spans(group.stream(), map));
        }
        tree.set_span(map(tree.span()));
        tree
    };
    tokens.into_iter().map(set).collect()
}

pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    map_spans(tokens, &|_| span)
}

/// The spans of the first token and of the last.
pub fn extent(tokens: &TokenStream) -> (Span, Span) {
    (tokens.span(), tokens.clone().into_iter().last().map_or(tokens.span(), |tree| tree.span()))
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
    map_spans(tokens, &|span| span.located_at(place))
}
