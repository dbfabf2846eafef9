//! The output of `ports!`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::expand::items::{doc, phantom};
use crate::syntax::interface::Interface;

pub fn expand(interface: &Interface) -> TokenStream {
    let Interface { attrs, vis, name, generics, inputs, outputs } = interface;
    let (_, arguments, bounds) = generics.split_for_impl();
    let enums =
        super::ports::interface(vis, name, &quote!(#name #arguments), generics, inputs, outputs);
    let fallback =
        doc(attrs).is_empty().then(|| quote!(#[doc = "A set of ports that models can adopt."]));
    let phantom = phantom(generics);
    quote! {
        #fallback
        #(#attrs)*
        #[allow(dead_code, clippy::type_complexity)]
        #vis struct #name #generics (#phantom) #bounds;
        #enums
    }
}
