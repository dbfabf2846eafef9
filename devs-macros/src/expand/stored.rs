//! `Serialize` and `Deserialize` for generated enums, under the `serde` feature of `devs-core`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Generics, Ident, parse_quote};

use crate::paths::private;

/// `payloads` has one type a variant, or none for an enum of unit variants. Each impl applies only
/// if all payloads have the trait.
pub fn stored(
    name: &Ident,
    generics: &Generics,
    variants: &[Ident],
    payloads: &[TokenStream],
) -> TokenStream {
    let private = private();
    let (serde, result) = (quote!(#private::serde), quote!(::core::result::Result));
    let mut reading = generics.clone();
    reading.params.insert(0, parse_quote!('__de));
    let ((writing, arguments, _), reading) =
        (generics.split_for_impl(), reading.split_for_impl().0);
    let own: Vec<_> = generics.where_clause.iter().flat_map(|clause| &clause.predicates).collect();
    let readable = quote!(where #(#own,)* #(#payloads: #serde::Deserialize<'__de>,)*);
    let text = name.unraw().to_string();
    let names: Vec<_> = variants.iter().map(|variant| variant.unraw().to_string()).collect();
    let (numbers, places) = (0..variants.len() as u32, 0..variants.len());
    let (write, read) = if payloads.is_empty() {
        (
            quote!(#(Self::#variants => __to.serialize_unit_variant(#text, #numbers, #names),)*),
            quote!(#(#places => __rest.unit_variant().map(|()| Self::#variants),)*),
        )
    } else {
        (
            quote!(#(Self::#variants(ref __value) => __to.serialize_newtype_variant(#text, #numbers, #names, __value),)*),
            quote!(#(#places => __rest.newtype_variant::<#payloads>().map(Self::#variants),)*),
        )
    };
    quote! {
        #private::with_serde! {
            #[automatically_derived]
            #[allow(private_bounds, deprecated, clippy::all, clippy::pedantic)]
            impl #writing #serde::Serialize for #name #arguments
            where #(#own,)* #(for<'__a> #payloads: #serde::Serialize,)*
            {
                fn serialize<__S: #serde::Serializer>(&self, __to: __S) -> #result<__S::Ok, __S::Error> {
                    match *self { #write }
                }
            }

            #[automatically_derived]
            #[allow(private_bounds, deprecated, clippy::all, clippy::pedantic)]
            impl #reading #private::Variants<'__de> for #name #arguments #readable {
                const NAME: &'static str = #text;
                const VARIANTS: &'static [&'static str] = &[#(#names),*];

                fn read<__A: #serde::de::VariantAccess<'__de>>(
                    __place: ::core::primitive::usize,
                    __rest: __A,
                ) -> #result<Self, __A::Error> {
                    match __place { #read _ => ::core::unreachable!() }
                }
            }

            #[automatically_derived]
            impl #reading #serde::Deserialize<'__de> for #name #arguments
            where #(#own,)* Self: #private::Variants<'__de>
            {
                fn deserialize<__D: #serde::Deserializer<'__de>>(__from: __D) -> #result<Self, __D::Error> {
                    #private::read_enum(__from)
                }
            }
        }
    }
}
