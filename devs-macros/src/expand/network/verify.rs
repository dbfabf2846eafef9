//! The `const` checks that stand apart from any type: uncoupled outputs, bounds and Mealy cycles.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, RangeLimits};

use super::Writer;
use super::table::literal;
use super::tokens::call;
use crate::expand::names::mentions;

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
        let mut checks: Vec<_> =
            places.clone().filter_map(|place| self.all_coupled(place)).collect();
        checks.extend(self.own_ports_used());
        checks.extend(self.in_bounds());
        checks.extend(self.constants_in_bounds());
        checks.extend(places.filter_map(|place| self.not_mealy(place)));
        checks.extend(self.no_cycle());
        checks
    }

    /// A component's interface and shape, and whether they are generic.
    fn facts(&self, component: Option<usize>) -> (TokenStream, TokenStream, bool) {
        if let Some(known) = self.known(component) {
            return (known.interface, known.shape, false);
        }
        let (private, ty) =
            (&self.private, component.map_or(self.ty.clone(), |place| self.model_type(place)));
        (
            quote!(<#ty as #private::Component>::Interface),
            quote!(<#ty as #private::Component>::SHAPE),
            true,
        )
    }

    fn all_coupled(&self, place: usize) -> Option<Check> {
        let Self { private, net, .. } = self;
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
        let ((interface, shape, late), owner) = (self.facts(Some(place)), name.unraw().to_string());
        let outputs = self.ports_table(&interface, false);
        let arguments = quote!(#owner, #shape, #outputs, &[#(#excused),*], &[#(#cases),*]);
        let check =
            call((name.span(), name.span()), quote!(#private::check::all_coupled), arguments);
        let forwards = self.forwards(|_, target| target.component == Some(place));
        Some((quote!({ #forwards #check }), late))
    }

    fn own_ports_used(&self) -> Vec<Check> {
        let Self { private, net, .. } = self;
        let Some(ports) = net.ports.as_ref().filter(|_| !net.broken) else { return Vec::new() };
        let inputs =
            self.routed(None, false).iter().map(|routed| routed.port.to_string()).collect();
        let targets = net
            .couplings
            .iter()
            .flat_map(|coupling| &coupling.targets)
            .filter(|target| target.component.is_none());
        let mut outputs: Vec<_> = targets.map(|target| target.port.to_string()).collect();
        outputs.sort_unstable();
        outputs.dedup();
        let (interface, _, late) = self.facts(None);
        let check = |(used, are_inputs): (Vec<String>, bool)| {
            let table = self.ports_table(&interface, are_inputs);
            let arguments = quote!(#table, &[#(#used),*], #are_inputs);
            (
                call(
                    (ports.span(), ports.span()),
                    quote!(#private::check::own_ports_used),
                    arguments,
                ),
                late,
            )
        };
        let inputs = (!self.discards_rest(None, None)).then_some((inputs, true));
        inputs.into_iter().chain([(outputs, false)]).map(check).collect()
    }

    fn in_bounds(&self) -> impl Iterator<Item = Check> {
        let private = &self.private;
        let ends = self.net.couplings.iter().flat_map(|coupling| {
            let source = &coupling.source;
            let from = source.index.as_ref().and_then(|index| {
                Some((&source.owner, source.component, literal(index)?, index.span()))
            });
            let targets = coupling.targets.iter().filter_map(|target| {
                let index = target.index.as_ref()?;
                Some((&target.owner, target.component, greatest(index)?, index.span()))
            });
            from.into_iter().chain(targets)
        });
        ends.map(move |(owner, component, index, span)| {
            let ((_, shape, late), owner) = (self.facts(component), owner.unraw().to_string());
            (
                call(
                    (span, span),
                    quote!(#private::check::in_bounds),
                    quote!(#owner, #shape, #index),
                ),
                late,
            )
        })
    }

    /// For indexes that name constants, which need not be numbers.
    fn constants_in_bounds(&self) -> impl Iterator<Item = Check> {
        let private = &self.private;
        let targets = self.net.couplings.iter().flat_map(|coupling| &coupling.targets);
        targets.filter_map(move |target| {
            let index = target.index.as_ref().filter(|index| is_constant(index) && literal(index).is_none())?;
            // With generic parameters a guard may rule the index out for just those that break it.
            let (_, shape, late) = self.facts(target.component);
            if late || self.is_generic(index) || mentions(index, "Self") {
                return None;
            }
            let (owner, span) = (target.owner.unraw().to_string(), index.span());
            let check = call((span, span), quote!(#private::check::in_bounds), quote!(#owner, #shape, __index));
            let kind = quote!(#private::check::kind_of(|| #private::check::Constant(&(#index)).kind()));
            Some((quote!(if let ::core::option::Option::Some(__index) = #kind.number(&(#index)) { #check }), false))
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
        let Self { private, net, ty, .. } = self;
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
                call(spans, quote!(#private::check::Cycle::fail), quote!(&__cycle)),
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
