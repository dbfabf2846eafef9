//! Types for components and for the ends of couplings.
//!
//! Where no generic parameter is involved, each is an alias that holds a `const` check. If that
//! fails, its message is the only error: the compiler says nothing of code that uses the alias.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, GenericArgument, PathArguments, Type, TypeParamBound, WherePredicate};

use super::Writer;
use super::tokens::{call, respan};
use crate::expand::names::port_id;
use crate::syntax::network::{Coupling, Source, Target};
use crate::syntax::ports::tidy;

#[derive(Default)]
pub struct Aliases {
    pub items: Vec<TokenStream>,
    by_key: HashMap<String, Ident>,
    names: HashSet<String>,
}

/// What a free `const` can know of a component.
pub struct Known {
    pub interface: TokenStream,
    pub shape: TokenStream,
    index: TokenStream,
}

/// One end of a coupling.
pub struct End {
    /// Implements `End`.
    pub ty: TokenStream,
    pub spans: (Span, Span),
    /// As in `oven.done`.
    pub text: String,
    /// A `check::Named`, if a free `const` can name the port.
    named: Option<TokenStream>,
}

impl Writer<'_> {
    /// Defines an alias once for each `key`. Errors show its name, so that is in the user's words.
    fn alias(
        &self,
        key: String,
        mut name: String,
        definition: impl FnOnce() -> TokenStream,
    ) -> TokenStream {
        if let Some(known) = self.aliases.borrow().by_key.get(&key) {
            return known.to_token_stream();
        }
        let definition = definition();
        let aliases = &mut *self.aliases.borrow_mut();
        while !aliases.names.insert(name.clone()) {
            name.push('_');
        }
        let name = Ident::new(&name, Span::call_site());
        aliases.items.push(quote!(type #name = #definition;));
        aliases.by_key.insert(key, name.clone());
        name.into_token_stream()
    }

    /// The type of a component, without the wrapper of a variable one.
    pub(super) fn model_type(&self, place: usize) -> TokenStream {
        let (private, ty, name) =
            (&self.private, self.written_type(place), self.net.components[place].name.unraw());
        if self.is_generic(&ty) {
            return ty;
        }
        self.alias(place.to_string(), format!("component_{name}"), || {
            let written = tidy(&ty);
            let advice = if self.net.components[place].has_own_arguments() {
                "either it is not made with `#[atomic]`, `coupled!` or `structure_states!`, or a type argument has the wrong ports for its slot"
            } else {
                "a model is made with `#[atomic]`, `coupled!` or `structure_states!`"
            };
            let complaint = format!("component `{name}` has the type `{written}`, which is no model; {advice}");
            let last = ty.clone().into_iter().last().map_or(ty.span(), |tree| tree.span());
            let arguments = quote!(#private::check::Facts::<#ty>::IS_COMPONENT, #complaint);
            let check = call((ty.span(), last), quote!(#private::check::require), arguments);
            let unmarked = self.not_an_executive(place);
            quote!(#private::check::Checked<#ty, { #unmarked #check }>)
        })
    }

    /// In a network without an executive, the check that this component is not meant as one.
    fn not_an_executive(&self, place: usize) -> Option<TokenStream> {
        let Self { private, net, ty: network, .. } = self;
        if net.components.iter().any(|component| component.executive) || self.is_generic(network) {
            return None;
        }
        let (name, ty) = (&net.components[place].name, self.written_type(place));
        let complaint = format!(
            "`{name}` implements `Executive<{}>`, but would never restructure it; mark it `#[executive]`",
            net.name
        );
        let arguments = quote!(!#private::check::Facts::<#ty, #network>::IS_EXECUTIVE, #complaint);
        let check = call((name.span(), name.span()), quote!(#private::check::require), arguments);
        Some(quote!(#check;))
    }

    /// The type of a component's field.
    pub(super) fn part_type(&self, place: usize) -> TokenStream {
        let (root, ty) = (&self.root, self.model_type(place));
        if self.net.components[place].variable { quote!(#root::Variable<#ty>) } else { ty }
    }

    /// For a component, or with `None` for the network itself.
    pub(super) fn known(&self, component: Option<usize>) -> Option<Known> {
        let (root, private) = (&self.root, &self.private);
        let single = |interface| Known {
            interface,
            shape: quote!(#root::table::Shape::Single),
            index: quote!(()),
        };
        let Some(place) = component else {
            let interface =
                self.net.ports.as_ref().map_or(self.ty.clone(), ToTokens::to_token_stream);
            return (!self.is_generic(&interface)).then(|| single(interface));
        };
        if !self.is_generic(&self.written_type(place)) {
            let ty = self.model_type(place);
            let of = |item| quote!(<#ty as #private::Component>::#item);
            return Some(Known {
                interface: of(quote!(Interface)),
                shape: of(quote!(SHAPE)),
                index: of(quote!(Index)),
            });
        }
        // A generic slot, perhaps in a container, whose bound gives its ports.
        let (mut ty, mut known) = (&self.net.components[place].ty, single(TokenStream::new()));
        loop {
            let (container, inner) = match ty {
                Type::Array(array) => ("Vec".to_string(), &*array.elem),
                Type::Path(path) => match (path.path.segments.last()?, path.path.get_ident()) {
                    (_, Some(slot)) => {
                        return Some(Known { interface: self.ports_of_slot(slot)?, ..known });
                    }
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
                "Vec" => {
                    (known.shape, known.index) =
                        (quote!(#root::table::Shape::Vec), quote!(::core::primitive::usize))
                }
                "Pool" => {
                    (known.shape, known.index) =
                        (quote!(#root::table::Shape::Pool), quote!(#root::Key))
                }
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

    /// The table of an interface's `In` or `Out` ports.
    pub(super) fn ports_table(&self, interface: &TokenStream, inputs: bool) -> TokenStream {
        let (root, side) = (&self.root, if inputs { quote!(In) } else { quote!(Out) });
        quote!(<<#interface as #root::Ports>::#side as #root::Message>::PORTS)
    }

    pub(super) fn source_end(&self, source: &Source, port: &Ident, observed: bool) -> End {
        let usage = match source.component {
            None => "OwnInput",
            Some(_) if observed => "Observed",
            Some(_) => "Source",
        };
        self.end(&source.owner, source.component, port, usage, source.index.is_some())
    }

    pub(super) fn target_end(&self, target: &Target) -> End {
        let usage = if target.component.is_some() { "Target" } else { "OwnOutput" };
        self.end(&target.owner, target.component, &target.port, usage, target.index.is_some())
    }

    fn end(
        &self,
        owner: &Ident,
        component: Option<usize>,
        port: &Ident,
        usage: &str,
        indexed: bool,
    ) -> End {
        let (root, private) = (&self.root, &self.private);
        let is_input = !matches!(usage, "Source" | "OwnOutput");
        let side = if is_input { quote!(In) } else { quote!(Out) };
        let (spans, name) = ((owner.span(), port.span()), port.to_string());
        let text = format!("{}.{name}", owner.unraw());
        let Some(Known { interface, shape, index }) = self.known(component) else {
            let (ty, id) =
                (component.map_or(self.ty.clone(), |place| self.model_type(place)), port_id(&name));
            let ty = quote!(<#ty as #private::Component>);
            let ty =
                quote!(#private::PortOf<<#ty::Interface as #root::Ports>::#side, #ty::Index, #id>);
            return End { ty: respan(ty, port.span()), spans, text, named: None };
        };
        let (wanted, others) =
            (self.ports_table(&interface, is_input), self.ports_table(&interface, !is_input));
        let owner_name =
            if component.is_some() { owner } else { &self.net.name }.unraw().to_string();
        let alias = format!("{owner_name}_{}_{name}", if is_input { "input" } else { "output" });
        let ty = self.alias(format!("{component:?} {name} {usage} {indexed}"), alias, || {
            let forwards = self.forwards(|source, target| match usage {
                "Source" => source.component == component && source.port.as_ref() == Some(port),
                "Target" => target.component == component && target.port == *port,
                _ => false,
            });
            let usage = Ident::new(usage, Span::call_site());
            let usage = quote!(#private::check::Use::#usage);
            let arguments = quote!(#owner_name, #name, #shape, #indexed, #usage);
            let check_index = call(spans, quote!(#private::check::index), arguments);
            let arguments = quote!(#owner_name, #name, #usage, #wanted, #others);
            let id = call((port.span(), port.span()), quote!(#private::check::port), arguments);
            quote!(#private::PortOf<<#interface as #root::Ports>::#side, #index, { #forwards let id = #id; #check_index; id }>)
        });
        End { ty, spans, named: Some(quote!((#text, #name, #wanted))), text }
    }

    /// Statements that silence the check they stand in if one of the chosen couplings is written
    /// backwards. That is one mistake, though both ends are wrong and an output goes nowhere.
    pub(super) fn forwards(&self, chosen: impl Fn(&Source, &Target) -> bool) -> TokenStream {
        let private = &self.private;
        let gates = self.net.couplings.iter().filter_map(
            |Coupling { observe, source, targets, .. }| {
                let (target, port) = (targets.first()?, source.port.as_ref()?);
                if *observe || !chosen(source, target) {
                    return None;
                }
                let side = |owner: &Ident, component: usize, port: &Ident| {
                    let interface = self.known(Some(component))?.interface;
                    let (inputs, outputs) =
                        (self.ports_table(&interface, true), self.ports_table(&interface, false));
                    let (text, port) = (format!("{}.{port}", owner.unraw()), port.to_string());
                    Some((quote!((#text, #port, #inputs), #outputs), text))
                };
                let (from, from_text) = side(&source.owner, source.component?, port)?;
                let (to, to_text) = side(&target.owner, target.component?, &target.port)?;
                let name = format!("from_{from_text}_to_{to_text}").replace('.', "_");
                Some(self.alias(format!("{from_text} forwards {to_text}"), name, || {
                    let spans = (source.owner.span(), target.port.span());
                    let check = call(spans, quote!(#private::check::forwards), quote!(#from, #to));
                    quote!(#private::check::Checked<(), { #check }>)
                }))
            },
        );
        quote!(#(let _: #gates;)*)
    }

    /// The type of `to`, once its payload is known to be `Clone` if `index` is plainly several.
    pub(super) fn spread(&self, from: &End, to: &End, index: &Expr) -> TokenStream {
        let (Expr::Range(_) | Expr::Array(_), Some(named)) = (index, &to.named) else {
            return to.ty.clone();
        };
        let (private, payload, ty, source) = (&self.private, self.payload(to), &to.ty, &from.text);
        self.alias(format!("spread {ty}"), format!("{}_copied", to.text.replace('.', "_")), || {
            let arguments = quote!(#private::check::Facts::<#payload>::IS_CLONE, #source, #named);
            let check = call(to.spans, quote!(#private::check::spreads), arguments);
            quote!(#private::check::Checked<#ty, { #check }>)
        })
    }

    pub(super) fn payload(&self, end: &End) -> TokenStream {
        let (private, ty) = (&self.private, &end.ty);
        quote!(<#ty as #private::End>::Payload)
    }

    /// `value`, which comes from `from`, as a payload of `to`.
    pub(super) fn passed(&self, value: &TokenStream, from: &End, to: &End) -> TokenStream {
        let private = &self.private;
        let (source, target) = (self.payload(from), self.payload(to));
        let (Some(from_named), Some(to_named)) = (&from.named, &to.named) else {
            return quote_spanned!(to.spans.1=> ::core::convert::identity::<#target>(#value));
        };
        let name = format!("{}_to_{}", from.text, to.text).replace('.', "_");
        let ty = self.alias(format!("{} -> {}", from.ty, to.ty), name, || {
            let arguments = quote!(#private::check::Facts::<#source, #target>::ARE_SAME, #from_named, #to_named);
            let check = call(to.spans, quote!(#private::check::same_payload), arguments);
            quote!(#private::check::Checked<#source, { #check }>)
        });
        quote!(::core::convert::identity::<#ty>(#value))
    }

    /// A copy of `value`, a payload of `from`, for `to` while `other` needs it too.
    pub(super) fn copied(
        &self,
        value: &TokenStream,
        from: &End,
        to: &End,
        other: &str,
    ) -> TokenStream {
        let (private, payload, first) = (&self.private, self.payload(from), &to.text);
        let Some(named) = &from.named else {
            let value = quote_spanned!(from.spans.1=> &#value);
            return call(from.spans, quote!(#private::FanOut::copy), value);
        };
        let ty = self.alias(
            format!("copy {}", from.ty),
            format!("{}_copied", from.text.replace('.', "_")),
            || {
                let arguments =
                    quote!(#private::check::Facts::<#payload>::IS_CLONE, #named, #first, #other);
                let check = call(from.spans, quote!(#private::check::fans_out), arguments);
                quote!(#private::check::Checked<#payload, { #check }>)
            },
        );
        quote!(<#ty as ::core::clone::Clone>::clone(&#value))
    }
}
