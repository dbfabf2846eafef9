//! The output of `#[derive(Model)]`.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, Index, Type};

use crate::expand::items::doc;
use crate::paths::{private, root};
use crate::syntax::choice::{Alternative, Choice};
use crate::tidy::tidy;

pub fn expand(choice: &Choice) -> TokenStream {
    let Choice { attrs, name, generics, alternatives, complete } = choice;
    let (root, private) = (root(), private());
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (text, doc) = (name.unraw().to_string(), doc(attrs));
    let types: Vec<&Type> = alternatives.iter().map(|alternative| &alternative.ty).collect();
    let first = types[0];
    let rows = (0u32..).zip(alternatives).map(|(place, Alternative { variant, ty, .. })| {
        let (variant, type_name) = (variant.unraw().to_string(), tidy(ty));
        quote!(#private::rows::component::<#ty>(#place, #variant, #type_name, #root::table::Role::Fixed, false))
    });
    let patterns: Vec<_> = alternatives
        .iter()
        .map(|Alternative { variant, field, ty }| {
            let model = Ident::new("__model", at(ty));
            quote!(Self::#variant { #field: #model })
        })
        .collect();
    // `read` is the one place that needs equal ports, so a difference is one error, at the type.
    let reads = types.iter().enumerate().map(|(place, ty)| {
        let place = Index::from(place);
        quote_spanned!(at(ty)=> __op.apply(__model, &__runs.#place))
    });
    let writes = types.iter().enumerate().map(|(place, ty)| {
        let place = Index::from(place);
        quote_spanned!(at(ty)=> __op.apply(__model, &mut __runs.#place))
    });
    let rest = (!complete).then(|| quote!(_ => ::core::unreachable!(),));
    let defaults = types.iter().map(|_| quote!(::core::default::Default::default()));
    quote! {
        #[allow(private_interfaces, private_bounds, unreachable_pub, clippy::all, clippy::pedantic)]
        const _: () = {
            #[doc(hidden)]
            pub struct __Runs #generics (#(<#types as #private::Component>::Run,)*) #bounds;

            impl #parameters ::core::default::Default for __Runs #arguments #bounds {
                fn default() -> Self { Self(#(#defaults,)*) }
            }

            impl #parameters #root::Model for #name #arguments #bounds {
                type Ports = <#first as #private::Component>::Interface;
            }

            impl #parameters #private::Component for #name #arguments #bounds {
                type Interface = <#first as #private::Component>::Interface;
                type Index = ();
                type Run = #private::ChoiceRun<Self>;
                const TABLE: &'static #root::table::ModelInfo = &#private::rows::with_parts(
                    #private::rows::leaf::<Self::Interface>(#text, #doc, #root::table::ModelKind::Choice),
                    &[#(#rows),*],
                    &[],
                );
                const NEEDS: #private::Needs = #private::Needs::any(&[#(<#types as #private::Component>::NEEDS),*]);
                const FLOW: &'static #private::Flow = &#private::Flow::choice(&[#(<#types as #private::Component>::FLOW),*]);
            }

            impl #parameters #private::Choice for #name #arguments #bounds {
                type Runs = __Runs #arguments;
                #[inline]
                fn read<__O: #private::ReadChoice<Self::Interface>>(&self, __runs: &Self::Runs, __op: __O) {
                    match self { #(#patterns => #reads,)* #rest }
                }
                #[inline]
                fn write<__O: #private::Write>(&mut self, __runs: &mut Self::Runs, __op: __O) -> __O::Out {
                    match self { #(#patterns => #writes,)* #rest }
                }
            }
        };
    }
}

/// Points at the type, but sees the generated code's variables even if another macro wrote it.
fn at(ty: &Type) -> Span {
    Span::call_site().located_at(ty.span())
}
