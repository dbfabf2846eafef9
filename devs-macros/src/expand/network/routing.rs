//! One method for each source of messages, which tells its ports and the structure states apart.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::delivery::Uses;
use super::ends::End;
use crate::names::distinct;
use crate::syntax::network::{Cause, Source};

/// A port that is a source, with its uses in all states and in single ones.
pub struct Routed<'a> {
    source: &'a Source,
    pub port: &'a Ident,
    pub common: Uses,
    pub by_state: Vec<(usize, Uses)>,
}

impl Routed<'_> {
    fn in_state(&mut self, state: usize) -> &mut Uses {
        let at = self.by_state.iter().position(|(own, _)| *own == state).unwrap_or_else(|| {
            self.by_state.push((state, self.common.clone()));
            self.by_state.len() - 1
        });
        &mut self.by_state[at].1
    }
}

pub fn route_method(place: usize) -> Ident {
    format_ident!("__route{place}")
}

impl Writer<'_> {
    /// The ports of a component (or with `None` the network's inputs) that couplings start from.
    pub(super) fn routed(&self, component: Option<usize>, observed: bool) -> Vec<Routed<'_>> {
        fn entry<'a, 'b>(
            all: &'b mut Vec<Routed<'a>>,
            source: &'a Source,
        ) -> Option<&'b mut Routed<'a>> {
            let port = source.port.as_ref()?;
            let at = all.iter().position(|routed| routed.port == port).unwrap_or_else(|| {
                all.push(Routed { source, port, common: Uses::default(), by_state: Vec::new() });
                all.len() - 1
            });
            Some(&mut all[at])
        }
        let mut all = Vec::new();
        for &at in &self.outgoing[self.entry(component)] {
            let coupling = &self.net.couplings[at];
            if coupling.observe == observed
                && let Some(routed) = entry(&mut all, &coupling.source)
            {
                match coupling.state {
                    Some(state) => routed.in_state(state).couplings.push(at),
                    None => routed.common.couplings.push(at),
                }
            }
        }
        for (row, (transition, state)) in self.transition_rows.iter().copied().enumerate() {
            if let Cause::On { source, .. } = &self.net.transitions[transition].cause
                && !observed
                && source.component == component
                && let Some(routed) = entry(&mut all, source)
            {
                routed.in_state(state).triggers.push((row, transition));
            }
        }
        all
    }

    /// The ports of a component (or with `None` the network's outputs) that couplings lead to.
    pub(super) fn targeted(&self, component: Option<usize>) -> Vec<String> {
        let mut ports = Vec::new();
        for &at in &self.incoming[self.entry(component)] {
            let targets = self.net.couplings[at].targets.iter();
            ports.extend(targets.filter(|target| target.component == component).map(|it| &it.port));
        }
        distinct(&mut ports.into_iter())
    }

    /// Whether `*` discards the other ports of a source: in `state`, or with `None` in all.
    pub(super) fn discards_rest(&self, component: Option<usize>, state: Option<usize>) -> bool {
        let couplings =
            self.outgoing[self.entry(component)].iter().map(|&at| &self.net.couplings[at]);
        couplings
            .filter(|coupling| coupling.source.port.is_none())
            .any(|all| all.state.is_none() || all.state == state)
    }

    /// The method that sees what a component's input receives, if that is observed.
    pub(super) fn observer(&self, place: usize, port: &Ident) -> Option<Ident> {
        let observes = |&&at: &&usize| {
            self.net.couplings[at].observe
                && self.net.couplings[at].source.port.as_ref() == Some(port)
        };
        self.outgoing[place].iter().find(observes).map(|at| format_ident!("__observe{at}"))
    }

    /// `otherwise` is for the states in which the port has no use.
    fn port_code(
        &self,
        routed: &Routed,
        end: &End,
        keeper: Option<&str>,
        otherwise: TokenStream,
    ) -> TokenStream {
        let common = if routed.common.couplings.is_empty() {
            otherwise
        } else {
            self.delivery(end, &routed.common, keeper)
        };
        if routed.by_state.is_empty() {
            return common;
        }
        let this = &self.this;
        let arms = routed.by_state.iter().map(|(state, uses)| {
            let code = self.delivery(end, uses, keeper);
            quote!(#state => { #code })
        });
        quote!(match #this.__state { #(#arms)* _ => { #common } })
    }

    /// The body that routes `__message` from a component, or with `None` from the network's inputs.
    pub(super) fn route_body(&self, component: Option<usize>) -> TokenStream {
        let (private, this) = (&self.private, &self.this);
        let closed = |message: TokenStream| {
            let open =
                (0..self.net.states.len()).filter(|&state| self.discards_rest(None, Some(state)));
            let can_close = component.is_none() && !self.net.states.is_empty();
            if can_close {
                quote!(if true #(&& #this.__state != #open)* { __net.closed(#this, &#message); })
            } else {
                quote!()
            }
        };
        let ports = self.routed(component, false).into_iter().map(|routed| {
            let end = self.source_end(routed.source, routed.port, false);
            let ty = &end.ty;
            let code = self.port_code(
                &routed,
                &end,
                None,
                closed(quote!(<#ty as #private::End>::wrap(__value))),
            );
            quote! {
                let __message = match <#ty as #private::End>::take(__message) {
                    ::core::result::Result::Ok(__value) => { #code return; }
                    ::core::result::Result::Err(__other) => __other,
                };
            }
        });
        let ports: TokenStream = ports.collect();
        let rest = closed(quote!(__message));
        quote!(#ports #rest)
    }

    /// The attributes and generics of a method that holds the user's couplings.
    pub(super) fn routing_method(&self, name: &Ident, parameters: &TokenStream) -> TokenStream {
        let (root, private, this) = (&self.root, &self.private, &self.this);
        quote! {
            #[allow(
                irrefutable_let_patterns, unreachable_code, unreachable_patterns, unused_assignments, unused_braces,
                unused_mut, unused_parens, unused_variables,
            )]
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name<__S: ::core::ops::Fn((), #root::Output<Self>), const __PLAIN: ::core::primitive::bool>(
                &#this,
                __net: &#private::Net<'_, Self, __S, __PLAIN>,
                #parameters
            )
        }
    }

    pub(super) fn routing(&self) -> TokenStream {
        let (root, private) = (&self.root, &self.private);
        let mut methods = TokenStream::new();
        for place in 0..self.net.components.len() {
            let ty = self.model_type(place);
            let index = quote!(__index: <#ty as #private::Component>::Index);
            let head = self.routing_method(
                &route_method(place),
                &quote!(#index, __message: #root::Output<#ty>),
            );
            let body = self.route_body(Some(place));
            methods.extend(quote!(#head { #body }));
            for routed in self.routed(Some(place), true) {
                let end = self.source_end(routed.source, routed.port, true);
                let (payload, body) =
                    (self.payload(&end), self.port_code(&routed, &end, Some(&end.text), quote!()));
                let name = self.observer(place, routed.port);
                let head =
                    name.map(|name| self.routing_method(&name, &quote!(#index, __value: #payload)));
                methods.extend(quote!(#head -> #payload { #body __value }));
            }
        }
        self.implement(&quote!(), &methods)
    }
}
