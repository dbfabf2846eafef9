//! Keeps the user's variables apart from those of generated code, which all start with `__`.

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::tokens::regroup;

/// Moves the user's names that start with `__` to a scope of their own.
pub fn protect(tokens: &TokenStream) -> TokenStream {
    rescope(tokens.clone(), &tokens.to_string())
}

fn rescope(tokens: TokenStream, text: &str) -> TokenStream {
    let map = |tree| match tree {
        // A format string could no longer capture the variable, so one that it names stays.
        TokenTree::Ident(mut name)
            if name.to_string().starts_with("__") && !text.contains(&format!("{{{name}")) =>
        {
            name.set_span(name.span().resolved_at(Span::mixed_site()));
            name.into()
        }
        TokenTree::Group(group) if group.to_string().contains("__") => {
            regroup(&group, rescope(group.stream(), text))
        }
        other => other,
    };
    tokens.into_iter().map(map).collect()
}
