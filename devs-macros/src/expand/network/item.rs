//! What the user sees: the struct, its constructor and accessors, and its enums.

use std::cell::RefCell;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Generics, PathArguments, Type, TypeParamBound, WherePredicate};

use super::Writer;
use crate::expand::items::{documented, local, phantom, plain_derives};
use crate::expand::ports::interface;
use crate::expand::stored::stored;
use crate::names::same;
use crate::paths::{private, root};
use crate::syntax::network::Select;
use crate::tokens::{mentions, replace_fields};

/// `generics` with `Model` for `Model<Ports = X>`. The impls keep the whole bound; on the struct it
/// would repeat the error for a model with the wrong ports wherever the type is mentioned.
fn without_ports(generics: &Generics) -> Generics {
    let mut generics = generics.clone();
    let strip = |bound: &mut TypeParamBound| {
        if let TypeParamBound::Trait(bound) = bound
            && let Some(last) = bound.path.segments.last_mut().filter(|last| last.ident == "Model")
        {
            last.arguments = PathArguments::None;
        }
    };
    generics.type_params_mut().flat_map(|param| &mut param.bounds).for_each(strip);
    for predicate in generics.where_clause.iter_mut().flat_map(|clause| &mut clause.predicates) {
        if let WherePredicate::Type(predicate) = predicate {
            predicate.bounds.iter_mut().for_each(strip);
        }
    }
    generics
}

