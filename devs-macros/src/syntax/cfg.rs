//! `#[cfg]` inside a macro's input.
//!
//! A macro cannot evaluate a predicate, so it calls itself once for each answer and lets the
//! compiler choose. In those calls the predicate is a marker: `all()` for true, `any()` for false.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, Meta};

use crate::tidy::tidy;
use crate::tokens::regroup;

/// Removes the `#[cfg]`s from an item's attributes and says whether the item exists. Predicates
/// that are still undecided go to `cfgs`.
pub fn keep(attrs: &mut Vec<Attribute>, cfgs: &mut Vec<TokenStream>) -> bool {
    let mut exists = true;
    attrs.retain(|attr| match &attr.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            match tidy(&list.tokens).as_str() {
                "all()" => {}
                "any()" => exists = false,
                _ => cfgs.push(list.tokens.clone()),
            }
            false
        }
        _ => true,
    });
    exists
}

/// The macro's `call` on `input`, once for each value of `predicate`.
pub fn decide(
    predicate: &TokenStream,
    input: &TokenStream,
    call: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let text = predicate.to_string();
    let holds = call(mark(input.clone(), &text, &quote!(all())));
    let fails = call(mark(input.clone(), &text, &quote!(any())));
    quote! {
        #[cfg(#predicate)] #holds
        #[cfg(not(#predicate))] #fails
    }
}

fn mark(tokens: TokenStream, predicate: &str, marker: &TokenStream) -> TokenStream {
    let mark_tree = |tree| match tree {
        TokenTree::Group(group) => {
            let found =
                group.delimiter() == Delimiter::Bracket && is_cfg(group.stream(), predicate);
            let inside =
                if found { quote!(cfg(#marker)) } else { mark(group.stream(), predicate, marker) };
            regroup(&group, inside)
        }
        other => other,
    };
    tokens.into_iter().map(mark_tree).collect()
}

fn is_cfg(attribute: TokenStream, predicate: &str) -> bool {
    matches!(
        syn::parse2(attribute),
        Ok(Meta::List(list)) if list.path.is_ident("cfg") && list.tokens.to_string() == predicate
    )
}
