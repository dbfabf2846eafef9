//! Which components the user's expressions read, so that continuous state is up to date for them.

use std::collections::{BTreeSet, HashSet};

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Writer, expressions};
use crate::syntax::network::plain;

/// The methods of a collection that look into no member.
const MEMBERSHIP: [&str; 4] = ["len", "is_empty", "keys", "contains"];

impl Writer<'_> {
    pub(super) fn reads_continuous(&self) -> TokenStream {
        let Self { net, private, .. } = self;
        let mut uses = Vec::new();
        expressions(net).for_each(|expr| uses_of_self(expr.to_token_stream(), &mut uses));
        let params: HashSet<_> = net.params.iter().map(|param| plain(&param.name)).collect();
        let (mut reads, mut reads_all) = (BTreeSet::new(), false);
        for [field, method] in uses {
            match field.as_ref().and_then(|field| net.component_index(field)) {
                Some(place) => {
                    let counts = method.is_some_and(|m| MEMBERSHIP.iter().any(|name| m == name));
                    reads.insert((place, counts));
                }
                None => reads_all |= field.is_none_or(|field| !params.contains(&plain(&field))),
            }
        }
        reads.extend((0..net.components.len()).filter(|_| reads_all).map(|place| (place, false)));
        let needs = reads.into_iter().map(|(place, counts)| {
            let ty = self.part_type(place);
            let part = quote!(<#ty as #private::Component>);
            quote!(if #counts && #part::SHAPE.is_collection() { #private::Needs::NONE } else { #part::NEEDS })
        });
        quote!(const READS_CONTINUOUS: ::core::primitive::bool = #private::Needs::any(&[#(#needs),*]).continuous;)
    }
}

/// For each `self`, the names in `self.first.second`, as far as they are there.
fn uses_of_self(tokens: TokenStream, uses: &mut Vec<[Option<syn::Ident>; 2]>) {
    let trees: Vec<_> = tokens.into_iter().collect();
    let name_after_dot = |at: usize| match trees.get(at..at + 2) {
        Some([TokenTree::Punct(dot), TokenTree::Ident(name)]) if dot.as_char() == '.' => {
            Some(name.clone())
        }
        _ => None,
    };
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Ident(ident) if ident == "self" => {
                uses.push([name_after_dot(at + 1), name_after_dot(at + 3)]);
            }
            TokenTree::Group(group) => uses_of_self(group.stream(), uses),
            _ => {}
        }
    }
}
