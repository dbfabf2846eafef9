//! Pieces of the items that several macros write.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Expr, ExprLit, GenericParam, Generics, Lit, Meta};

use crate::tokens::mentions;

/// A port's identity in trait bounds: FNV-1a of its name, as in `devs-core`.
pub fn port_id(name: &str) -> u64 {
    name.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
    })
}

/// A lifetime's is without its `'`.
pub fn parameter_name(parameter: &GenericParam) -> String {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.ident.to_string(),
        GenericParam::Type(parameter) => parameter.ident.to_string(),
        GenericParam::Const(parameter) => parameter.ident.to_string(),
    }
}

/// A type without size that uses every lifetime and type parameter, and owns none.
pub fn phantom(generics: &Generics) -> TokenStream {
    let lifetimes = generics.lifetimes().map(|parameter| &parameter.lifetime);
    let types = generics.type_params().map(|parameter| &parameter.ident);
    quote!(::core::marker::PhantomData<fn() -> (#(&#lifetimes (),)* #(*const #types,)*)>)
}

/// The text of the doc comments.
pub fn doc(attrs: &[Attribute]) -> String {
    let line = |attr: &Attribute| match &attr.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    };
    let lines: Vec<_> = attrs.iter().filter_map(line).collect();
    let lines: Vec<_> = lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    lines.join("\n").trim().to_owned()
}

/// The user's attributes, with a doc comment if they have none.
pub fn documented(attrs: &[Attribute], what: &str, name: &Ident) -> TokenStream {
    let text = doc(attrs).is_empty().then(|| format!("The {what} `{}`.", name.unraw())).into_iter();
    quote!(#(#attrs)* #(#[doc = #text])*)
}

/// A variable of `new`, which the user's initialisers reach through `self.` alone.
pub fn local(name: &Ident) -> Ident {
    let mut local = name.clone();
    local.set_span(Span::mixed_site().located_at(name.span()));
    local
}

/// Whether `tokens` name one of these parameters, so that no free `const` can hold them.
pub fn depends_on(tokens: &dyn ToTokens, generics: &Generics) -> bool {
    generics.params.iter().any(|parameter| mentions(tokens, &parameter_name(parameter)))
}

/// The derives of an enum of unit variants.
pub fn plain_derives() -> TokenStream {
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq,
            ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash,
        )]
    }
}