impl Writer<'_> {
    pub(super) fn item(&self) -> TokenStream {
        let (root, net) = (root(), self.net);
        let (attrs, vis, name, generics) = (&net.attrs, &net.vis, &net.name, &net.generics);
        // The type of a field may itself need the ports.
        let relies = net.params.iter().any(|param| self.is_generic(&param.ty))
            || net
                .components
                .iter()
                .any(|part| part.has_own_arguments() && self.is_generic(&part.ty));
        let declared = if relies { generics.clone() } else { without_ports(generics) };
        let (declared, bounds) = (&declared, &declared.where_clause);
        let params = net.params.iter().map(|param| {
            let (attrs, name, ty) =
                (documented(&param.attrs, "param", &param.name), &param.name, &param.ty);
            quote!(#attrs pub #name: #ty)
        });
        let components = net.components.iter().map(|component| {
            let (attrs, name, ty) = (
                documented(&component.attrs, "component", &component.name),
                &component.name,
                &component.ty,
            );
            if component.variable {
                quote!(#attrs #name: #root::Variable<#ty>)
            } else {
                quote!(#attrs pub #name: #ty)
            }
        });
        let state = net.start.as_ref().map(|_| quote!(__state: ::core::primitive::usize,));
        let marker = self.marker().map(|ty| quote!(__marker: #ty,));
        let ports = net
            .ports
            .is_none()
            .then(|| interface(vis, name, &self.ty, generics, &net.inputs, &net.outputs));
        let (constructor, accessors) = (self.constructor(), self.accessors());
        let methods = self.implement(&quote!(), &quote!(#constructor #accessors));
        let (states, selectable) = (self.state_enum(), self.component_enum());
        quote! {
            #(#attrs)*
            #[allow(dead_code, private_interfaces, unreachable_pub, clippy::struct_field_names, clippy::type_complexity)]
            #vis struct #name #declared #bounds { #(#params,)* #(#components,)* #state #marker }

            #[allow(
                dead_code, private_interfaces, unreachable_pub, clippy::new_without_default, clippy::too_many_arguments,
                clippy::explicit_auto_deref, clippy::type_complexity, clippy::must_use_candidate, clippy::missing_panics_doc, clippy::similar_names,
                clippy::many_single_char_names, clippy::too_many_lines,
            )]
            #methods

            #ports #states #selectable
        }
    }

    /// The type of a field for generic parameters that only the ports mention, if there are any.
    fn marker(&self) -> Option<TokenStream> {
        let net = self.net;
        let params = net.params.iter().map(|param| &param.ty);
        let types = params.chain(net.components.iter().map(|component| &component.ty));
        // A network that contains itself does not thereby use its parameters.
        let is_used = |name: &Ident| {
            let uses =
                |ty: &Type| mentions(ty, &name.to_string()) && !mentions(ty, &net.name.to_string());
            types.clone().any(uses)
        };
        let mut names = net
            .generics
            .type_params()
            .map(|param| &param.ident)
            .chain(net.generics.lifetimes().map(|param| &param.lifetime.ident));
        (!names.all(is_used)).then(|| phantom(&net.generics))
    }

    fn constructor(&self) -> TokenStream {
        let (root, net) = (root(), self.net);
        let start = net.start.as_ref().map(|start| self.state_of(start));
        let exists = |place: usize| {
            start.map_or(!net.components[place].variable, |start| net.is_present(place, start))
        };
        let fields: Vec<_> = net
            .params
            .iter()
            .map(|param| &param.name)
            .chain(net.components.iter().map(|part| &part.name))
            .collect();
        let (mut arguments, mut initialisers, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for param in &net.params {
            let (name, ty) = (local(&param.name), &param.ty);
            arguments.push(quote!(#name: #ty));
            values.push(name.into_token_stream());
        }
        for (place, component) in net.components.iter().enumerate() {
            let (name, ty) = (local(&component.name), &component.ty);
            values.push(match (component.variable, exists(place)) {
                (false, _) => name.to_token_stream(),
                (true, true) => quote!(#root::Variable::present(#name)),
                (true, false) => quote!(#root::Variable::absent()),
            });
            match &component.init {
                _ if !exists(place) => {}
                None => arguments.push(quote!(#name: #ty)),
                Some(init) => {
                    // Through references, so that not even a `move` closure takes a field away.
                    let read = RefCell::new(Vec::new());
                    let init = replace_fields(init.to_token_stream(), &|this, field| {
                        let known =
                            fields.iter().any(|name| same(name, field)).then(|| local(field))?;
                        if !read.borrow().contains(&known) {
                            read.borrow_mut().push(known.clone());
                        }
                        let span = Span::mixed_site().located_at(this.span());
                        Some(quote_spanned!(span=> (*#known)))
                    });
                    let read = read.into_inner();
                    let init = if read.is_empty() {
                        init
                    } else {
                        quote!({ #(let #read = &#read;)* #init })
                    };
                    initialisers.push(quote!(let #name: #ty = #init;));
                }
            }
        }
        let state = start.map(|start| quote!(__state: #start,));
        let marker = self.marker().map(|_| quote!(__marker: ::core::marker::PhantomData,));
        quote! {
            /// Builds the model from its params, and then the components that have no initialiser.
            #[allow(unused_parens)]
            pub fn new(#(#arguments),*) -> Self {
                #(#initialisers)*
                Self { #(#fields: #values,)* #state #marker }
            }
        }
    }

    fn accessors(&self) -> Option<TokenStream> {
        let (root, private, net) = (root(), private(), self.net);
        net.start.as_ref()?;
        let state = format_ident!("{}State", net.name);
        let variables = net.components.iter().filter(|component| component.variable).map(|component| {
            let (name, ty) = (&component.name, &component.ty);
            let text = format!("The component `{}`, unless it is absent or parked.", name.unraw());
            quote!(#[doc = #text] pub fn #name(&self) -> ::core::option::Option<&#ty> { #root::Variable::running(&self.#name) })
        });
        Some(quote! {
            /// The current structure state.
            pub fn state(&self) -> #state { <Self as #private::HasStates>::state_at(self.__state) }

            #(#variables)*
        })
    }

    fn plain_enum(
        &self,
        name: &Ident,
        text: &str,
        variants: impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let (vis, derives) = (&self.net.vis, plain_derives());
        quote! {
            #[doc = #text]
            #derives
            #[allow(dead_code, clippy::enum_variant_names)]
            #vis enum #name { #(#variants,)* }
        }
    }

    fn state_enum(&self) -> Option<TokenStream> {
        let (private, net) = (private(), self.net);
        net.start.as_ref()?;
        let (name, usize) = (format_ident!("{}State", net.name), quote!(::core::primitive::usize));
        let variants = net.states.iter().map(|state| {
            let (attrs, name) = (documented(&state.attrs, "state", &state.name), &state.name);
            quote!(#attrs #name)
        });
        let item =
            self.plain_enum(&name, &format!("The structure states of `{}`.", net.name), variants);
        let names = net.states.iter().map(|state| &state.name);
        let conversions = quote! {
            type State = #name;

            fn state_at(__index: #usize) -> #name { [#(#name::#names),*][__index] }

            fn index_of(__state: #name) -> #usize { __state as #usize }
        };
        let conversions = self.implement(&quote!(#private::HasStates for), &conversions);
        let variants: Vec<_> = net.states.iter().map(|state| state.name.clone()).collect();
        let stored = stored(&name, &syn::Generics::default(), &variants, &[]);
        Some(quote!(#item #conversions #stored))
    }

    fn component_enum(&self) -> Option<TokenStream> {
        let net = self.net;
        let mut selects =
            net.select.iter().chain(net.states.iter().flat_map(|state| &state.select));
        selects.find(|select| matches!(select, Select::Function(_)))?;
        let variants = self.component_variants().into_iter().zip(&net.components).map(
            |(variant, component)| {
                let attrs = documented(&[], "component", &component.name);
                quote!(#attrs #variant)
            },
        );
        let text = format!("The components of `{}`, for its `select`.", net.name);
        Some(self.plain_enum(&format_ident!("{}Component", net.name), &text, variants))
    }
}
