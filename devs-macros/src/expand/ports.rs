//! The port enums of an interface.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{
    GenericArgument, GenericParam, Generics, Ident, PathArguments, Token, TypeParamBound,
    Visibility, WherePredicate, parse_quote,
};

use crate::expand::items::{depends_on, doc, parameter_name, port_id};
use crate::paths::{private, root};
use crate::syntax::ports::Port;
use crate::tidy::tidy;
use crate::tokens::{mentions, replace_self};

/// The enums `NameIn` and `NameOut`, and `impl Ports for self_ty`.
pub fn interface(
    vis: &Visibility,
    name: &Ident,
    self_ty: &TokenStream,
    generics: &Generics,
    inputs: &[Port],
    outputs: &[Port],
) -> TokenStream {
    let root = root();
    let inputs = PortEnum::new(format_ident!("{name}In"), self_ty, generics, inputs);
    let outputs = PortEnum::new(format_ident!("{name}Out"), self_ty, generics, outputs);
    let (input_ty, output_ty) = (inputs.ty(), outputs.ty());
    let inputs = inputs.expand(vis, &format!("A message on an input port of `{name}`."));
    let outputs = outputs.expand(vis, &format!("A message on an output port of `{name}`."));
    let (parameters, _, bounds) = generics.split_for_impl();
    quote! {
        #inputs
        #outputs
        #[automatically_derived]
        impl #parameters #root::message::Ports for #self_ty #bounds {
            type In = #input_ty;
            type Out = #output_ty;
        }
    }
}

struct PortEnum<'a> {
    name: Ident,
    generics: Generics,
    ports: &'a [Port],
    variants: Vec<Ident>,
    payloads: Vec<TokenStream>,
}

