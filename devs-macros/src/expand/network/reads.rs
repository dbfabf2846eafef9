//! Which components the user's expressions read, so that continuous state is up to date for them.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Writer, expressions};
use crate::names::same;
use crate::tokens::uses_of_self;

/// The methods of a collection that look into no member.
const MEMBERSHIP: [&str; 4] = ["len", "is_empty", "keys", "contains"];

impl Writer<'_> {
    pub(super) fn reads_continuous(&self) -> TokenStream {
        let Self { net, private, .. } = self;
        // For each component that is read, whether only its members are counted.
        let mut reads = vec![None; net.components.len()];
        for [field, method] in expressions(net).flat_map(|expr| uses_of_self(expr)) {
            let is_param = |field| net.params.iter().any(|param| same(&param.name, field));
            match field.as_ref().and_then(|field| net.component_index(field)) {
                Some(place) => {
                    let counts = method.is_some_and(|m| MEMBERSHIP.iter().any(|name| m == name));
                    *reads[place].get_or_insert(true) &= counts;
                }
                None if field.as_ref().is_some_and(is_param) => {}
                None => reads.fill(Some(false)),
            }
        }
        let needs = reads.iter().enumerate().filter(|(_, read)| read.is_some()).map(|(place, counts)| {
            let ty = self.part_type(place);
            let part = quote!(<#ty as #private::Component>);
            quote!(if #counts && #part::SHAPE.is_collection() { #private::Needs::NONE } else { #part::NEEDS })
        });
        quote!(const READS_CONTINUOUS: ::core::primitive::bool = #private::Needs::any(&[#(#needs),*]).continuous;)
    }
}
