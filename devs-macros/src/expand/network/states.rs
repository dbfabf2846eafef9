//! The user's code that runs between steps: initialisers, `after`, `with` and `select`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::bindings::{Use, strongest, usage};
use super::{Writer, run_field};
use crate::names::{same, variant_name};
use crate::patterns::bound;
use crate::syntax::network::{Cause, Select};
use crate::tokens::{replace_fields, uses_of_self};

impl Writer<'_> {
    /// Whether a transition's `with` uses its trigger's index, and whether it uses its value.
    pub(super) fn hands_over(&self, transition: usize) -> (bool, bool) {
        let transition = &self.net.transitions[transition];
        let Cause::On { source, .. } = &transition.cause else { return (false, false) };
        let uses = |pattern| {
            transition.with.iter().any(|(_, value)| strongest(value, &bound(pattern)) > Use::None)
        };
        (uses(source.index.as_ref()), uses(source.pattern.as_ref()))
    }

    /// Where a trigger waits for the `with` that uses it. Transitions on one port share the place.
    pub(super) fn trigger_slot(&self, transition: usize) -> Option<Ident> {
        let port = |at: usize| match &self.net.transitions[at].cause {
            Cause::On { source, .. } if self.hands_over(at) != (false, false) => {
                Some((source.component, &source.port))
            }
            _ => None,
        };
        let own = port(transition)?;
        (0..=transition)
            .find(|&at| port(at) == Some(own))
            .map(|first| format_ident!("trigger{first}"))
    }

    pub(super) fn trigger_slots(&self) -> Vec<(Ident, TokenStream)> {
        let private = &self.private;
        let slots = self.net.transitions.iter().enumerate().filter_map(|(at, transition)| {
            let slot = self.trigger_slot(at).filter(|slot| *slot == format!("trigger{at}"))?;
            let Cause::On { source, .. } = &transition.cause else { return None };
            let end = self.source_end(source, source.port.as_ref()?, false);
            let (ty, payload, option) = (&end.ty, self.payload(&end), quote!(::core::option::Option));
            Some((slot, quote!(::core::cell::Cell<#option<(<#ty as #private::End>::Index, #option<#payload>)>>)))
        });
        slots.collect()
    }

    pub(super) fn states(&self) -> Option<TokenStream> {
        let Self { root, private, this, net, .. } = self;
        net.start.as_ref()?;
        let rows = &self.transition_rows;
        let timers = rows.iter().enumerate().filter_map(|(row, &(transition, from))| {
            let Cause::After(span) = &net.transitions[transition].cause else { return None };
            let span = self.expr(span);
            Some(quote!(if #this.__state == #from { let __span: #root::Span = #span; __each(#row, __span); }))
        });
        let hand_overs = rows
            .iter()
            .enumerate()
            .filter(|(_, (transition, _))| !net.transitions[*transition].with.is_empty());
        let hand_overs = hand_overs.map(|(row, &(transition, from))| {
            let code = self.hand_over(transition, from);
            quote!(#row => { #code })
        });
        let builds = net
            .components
            .iter()
            .enumerate()
            .filter(|(_, component)| component.variable)
            .filter_map(|(place, component)| {
                let (name, ty, init) = (
                    &component.name,
                    self.written_type(place),
                    self.expr(component.init.as_ref()?),
                );
                Some(quote!(#place if #root::Variable::is_unbuilt(&#this.#name) => {
                    let __model: #ty = #init;
                    #this.#name = #root::Variable::waiting(__model);
                }))
            });
        let usize = quote!(::core::primitive::usize);
        Some(quote! {
            #[inline]
            fn current_state(&self) -> #usize { self.__state }

            fn set_state(&mut self, __state: #usize) { self.__state = __state; }

            #[allow(unused_mut)]
            fn timers(&#this, mut __each: impl ::core::ops::FnMut(#usize, #root::Span)) { #(#timers)* }

            #[allow(unreachable_patterns, unused_mut, unused_parens, unused_variables)]
            fn hand_over(&mut #this, __parts: &mut Self::Parts, __site: &#private::Site<'_>, __row: #usize) {
                match __row { #(#hand_overs)* _ => {} }
            }

            fn build(&mut #this, __place: #usize) {
                match __place { #(#builds)* _ => {} }
            }
        })
    }

    fn hand_over(&self, at: usize, from: usize) -> TokenStream {
        let Self { private, this, net, .. } = self;
        let (transition, to) = (&net.transitions[at], self.state_of(&net.transitions[at].to));
        let edit = |place: usize| {
            let (name, run, ty) =
                (&net.components[place].name, run_field(place), self.part_type(place));
            quote!(__site.edit::<#ty>(#place, &mut #this.#name, &mut __parts.#run))
        };
        let fields = transition.with.iter().flat_map(|(_, value)| uses_of_self(value));
        let mut read_through_self = Vec::new();
        for [field, _] in fields {
            read_through_self.extend(field.and_then(|field| net.component_index(&field)));
        }
        let (mut prepare, mut borrow) = (TokenStream::new(), TokenStream::new());
        let mut taken = Vec::new();
        for (place, component) in
            net.components.iter().enumerate().filter(|&(place, _)| net.is_present(place, from))
        {
            let (name, edit) = (&component.name, edit(place));
            let binding = transition.with.iter().find_map(|(_, value)| usage(value, name).1);
            let rebuilt = transition.with.iter().any(|(built, _)| same(built, name));
            let ends =
                component.variable && (rebuilt || !component.park && !net.is_present(place, to));
            match binding {
                Some(binding) if ends => {
                    prepare.extend(quote!(let ::core::option::Option::Some(mut #binding) = #edit.take() else { return };));
                    taken.push(binding);
                }
                None if !read_through_self.contains(&place) => {}
                binding => {
                    let ty = self.model_type(place);
                    prepare.extend(quote!(#private::catch_up(#edit);));
                    borrow
                        .extend(binding.map(|binding| quote!(let #binding: &#ty = &#this.#name;)));
                }
            }
        }

        let places: Vec<_> =
            transition.with.iter().filter_map(|(name, _)| net.component_index(name)).collect();
        let built: Vec<_> = places.iter().map(|place| format_ident!("__built{place}")).collect();
        let types = places.iter().map(|&place| self.written_type(place));
        // What is handed over has left its field, so `self.name` must read it where it is now.
        let values = transition.with.iter().map(|(_, value)| {
            self.expr(&replace_fields(value.to_token_stream(), &|_, field| {
                taken.iter().find(|name| same(name, field)).map(ToTokens::to_token_stream)
            }))
        });
        let mut code = quote!({ #(let #built: #types = #values;)* (#(#built,)*) });
        if let (Cause::On { source, .. }, Some(slot)) = (&transition.cause, self.trigger_slot(at)) {
            let index = source.index.as_ref().map_or(quote!(_), ToTokens::to_token_stream);
            let pattern = source.pattern.as_ref().filter(|_| self.hands_over(at).1);
            let value =
                pattern.map_or(quote!(_), |pattern| quote!(::core::option::Option::Some(#pattern)));
            code = quote!(match __parts.#slot.take() {
                ::core::option::Option::Some((#index, #value)) => #code,
                _ => ::core::unreachable!(),
            });
        }
        let installs = places.iter().zip(&built).map(|(&place, built)| {
            match (edit(place), net.components[place].variable) {
                (edit, true) => quote!(#edit.replace(#built);),
                (edit, false) => quote!(#private::rebuild(&mut #edit, #built);),
            }
        });
        quote!(#prepare let (#(#built,)*) = { #borrow #code }; #(#installs)*)
    }

    /// The variants of the enum that a `select` function gets and returns.
    pub(super) fn component_variants(&self) -> Vec<Ident> {
        let variant = |name: &Ident| {
            let camel = variant_name(name);
            syn::parse_str(&camel).unwrap_or_else(|_| format_ident!("Component{camel}"))
        };
        self.net.components.iter().map(|component| variant(&component.name)).collect()
    }

    pub(super) fn select(&self) -> Option<TokenStream> {
        let Self { private, this, net, .. } = self;
        let usize = quote!(::core::primitive::usize);
        let code = |select: Option<&Select>| match select {
            Some(Select::Function(function)) => {
                let (ty, variants, function) = (
                    format_ident!("{}Component", net.name),
                    self.component_variants(),
                    self.expr(function),
                );
                quote!(#private::choose([#(#ty::#variants),*], __imminent, #function).map(|__chosen| __chosen as #usize))
            }
            Some(Select::List(names)) => {
                let places = names.iter().filter_map(|name| net.component_index(name));
                quote!((&[#(#places),*] as &[#usize]).iter().copied().find(|&__place| __imminent(__place)))
            }
            None => {
                quote!((0..<Self as #private::Network>::LEN).find(|&__place| __imminent(__place)))
            }
        };
        let own = net.states.iter().enumerate().filter(|(_, state)| state.select.is_some()).map(
            |(at, state)| {
                let code = code(state.select.as_ref());
                quote!(if #this.__state == #at { return #code; })
            },
        );
        let common = code(net.select.as_ref());
        net.classic.then(|| quote! {
            fn select(&#this, __imminent: impl ::core::ops::Fn(#usize) -> ::core::primitive::bool) -> ::core::option::Option<#usize> {
                #(#own)*
                #common
            }
        })
    }
}