impl<'a> PortEnum<'a> {
    fn new(name: Ident, self_ty: &TokenStream, generics: &Generics, ports: &'a [Port]) -> Self {
        let variants =
            ports.iter().map(|port| Ident::new(&port.variant(), port.name.span())).collect();
        let payloads: Vec<_> = ports.iter().map(|port| replace_self(&port.ty, self_ty)).collect();
        Self { name, generics: narrow(generics, &quote!(#(#payloads)*)), ports, variants, payloads }
    }

    fn ty(&self) -> TokenStream {
        let (name, (_, arguments, _)) = (&self.name, self.generics.split_for_impl());
        quote!(#name #arguments)
    }

    fn expand(&self, vis: &Visibility, summary: &str) -> TokenStream {
        let Self { name, generics, variants, payloads, .. } = self;
        let bounds = &generics.where_clause;
        let attrs = self.ports.iter().map(|port| {
            let (attrs, text) = (&port.attrs, format!("The port `{}`.", port.name));
            let fallback = doc(attrs).is_empty().then(|| quote!(#[doc = #text]));
            quote!(#fallback #(#attrs)*)
        });
        let stored = super::stored::stored(name, generics, variants, payloads);
        let impls = [
            self.message(),
            self.standard_traits(),
            self.conversions(),
            self.ports_by_id(),
            stored,
        ];
        quote! {
            #[doc = #summary]
            #[allow(private_interfaces, private_bounds, dead_code, unreachable_pub)]
            #[allow(clippy::large_enum_variant, clippy::enum_variant_names)]
            #vis enum #name #generics #bounds {
                #(#attrs #variants(#payloads),)*
            }
            #[allow(private_bounds, unreachable_patterns, unreachable_code, deprecated, clippy::all, clippy::pedantic)]
            #[allow(ambiguous_wide_pointer_comparisons, unpredictable_function_pointer_comparisons)]
            const _: () = { #(#impls)* };
        }
    }

    /// `impl<…, extra> of for Enum where …, bounds`.
    fn header(
        &self,
        extra: Option<GenericParam>,
        of: TokenStream,
        bounds: impl IntoIterator<Item = TokenStream>,
    ) -> TokenStream {
        let mut generics = self.generics.clone();
        generics.params.extend(extra);
        let (parameters, ty, bounds) = (generics.split_for_impl().0, self.ty(), bounds.into_iter());
        let own = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        quote!(#[automatically_derived] impl #parameters #of for #ty where #(#own,)* #(#bounds,)*)
    }

    /// Only generic payloads get a bound, so that any other without `Debug` is one error, at its type.
    fn debug_bounds(&self) -> impl Iterator<Item = TokenStream> {
        let is_generic = |payload: &&TokenStream| depends_on(payload, &self.generics);
        self.payloads.iter().filter(is_generic).map(|payload| quote!(#payload: ::core::fmt::Debug))
    }

    fn message(&self) -> TokenStream {
        let (root, private, variants) = (root(), private(), &self.variants);
        let generated = self.header(None, quote!(#private::Generated), []);
        let message = self.header(None, quote!(#root::message::Message), self.debug_bounds());
        let rows = self.ports.iter().map(|Port { attrs, name, ty, states, .. }| {
            let (name, ty, doc) = (name.to_string(), tidy(ty), doc(attrs));
            quote!(#private::rows::port(#name, #ty, #doc, &[#(#states),*]))
        });
        let places = 0..variants.len();
        let values = self.ports.iter().map(|port| Ident::new("__value", port.ty.span()));
        let shown = values.clone();
        quote! {
            #generated {}
            #message {
                const PORTS: &'static [#root::table::PortInfo] = &[#(#rows),*];
                #[inline]
                fn port(&self) -> ::core::primitive::usize {
                    match *self { #(Self::#variants(_) => #places,)* }
                }
                #[inline]
                fn value(&self) -> &dyn ::core::fmt::Debug {
                    match *self { #(Self::#variants(ref #values) => #shown,)* }
                }
            }
        }
    }

    fn standard_traits(&self) -> TokenStream {
        let (root, variants) = (root(), &self.variants);
        // The `for` lets a bound that is plainly false disable the impl, where it would be an error.
        let conditional = |of: TokenStream| {
            self.header(
                None,
                of.clone(),
                self.payloads.iter().map(|payload| quote!(for<'__a> #payload: #of)),
            )
        };
        let debug = self.header(None, quote!(::core::fmt::Debug), self.debug_bounds());
        let (clone, equal) = (
            conditional(quote!(::core::clone::Clone)),
            conditional(quote!(::core::cmp::PartialEq)),
        );
        let names = variants.iter().map(Ident::to_string);
        quote! {
            #debug {
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __f.debug_tuple(match *self { #(Self::#variants(_) => #names,)* })
                        .field(#root::message::Message::value(self))
                        .finish()
                }
            }
            #clone {
                #[inline]
                fn clone(&self) -> Self {
                    match *self { #(Self::#variants(ref __value) => Self::#variants(::core::clone::Clone::clone(__value)),)* }
                }
            }
            #equal {
                #[inline]
                fn eq(&self, __other: &Self) -> ::core::primitive::bool {
                    match (self, __other) {
                        #((Self::#variants(__left), Self::#variants(__right)) => ::core::cmp::PartialEq::eq(__left, __right),)*
                        _ => false,
                    }
                }
            }
        }
    }

    fn conversions(&self) -> TokenStream {
        let Self { variants, payloads, .. } = self;
        let root = root();
        // `()` has one value, and no `FromStr` for a producer to call.
        let is_produced = |payload: &&TokenStream| payload.to_string() != "()";
        let bounds = payloads
            .iter()
            .filter(is_produced)
            .map(|payload| quote!(__X: #root::message::Produce<#payload>));
        let build = self.header(
            Some(parse_quote!(__X)),
            quote!(#root::message::Build<__X>),
            bounds.chain(self.debug_bounds()),
        );
        let values = payloads.iter().map(|payload| match is_produced(&payload) {
            true => quote!(<__X as #root::message::Produce<#payload>>::produce(__producer)),
            false => quote!(::core::option::Option::Some(())),
        });
        let places = 0..variants.len();
        quote! {
            #build {
                fn build(__port: ::core::primitive::usize, __producer: &mut __X) -> ::core::option::Option<Self> {
                    match __port {
                        #(#places => #values.map(Self::#variants),)*
                        _ => ::core::option::Option::None,
                    }
                }
            }
        }
    }

    /// The payload is named through `Is`, since an associated type may not be a private type.
    fn ports_by_id(&self) -> TokenStream {
        let private = private();
        let each = self.ports.iter().zip(&self.variants).zip(&self.payloads).map(|((port, variant), payload)| {
            let id = port_id(&port.name.to_string());
            let bounds = self.debug_bounds().chain([quote!(#payload: #private::Is<Same = __T>)]);
            let header = self.header(Some(parse_quote!(__T)), quote!(#private::Port<#id>), bounds);
            quote! {
                #header {
                    type Payload = __T;
                    #[inline(always)]
                    fn wrap(__value: __T) -> Self {
                        Self::#variant(<#payload as #private::Is>::from_same(__value))
                    }
                    #[inline(always)]
                    fn take(self) -> ::core::result::Result<__T, Self> {
                        match self {
                            Self::#variant(__value) => ::core::result::Result::Ok(<#payload as #private::Is>::into_same(__value)),
                            __other => ::core::result::Result::Err(__other),
                        }
                    }
                }
            }
        });
        each.collect()
    }
}

/// The parameters that `payloads` mention, with the bounds that need no others.
fn narrow(generics: &Generics, payloads: &TokenStream) -> Generics {
    let (kept, mut dropped): (Vec<_>, Vec<_>) =
        generics.params.iter().map(parameter_name).partition(|name| mentions(payloads, name));
    dropped.push("Self".to_owned());
    let stands = |tokens: &dyn ToTokens| !dropped.iter().any(|name| mentions(tokens, name));
    // `I: Iterator<Item = T>` without `T` must still say what `I::Item` is.
    let standing = |bounds: &Punctuated<TypeParamBound, Token![+]>| {
        let loosened = bounds.iter().cloned().map(|mut bound| {
            if let TypeParamBound::Trait(it) = &mut bound
                && let Some(last) = it.path.segments.last_mut()
                && let PathArguments::AngleBracketed(list) = &mut last.arguments
            {
                let stays = |argument: &&GenericArgument| {
                    !matches!(argument, GenericArgument::AssocType(_)) || stands(argument)
                };
                list.args = list.args.iter().filter(stays).cloned().collect();
            }
            bound
        });
        loosened.filter(|bound| stands(bound)).collect()
    };

    let mut narrow = Generics::default();
    for mut parameter in generics
        .params
        .iter()
        .filter(|parameter| kept.contains(&parameter_name(parameter)))
        .cloned()
    {
        match &mut parameter {
            GenericParam::Lifetime(it) => {
                it.bounds = it.bounds.iter().filter(|bound| stands(bound)).cloned().collect()
            }
            GenericParam::Type(it) => {
                it.bounds = standing(&it.bounds);
                it.default = None;
            }
            GenericParam::Const(it) => it.default = None,
        }
        narrow.params.push(parameter);
    }
    for mut predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates).cloned()
    {
        if let WherePredicate::Type(it) = &mut predicate {
            it.bounds = standing(&it.bounds);
        }
        if stands(&predicate) && kept.iter().any(|name| mentions(&predicate, name)) {
            narrow.make_where_clause().predicates.push(predicate);
        }
    }
    narrow
}
