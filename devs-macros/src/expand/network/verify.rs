//! The `const` checks that stand apart from any type: uncoupled outputs, bounds and Mealy cycles.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{Expr, RangeLimits};

use super::Writer;
use super::aliases::MOST_ALIKE;
use super::table::literal;
use crate::tokens::{call, mentions};

/// A check, and whether it needs the values of generic parameters.
type Check = (TokenStream, bool);

/// Whether an expression is arithmetic on literals and on names in capitals, which are constants.
fn is_constant(index: &Expr) -> bool {
    match index {
        Expr::Lit(_) => literal(index).is_some(),
        Expr::Path(path) => path.path.segments.last().is_some_and(|last| {
            let name = last.ident.to_string();
            name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
        }),
        Expr::Binary(both) => is_constant(&both.left) && is_constant(&both.right),
        Expr::Paren(inner) => is_constant(&inner.expr),
        Expr::Group(inner) => is_constant(&inner.expr),
        _ => false,
    }
}

/// The greatest index that an expression is known to name.
fn greatest(index: &Expr) -> Option<u64> {
    match index {
        Expr::Array(list) => list.elems.iter().filter_map(greatest).max(),
        Expr::Range(range) => literal(range.end.as_ref()?)?
            .checked_sub(u64::from(matches!(range.limits, RangeLimits::HalfOpen(_)))),
        other => literal(other),
    }
}

