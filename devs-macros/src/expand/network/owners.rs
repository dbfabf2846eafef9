//! The types of the components, and what a free `const` can know of their ports.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{GenericArgument, PathArguments, Type, TypeParamBound, WherePredicate};

use super::Writer;
use super::aliases::Subject;
use crate::tidy::tidy;
use crate::tokens::{call, extent};

/// A component, or the network itself.
pub struct Owner {
    pub name: String,
    /// Without the wrapper of a variable component.
    pub ty: TokenStream,
    /// An expression of the type `check::Owner`.
    pub facts: TokenStream,
    pub knowledge: Knowledge,
    pub subject: Subject,
}

pub enum Knowledge {
    /// The type has no generic parameter.
    Concrete,
    /// A free `const` can name the interface and the index, though perhaps not the type.
    Ports { interface: TokenStream, index: TokenStream },
    /// Its checks must wait for the values of the generic parameters.
    Generic,
}

impl Owner {
    pub fn is_generic(&self) -> bool {
        matches!(self.knowledge, Knowledge::Generic)
    }
}

impl Writer<'_> {
    /// A component, or with `None` the network itself.
    pub(super) fn owner(&self, component: Option<usize>) -> &Owner {
        self.owners[self.entry(component)].get_or_init(|| self.study(component))
    }

    pub(super) fn model_type(&self, place: usize) -> &TokenStream {
        &self.owner(Some(place)).ty
    }

    /// The type of a component's field.
    pub(super) fn part_type(&self, place: usize) -> TokenStream {
        let (root, ty) = (&self.root, self.model_type(place));
        if self.net.components[place].variable { quote!(#root::Variable<#ty>) } else { ty.clone() }
    }

    fn study(&self, component: Option<usize>) -> Owner {
        let Self { root, check, net, .. } = self;
        let name = component.map_or(&net.name, |place| &net.components[place].name);
        let name = name.unraw().to_string();
        let mut ty = component.map_or(self.ty.clone(), |place| self.written_type(place));
        let (key, mut kind) = (self.entry(component).to_string(), ty.to_string());
        // A `$crate` may mean another crate each time.
        if component.is_none() || kind.contains('$') {
            kind.clone_from(&key);
        }
        let subject = Subject { key, kind };
        let mut knowledge = Knowledge::Generic;
        let slot = match component {
            None => Some(net.ports.as_ref().map_or(ty.clone(), ToTokens::to_token_stream))
                .filter(|interface| !self.is_generic(interface))
                .map(|interface| (interface, quote!(Single), quote!(()))),
            Some(place) if self.is_generic(&ty) => self.slot(&net.components[place].ty),
            Some(place) => {
                (ty, knowledge) = (
                    self.checked_type(place, &ty, &subject).into_token_stream(),
                    Knowledge::Concrete,
                );
                None
            }
        };
        let Some((interface, shape, index)) = slot else {
            return Owner {
                facts: quote!(#check::part::<#ty>(#name)),
                name,
                ty,
                knowledge,
                subject,
            };
        };
        let facts = quote!(#check::slot::<#interface>(#name, #root::table::Shape::#shape));
        Owner { name, ty, facts, subject, knowledge: Knowledge::Ports { interface, index } }
    }

    /// An alias of `ty` that requires it to be a component.
    fn checked_type(&self, place: usize, ty: &TokenStream, subject: &Subject) -> Ident {
        let (check, name) = (&self.check, self.net.components[place].name.unraw());
        self.alias(subject, &format!("component_{name}"), || {
            let written = tidy(ty);
            let advice = if self.net.components[place].has_own_arguments() {
                "either it is not made with `#[atomic]`, `coupled!` or `structure_states!`, or a type argument has the wrong ports for its slot"
            } else {
                "a model is made with `#[atomic]`, `coupled!` or `structure_states!`"
            };
            let complaint = format!("component `{name}` has the type `{written}`, which is no model; {advice}");
            let arguments = quote!(#check::Facts::<#ty>::IS_COMPONENT, #complaint);
            let is_component = call(extent(ty), quote!(#check::require), arguments);
            let unmarked = self.not_an_executive(place, ty);
            quote!(#check::Checked<#ty, { #unmarked #is_component }>)
        })
    }

    /// In a network without an executive, the check that this component is not meant as one.
    fn not_an_executive(&self, place: usize, ty: &TokenStream) -> Option<TokenStream> {
        let Self { check, net, ty: network, .. } = self;
        if net.components.iter().any(|component| component.executive) || self.is_generic(network) {
            return None;
        }
        let name = &net.components[place].name;
        let complaint = format!(
            "`{name}` implements `Executive<{}>`, but would never restructure it; mark it `#[executive]`",
            net.name
        );
        let arguments = quote!(!#check::Facts::<#ty, #network>::IS_EXECUTIVE, #complaint);
        let unmarked = call((name.span(), name.span()), quote!(#check::require), arguments);
        Some(quote!(#unmarked;))
    }

    /// The interface, shape and index of a type parameter, perhaps in a container, whose bound
    /// gives its ports.
    fn slot(&self, mut ty: &Type) -> Option<(TokenStream, TokenStream, TokenStream)> {
        let root = &self.root;
        let (mut shape, mut index) = (quote!(Single), quote!(()));
        loop {
            let (container, inner) = match ty {
                Type::Array(array) => ("Vec".to_string(), &*array.elem),
                Type::Path(path) => match (path.path.segments.last()?, path.path.get_ident()) {
                    (_, Some(slot)) => return Some((self.ports_of_slot(slot)?, shape, index)),
                    (last, None) => {
                        let PathArguments::AngleBracketed(arguments) = &last.arguments else {
                            return None;
                        };
                        let GenericArgument::Type(inner) = arguments.args.first()? else {
                            return None;
                        };
                        (last.ident.to_string(), inner)
                    }
                },
                _ => return None,
            };
            match container.as_str() {
                "Vec" => (shape, index) = (quote!(Vec), quote!(::core::primitive::usize)),
                "Pool" => (shape, index) = (quote!(Pool), quote!(#root::Key)),
                "Box" | "Option" => {}
                _ => return None,
            }
            ty = inner;
        }
    }

    /// The `X` of a bound `slot: Model<Ports = X>`.
    fn ports_of_slot(&self, slot: &Ident) -> Option<TokenStream> {
        let generics = &self.net.generics;
        let inline = generics
            .type_params()
            .filter(|param| param.ident == *slot)
            .flat_map(|param| &param.bounds);
        let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let later = predicates.filter_map(|predicate| match predicate {
            WherePredicate::Type(predicate) if *slot == tidy(&predicate.bounded_ty) => {
                Some(&predicate.bounds)
            }
            _ => None,
        });
        inline.chain(later.flatten()).find_map(|bound| {
            let TypeParamBound::Trait(bound) = bound else { return None };
            let PathArguments::AngleBracketed(arguments) = &bound.path.segments.last()?.arguments
            else {
                return None;
            };
            arguments.args.iter().find_map(|argument| match argument {
                GenericArgument::AssocType(ports)
                    if ports.ident == "Ports" && !self.is_generic(&ports.ty) =>
                {
                    Some(ports.ty.to_token_stream())
                }
                _ => None,
            })
        })
    }
}
