//! What becomes of one message: the couplings and triggers of its port, in one state.
//!
//! First each coupling looks at the message without taking it, and computes its indexes and most
//! translations. Then the targets are served in written order. The message moves to its last
//! consumer, so only earlier ones need copies.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Pat};

use super::bindings::{Use, fields, is_field, is_place, strongest, usage};
use super::ends::End;
use super::{Writer, run_field};
use crate::patterns::{are_disjoint, bound, bound_in_guard};
use crate::syntax::network::{Cause, Coupling, Source, Target};
use crate::tokens::relocate;

/// The uses of one port. The payload is in `__value`, the sender's index in `__index`.
#[derive(Clone, Default, PartialEq)]
pub struct Uses {
    pub couplings: Vec<usize>,
    /// The row and the number of each transition that the port triggers.
    pub triggers: Vec<(usize, usize)>,
}

struct Delivery<'a> {
    writer: &'a Writer<'a>,
    from: &'a End,
    /// Who takes the message itself, in the model's words.
    last: String,
}

/// The variable for the members that a target's index names. Errors about it point at the index.
fn plan_of(nth: usize, target: &Target) -> Ident {
    format_ident!("__plan{nth}", span = target.index.span())
}

impl Writer<'_> {
    /// `keeper` names what needs the message afterwards, if anything does.
    pub(super) fn delivery(&self, from: &End, uses: &Uses, keeper: Option<&str>) -> TokenStream {
        let hands_over = uses.triggers.iter().any(|&(_, transition)| self.hands_over(transition).1);
        let keeper = keeper.or(hands_over.then_some("with"));
        let owners = if keeper.is_none() { self.owners(&uses.couplings) } else { Vec::new() };
        let first = owners.first().map(|&(at, nth)| &self.net.couplings[at].targets[nth]);
        let last = first.map(|target| self.target_end(target).text).or(keeper.map(String::from));
        let last = last.unwrap_or_else(|| "another target".to_string());
        let delivery = Delivery { writer: self, from, last };

        let (mut looks, mut sends) = (TokenStream::new(), TokenStream::new());
        if first.is_some_and(|target| target.value.is_some()) {
            sends.extend(quote!(let mut __value = ::core::option::Option::Some(__value);));
        }
        for &at in &uses.couplings {
            let own = owners.iter().find(|owner| owner.0 == at).map(|owner| owner.1);
            let (look, send) = delivery.coupling(at, own);
            looks.extend(look);
            sends.extend(send);
        }
        let triggers = self.triggers(&uses.triggers, hands_over);
        let (look, send) = triggers.unzip();
        quote!(#looks #look #sends #send)
    }

    /// The targets that may take the message, each as its coupling and its place there: the last
    /// that gets it whole, or else translations that take it apart, of which at most one can pass.
    fn owners(&self, couplings: &[usize]) -> Vec<(usize, usize)> {
        let pattern = |at: usize| self.net.couplings[at].source.pattern.as_ref();
        let mut translators = Vec::new();
        for &at in couplings.iter().rev() {
            let Coupling { targets, guard, .. } = &self.net.couplings[at];
            if let Some(nth) = targets.iter().rposition(|target| target.value.is_none()) {
                return vec![(at, nth)];
            }
            // What a guard binds is gone by the time that the message can move.
            let in_guard = guard.as_ref().map(bound_in_guard).unwrap_or_default();
            if translations(targets).all(|value| strongest(value, &in_guard) == Use::None) {
                let usages =
                    translations(targets).map(|value| strongest(value, &bound(pattern(at))));
                let greediest = usages.zip(0..).max().filter(|(usage, _)| *usage >= Use::Fields);
                translators.extend(greediest.map(|(usage, nth)| (usage, at, nth)));
            }
        }
        let mut owners: Vec<(usize, usize)> = Vec::new();
        for greed in [Use::Consumes, Use::MayConsume, Use::Fields] {
            for &(usage, at, nth) in &translators {
                if usage == greed
                    && owners.iter().all(|owner| are_disjoint(pattern(owner.0), pattern(at)))
                {
                    owners.push((at, nth));
                }
            }
        }
        owners
    }

    /// `Some(result)` if the message passes, in which the bindings can be read but not moved.
    fn look(
        &self,
        source: &Source,
        observed: bool,
        guard: Option<&Expr>,
        result: &TokenStream,
    ) -> TokenStream {
        let private = &self.private;
        let mut code = quote!(break '__look ::core::option::Option::Some(#result););
        if let Some(guard) = guard.map(|guard| self.expr(guard)) {
            code = quote!(if #guard { #code });
        }
        if let Some(pattern) = &source.pattern {
            // In a guard, bindings have their by-value types while nothing has moved yet.
            code = quote!(match __value { #pattern if { if true { #code } false } => ::core::unreachable!(), _ => {} });
        }
        if let (Some(pattern), Some(port)) = (&source.index, &source.port) {
            let end = self.source_end(source, port, observed).ty;
            code = quote!(if let #pattern = ::core::convert::identity::<<#end as #private::End>::Index>(__index) { #code });
        }
        quote!('__look: { if true { #code } ::core::option::Option::None })
    }

    fn triggers(
        &self,
        triggers: &[(usize, usize)],
        with_value: bool,
    ) -> Option<(TokenStream, TokenStream)> {
        let looks = triggers.iter().filter_map(|&(row, transition)| {
            let Cause::On { source, guard } = &self.net.transitions[transition].cause else {
                return None;
            };
            let look = self.look(source, false, guard.as_ref(), &quote!(#row));
            Some(quote!(if __row.is_none() { __row = #look; }))
        });
        let look = quote!(let mut __row = ::core::option::Option::<::core::primitive::usize>::None; #(#looks)*);
        let value = if with_value { quote!(Some(__value)) } else { quote!(None) };
        let slot = triggers.iter().find_map(|&(_, transition)| self.trigger_slot(transition)).map(|slot| {
            quote!(__net.run.parts.#slot.set(::core::option::Option::Some((__index, ::core::option::Option::#value)));)
        });
        let send = quote!(if let ::core::option::Option::Some(__row) = __row { if __net.trigger(__row) { #slot } });
        (!triggers.is_empty()).then_some((look, send))
    }
}

fn translations(targets: &[Target]) -> impl Iterator<Item = &Expr> {
    targets.iter().filter_map(|target| target.value.as_ref())
}

/// Whether the translations share the bindings `names` out among them, field by field.
fn take_different_fields(targets: &[Target], names: &[Ident]) -> bool {
    let mut taken = Vec::new();
    translations(targets).all(|value| match strongest(value, names) {
        Use::None | Use::Borrows => true,
        Use::Fields => fields(value.to_token_stream(), names).is_some_and(|mut own| {
            let are_free = !own.iter().any(|field| taken.contains(field));
            taken.append(&mut own);
            are_free
        }),
        Use::MayConsume | Use::Consumes => false,
    })
}

impl Delivery<'_> {
    /// The code that looks, and the code that sends. `own` is the target that may take the message.
    fn coupling(&self, at: usize, own: Option<usize>) -> (TokenStream, TokenStream) {
        let (writer, private) = (self.writer, &self.writer.private);
        let coupling = &writer.net.couplings[at];
        let (source, targets) = (&coupling.source, &coupling.targets);
        let takes_apart = own.is_some_and(|own| targets[own].value.is_some());
        let names = bound(source.pattern.as_ref());
        let moves =
            if take_different_fields(targets, &names) { Use::Fields } else { Use::Consumes };
        let (mut early, mut kept, mut late, mut sends) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (nth, target) in targets.iter().enumerate() {
            let (plan, translated) = (plan_of(nth, target), format_ident!("__translated{nth}"));
            let to = writer.target_end(target);
            if let Some(index) = &target.index {
                let index = self.index(index, &names);
                early.push(quote!(let #plan = #index;));
                kept.push(plan.clone());
            }
            let Some(value) = &target.value else {
                let value = if own == Some(nth) {
                    quote!(__value)
                } else {
                    writer.copied(&quote!(__value), self.from, &to, &self.last)
                };
                let (to, value) = writer.passed(value, self.from, &to);
                sends.push(self.send(at, nth, &to, &value));
                continue;
            };
            let translate = |shared: &[Ident]| {
                let (payload, value) =
                    (writer.payload(&to), self.translation(value, shared, source, &to));
                // Assigned apart, so that the port's type is settled before the value is held to it.
                let payload = relocate(payload, to.spans.1);
                let value = quote!(::core::option::Option::Some({ let __payload: #payload; __payload = #value; __payload }));
                match target.index {
                    Some(_) => {
                        quote!(let #translated = if #private::Targets::is_none(&#plan) { ::core::option::Option::None } else { #value };)
                    }
                    None => quote!(let #translated = #value;),
                }
            };
            let used = strongest(value, &names);
            if takes_apart && (used >= moves || own == Some(nth)) {
                let needed_later = |name: &&Ident| {
                    translations(&targets[nth + 1..])
                        .filter(|value| strongest(value, &names) == Use::Consumes)
                        .any(|value| usage(value, name).0 > Use::None)
                };
                late.push((
                    translate(&names.iter().filter(needed_later).cloned().collect::<Vec<_>>()),
                    translated.clone(),
                ));
            } else {
                early.push(translate(&names));
                kept.push(translated.clone());
            }
            let send = self.send(at, nth, &to, &quote!(__payload));
            sends.push(
                quote!(if let ::core::option::Option::Some(__payload) = #translated { #send }),
            );
        }

        let binds_index = source.index.as_ref().is_some_and(|index| !matches!(index, Pat::Wild(_)));
        if early.is_empty() && !binds_index && source.pattern.is_none() && coupling.guard.is_none()
        {
            return (TokenStream::new(), quote!(#(#sends)*));
        }
        let passed = format_ident!("__passed{at}");
        let look = writer.look(
            source,
            coupling.observe,
            coupling.guard.as_ref(),
            &quote!({ #(#early)* (#(#kept,)*) }),
        );
        let late = takes_apart.then(|| {
            let (code, values): (Vec<_>, Vec<_>) = late.into_iter().unzip();
            let (index, pattern) = (
                source.index.as_ref().map_or(quote!(_), ToTokens::to_token_stream),
                &source.pattern,
            );
            quote! {
                let (#(#values,)*) = match (__index, __value.take()) {
                    (#index, ::core::option::Option::Some(#pattern)) => { #(#code)* (#(#values,)*) }
                    _ => ::core::unreachable!(),
                };
            }
        });
        let send = quote!(if let ::core::option::Option::Some((#(#kept,)*)) = #passed { #late #(#sends)* });
        (quote!(let #passed = #look;), send)
    }

    fn index(&self, index: &Expr, names: &[Ident]) -> TokenStream {
        let (private, value) = (&self.writer.private, self.writer.expr(index));
        let plan = quote_spanned!(index.span()=> plan);
        if is_place(index) {
            let value = quote_spanned!(index.span()=> #value.read_as_index());
            return quote!(#private::Index(#value).#plan(__net.lists()));
        }
        let copies = names.iter().filter_map(|name| match usage(index, name) {
            (Use::Consumes, Some(name)) => Some(quote!(let #name = #private::Spare(&#name).get();)),
            _ => None,
        });
        quote!({ #(#copies)* let __plan = #private::Index(#value).#plan(__net.lists()); __plan })
    }

    /// A translation, given copies of the `shared` bindings that it may consume.
    fn translation(
        &self,
        value: &Expr,
        shared: &[Ident],
        source: &Source,
        to: &End,
    ) -> TokenStream {
        let (writer, private) = (self.writer, &self.writer.private);
        let code = writer.expr(value);
        if is_field(value) && strongest(value, shared) > Use::None {
            return quote_spanned!(value.span()=> ::core::clone::Clone::clone(&#code));
        }
        let is_whole = matches!(&source.pattern, Some(Pat::Ident(binding)) if binding.by_ref.is_none() && binding.subpat.is_none());
        let copies = shared.iter().filter_map(|name| {
            let (usage, name) = usage(value, name);
            let name = name?.into_token_stream();
            let copy = match usage {
                Use::Consumes if is_whole => writer.copied(&name, self.from, to, &self.last),
                Use::Consumes | Use::MayConsume | Use::Fields => {
                    quote!(#private::Spare(&#name).get())
                }
                Use::Borrows | Use::None => return None,
            };
            Some(quote!(let mut #name = #copy;))
        });
        quote!({ #(#copies)* #code })
    }

    fn send(&self, at: usize, nth: usize, to: &End, value: &TokenStream) -> TokenStream {
        let Writer { private, this, net, rows, .. } = self.writer;
        let (Target { component, index, port, .. }, end) =
            (&net.couplings[at].targets[nth], &to.ty);
        let Some(place) = *component else { return quote!(__net.output::<#end>(#value);) };
        let (name, run, ty, row) = (
            &net.components[place].name,
            run_field(place),
            self.writer.part_type(place),
            rows[at] + nth,
        );
        let plan = match index {
            Some(_) => plan_of(nth, &net.couplings[at].targets[nth]).into_token_stream(),
            None if to.is_checked() => quote!(#private::One(::core::option::Option::Some(()))),
            None => {
                quote!(#private::One(::core::option::Option::Some(::core::convert::identity::<<#end as #private::End>::Index>(()))))
            }
        };
        let observe = match self.writer.observer(place, port) {
            Some(method) => quote!(|__index, __value| #this.#method(__net, __index, __value)),
            None => quote!(#private::unobserved),
        };
        let arguments =
            quote!((#place, &#this.#name, &__net.run.parts.#run), #plan, #value, #row, #observe);
        let send = quote_spanned!(to.spans.1=> send);
        let end = match index {
            Some(index) => self.writer.spread(self.from, to, index),
            None => end.clone(),
        };
        quote!(__net.#send::<#ty, #end>(#arguments);)
    }
}