impl Writer<'_> {
    pub(super) fn verify(&self) -> TokenStream {
        let early = self.checks().into_iter().filter(|(_, late)| !late).map(|(check, _)| check);
        quote!(#(#[allow(long_running_const_eval, unused_parens)] const _: () = { #early; };)*)
    }

    pub(super) fn late_checks(&self) -> Option<TokenStream> {
        self.net.generics.params.first()?;
        let late = self.checks().into_iter().filter(|(_, late)| *late).map(|(check, _)| check);
        Some(quote!(#[allow(long_running_const_eval)] const CHECKS: () = { #(#late;)* };))
    }

    fn checks(&self) -> Vec<Check> {
        let places = 0..self.net.components.len();
        let (mut checks, mut made) = (Vec::new(), HashMap::<_, usize>::new());
        for place in places.clone() {
            let Some(arguments) = self.coupled_outputs(place) else { continue };
            let kind = self.owner(Some(place)).subject.with(&arguments.to_string()).kind;
            if *made.entry(kind).and_modify(|made| *made += 1).or_insert(1) <= MOST_ALIKE {
                let span = self.net.components[place].name.span();
                checks.push(self.check_of(Some(place), span, quote!(all_coupled), &arguments));
            }
        }
        checks.extend(self.own_ports_used());
        checks.extend(self.in_bounds());
        checks.extend(self.constants_in_bounds());
        checks.extend(places.filter_map(|place| self.not_mealy(place)));
        checks.extend(self.no_cycle());
        checks
    }

    /// The arguments of `all_coupled`, unless an earlier mistake leaves them in doubt.
    fn coupled_outputs(&self, place: usize) -> Option<TokenStream> {
        let net = self.net;
        let name = &net.components[place].name;
        if net.has_lost(name) {
            return None;
        }
        // An end whose owner is unknown may have been meant for any component.
        let excused = net.excused.iter().filter(|(owner, _)| {
            net.component_index(owner)
                .map_or(owner != "input" && owner != "output", |other| other == place)
        });
        let excused: Vec<_> = excused
            .map(|(_, port)| port.as_ref().map(ToString::to_string))
            .collect::<Option<_>>()?;
        let routed = self.routed(Some(place), false);
        let states = (0..net.states.len()).filter(|&state| net.is_present(place, state)).map(Some);
        let mut cases: Vec<(Option<usize>, Vec<String>)> = Vec::new();
        let mut everywhere = true;
        for state in states.chain(net.states.is_empty().then_some(None)) {
            let used = routed.iter().filter(|port| {
                !port.common.couplings.is_empty()
                    || port.by_state.iter().any(|(own, _)| Some(*own) == state)
            });
            let used: Vec<_> = used.map(|routed| routed.port.to_string()).collect();
            if self.discards_rest(Some(place), state) {
                everywhere = false;
            } else if cases.iter().all(|(_, other)| *other != used) {
                cases.push((state, used));
            }
        }
        everywhere &= cases.len() == 1 && !net.components[place].variable;
        let cases = cases.iter().map(|(state, used)| {
            let state = state
                .filter(|_| !everywhere)
                .map(|state| format!(" in state `{}`", net.states[state].name));
            let state = state.unwrap_or_default();
            quote!((#state, &[#(#used),*]))
        });
        let targets = self.targeted(Some(place));
        Some(quote!(&[#(#targets),*], &[#(#excused),*], &[#(#cases),*]))
    }

    /// A call of the check `function`, whose first argument is this owner.
    fn check_of(
        &self,
        component: Option<usize>,
        span: Span,
        function: TokenStream,
        arguments: &TokenStream,
    ) -> Check {
        let (check, owner) = (&self.check, self.owner(component));
        let facts = &owner.facts;
        (
            call((span, span), quote!(#check::#function), quote!(#facts, #arguments)),
            owner.is_generic(),
        )
    }

    fn own_ports_used(&self) -> Vec<Check> {
        let net = self.net;
        let Some(ports) = net.ports.as_ref().filter(|_| !net.broken) else { return Vec::new() };
        let inputs =
            self.routed(None, false).iter().map(|routed| routed.port.to_string()).collect();
        let outputs = self.targeted(None);
        let check = |(used, are_inputs): (Vec<String>, bool)| {
            let arguments = quote!(&[#(#used),*], #are_inputs);
            self.check_of(None, ports.span(), quote!(own_ports_used), &arguments)
        };
        let inputs = (!self.discards_rest(None, None)).then_some((inputs, true));
        inputs.into_iter().chain([(outputs, false)]).map(check).collect()
    }

    fn in_bounds(&self) -> impl Iterator<Item = Check> {
        let ends = self.net.couplings.iter().flat_map(|coupling| {
            let source = &coupling.source;
            let from = source.index.as_ref();
            let from =
                from.and_then(|index| Some((source.component, literal(index)?, index.span())));
            let targets = coupling.targets.iter().filter_map(|target| {
                let index = target.index.as_ref()?;
                Some((target.component, greatest(index)?, index.span()))
            });
            from.into_iter().chain(targets)
        });
        ends.map(|(owner, index, span)| {
            self.check_of(owner, span, quote!(in_bounds), &quote!(#index))
        })
    }

    /// For indexes that name constants, which need not be numbers.
    fn constants_in_bounds(&self) -> impl Iterator<Item = Check> {
        let check = &self.check;
        let targets = self.net.couplings.iter().flat_map(|coupling| &coupling.targets);
        targets.filter_map(move |target| {
            let index = target.index.as_ref().filter(|index| is_constant(index) && literal(index).is_none())?;
            let (in_bounds, late) = self.check_of(target.component, index.span(), quote!(in_bounds), &quote!(__index));
            // With generic parameters a guard may rule the index out for just those that break it.
            if late || self.is_generic(index) || mentions(index, "Self") {
                return None;
            }
            let kind = quote!(#check::kind_of(|| #check::Constant(&(#index)).kind()));
            Some((quote!(if let ::core::option::Option::Some(__index) = #kind.number(&(#index)) { #in_bounds }), false))
        })
    }

    fn not_mealy(&self, place: usize) -> Option<Check> {
        let (private, name, ty) =
            (&self.private, &self.net.components[place].name, self.model_type(place));
        (self.net.classic && !self.is_recursive(place)).then(|| {
            let complaint = format!(
                "`{name}` is or contains a Mealy model, which cannot run inside the `#[classic]` network `{}`; remove `#[classic]`, or move `{name}` out",
                self.net.name
            );
            let arguments = quote!(!<#ty as #private::Component>::FLOW.has_mealy, #complaint);
            (call((name.span(), name.span()), quote!(#private::check::require), arguments), self.is_generic(&ty))
        })
    }

    fn no_cycle(&self) -> Option<Check> {
        let Self { private, check, net, ty, .. } = self;
        let inner = net
            .couplings
            .iter()
            .zip(&self.rows)
            .filter(|(coupling, _)| coupling.source.component.is_some());
        let arms = inner.filter_map(|(coupling, first)| {
            let last = coupling.targets.iter().rfind(|target| target.component.is_some())?;
            let spans = (coupling.source.owner.span(), last.port.span());
            let (end, fail) = (
                first + coupling.targets.len(),
                call(spans, quote!(#check::Cycle::fail), quote!(&__cycle)),
            );
            Some(quote!(#first..#end => #fail,))
        });
        let (arms, room): (Vec<_>, _) = (arms.collect(), self.room());
        let check = quote! {
            if let ::core::option::Option::Some(__cycle) = <#ty as #private::Component>::FLOW.cycle::<#room>() {
                match __cycle.row { #(#arms)* _ => {} }
            }
        };
        (!net.allow_algebraic_loop && !net.classic && !arms.is_empty())
            .then(|| (check, self.is_generic(&ty.to_token_stream())))
    }
}
