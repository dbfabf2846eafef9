//! The types of the ends of couplings, and of what passes between them.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Expr;
use syn::ext::IdentExt;

use super::Writer;
use super::aliases::Subject;
use super::owners::Knowledge;
use crate::expand::items::port_id;
use crate::syntax::network::{Coupling, Source, Target};
use crate::syntax::ports::Port;
use crate::tokens::{call, extent, replace_self, respan};

/// One end of a coupling.
#[derive(Clone)]
pub struct End {
    /// Implements `End`.
    pub ty: TokenStream,
    pub spans: (Span, Span),
    /// As in `oven.done`.
    pub text: String,
    /// Present if `ty` is an alias with a check.
    subject: Option<Subject>,
}

impl End {
    pub fn is_checked(&self) -> bool {
        self.subject.is_some()
    }
}

impl Writer<'_> {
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
        written: &Ident,
        component: Option<usize>,
        port: &Ident,
        usage: &str,
        indexed: bool,
    ) -> End {
        let (Self { root, private, check, .. }, owner) = (self, self.owner(component));
        let (side, word, of) = match usage {
            "Source" | "OwnOutput" => ("Out", "output", "OutputOf"),
            _ => ("In", "input", "InputOf"),
        };
        let (spans, name, ty) = ((written.span(), port.span()), port.to_string(), &owner.ty);
        let text = format!("{}.{name}", written.unraw());
        let with_id = |id: TokenStream| match &owner.knowledge {
            Knowledge::Ports { interface, index } => {
                let side = format_ident!("{side}");
                quote!(#private::PortOf<<#interface as #root::Ports>::#side, #index, #id>)
            }
            Knowledge::Concrete | Knowledge::Generic => {
                let of = format_ident!("{of}");
                quote!(#check::#of<#ty, #id>)
            }
        };
        if owner.is_generic() {
            let id = port_id(&name);
            return End {
                ty: respan(with_id(quote!(#id)), port.span()),
                spans,
                text,
                subject: None,
            };
        }
        let subject = owner.subject.with(&format!("{name} {usage} {indexed}"));
        let ty = self.alias(&subject, &format!("{}_{word}_{name}", owner.name), || {
            let gates = self.gates(component, port, usage);
            let (facts, usage) = (&owner.facts, format_ident!("{usage}"));
            let arguments = quote!(#facts, #name, #check::Use::#usage);
            let found = call((port.span(), port.span()), quote!(#check::port), arguments);
            let id = call(spans, quote!(#check::index), quote!(#found, #indexed));
            with_id(quote!({ #gates #id }))
        });
        End { ty: ty.into_token_stream(), spans, text, subject: Some(subject) }
    }

    /// Statements that silence the check of a port, and so its uses, after a mistake that explains
    /// them: a coupling on it that is written backwards, or a second type.
    fn gates(&self, component: Option<usize>, port: &Ident, usage: &str) -> TokenStream {
        let couplings = match usage {
            "Source" => &self.outgoing[self.entry(component)],
            "Target" => &self.incoming[self.entry(component)],
            "OwnInput" => return self.one_type(&self.net.inputs, port),
            "OwnOutput" => return self.one_type(&self.net.outputs, port),
            _ => return TokenStream::new(),
        };
        let is_on_port = |Coupling { source, targets, .. }: &&Coupling| match usage {
            "Source" => source.port.as_ref() == Some(port),
            _ => targets[0].component == component && targets[0].port == *port,
        };
        let couplings = couplings.iter().map(|&at| &self.net.couplings[at]).filter(is_on_port);
        let mut seen = HashSet::new();
        let gates = couplings.filter_map(|coupling| self.forwards(coupling));
        let gates = gates.filter(|gate| seen.insert(gate.to_string()));
        quote!(#(let _: #gates;)*)
    }

    /// Statements that require the states which declare the port `name` to agree on its type.
    fn one_type(&self, ports: &[Port], name: &Ident) -> TokenStream {
        let (check, mut gates) = (&self.check, TokenStream::new());
        let Some(port) = ports.iter().find(|port| port.name == *name) else { return gates };
        for (other, complaint) in &port.respellings {
            let subject = self.owner(None).subject.with(&format!("{other:p}"));
            let gate = self.alias(&subject, &format!("type.of.{name}"), || {
                let [first, other] = [&port.ty, other].map(|ty| replace_self(ty, &self.ty));
                let arguments = quote!(#check::Facts::<#first, #other>::ARE_SAME, #complaint);
                let holds = call(extent(&other), quote!(#check::require), arguments);
                quote!(#check::Checked<(), { #holds }>)
            });
            gates.extend(quote!(let _: #gate;));
        }
        gates
    }

    /// An alias that requires a coupling between components not to be backwards.
    fn forwards(&self, coupling: &Coupling) -> Option<Ident> {
        let (check, source, target) = (&self.check, &coupling.source, coupling.targets.first()?);
        let (from, to) = (self.owner(Some(source.component?)), self.owner(Some(target.component?)));
        if coupling.observe || from.is_generic() || to.is_generic() {
            return None;
        }
        let (output, input) = (source.port.as_ref()?.to_string(), target.port.to_string());
        let name = format!("from.{}.{output}.to.{}.{input}", from.name, to.name);
        let subject = from.subject.with(&output).and(&to.subject.with(&input));
        Some(self.alias(&subject, &name, || {
            let (from, to) = (&from.facts, &to.facts);
            let spans = (source.owner.span(), target.port.span());
            let holds = call(spans, quote!(#check::forwards), quote!(#from, #output, #to, #input));
            quote!(#check::Checked<(), { #holds }>)
        }))
    }

    /// A type that mentions every source, since the compiler checks only the aliases that are used.
    pub(super) fn sources(&self) -> TokenStream {
        let couplings =
            self.net.couplings.iter().map(|coupling| (&coupling.source, coupling.observe));
        let triggers = self.net.triggers().map(|source| (source, false));
        let ends = couplings.chain(triggers).filter_map(|(source, observed)| {
            Some(self.source_end(source, source.port.as_ref()?, observed))
        });
        let mut seen = HashSet::new();
        let types =
            ends.filter(End::is_checked).map(|end| end.ty).filter(|ty| seen.insert(ty.to_string()));
        quote!(struct __Sources(#(#types),*);)
    }

    pub(super) fn payload(&self, end: &End) -> TokenStream {
        let (private, ty) = (&self.private, &end.ty);
        quote!(<#ty as #private::End>::Payload)
    }

    /// `to`, once its payload is known to be `Clone` if `index` is plainly several.
    pub(super) fn spread(&self, from: &End, to: &End, index: &Expr) -> TokenStream {
        let (Expr::Range(_) | Expr::Array(_), Some(subject)) = (index, &to.subject) else {
            return to.ty.clone();
        };
        self.alias(&subject.with("spread"), &format!("{}.copied", to.text), || {
            let (check, payload, ty) = (&self.check, self.payload(to), &to.ty);
            let (source, target) = (&from.text, &to.text);
            let arguments = quote!(#check::Facts::<#payload>::IS_CLONE, #source, #target);
            let holds = call(to.spans, quote!(#check::spreads::<#ty>), arguments);
            quote!(#check::Checked<#ty, { #holds }>)
        })
        .into_token_stream()
    }

    /// The end that `value`, a payload of `from`, reaches untranslated; and the value as it arrives.
    pub(super) fn passed(&self, value: TokenStream, from: &End, to: &End) -> (End, TokenStream) {
        let (Some(source), Some(target)) = (&from.subject, &to.subject) else {
            let payload = self.payload(to);
            let value = quote_spanned!(to.spans.1=> ::core::convert::identity::<#payload>(#value));
            return (to.clone(), value);
        };
        let subject = source.and(target);
        let ty = self.alias(&subject, &format!("{}.to.{}", from.text, to.text), || {
            let (check, source, target) = (&self.check, &from.ty, &to.ty);
            let (from, written) = (&from.text, &to.text);
            let arguments =
                quote!(#check::Facts::<#source, #target>::CARRY_THE_SAME, #from, #written);
            let holds = call(to.spans, quote!(#check::same_payload::<#source, #target>), arguments);
            quote!(#check::Checked<#target, { #holds }>)
        });
        (End { ty: ty.into_token_stream(), subject: Some(subject), ..to.clone() }, value)
    }

    /// A copy of `value`, a payload of `from`, for `to` while `other` needs it too.
    pub(super) fn copied(
        &self,
        value: &TokenStream,
        from: &End,
        to: &End,
        other: &str,
    ) -> TokenStream {
        let Self { private, check, .. } = self;
        let Some(subject) = &from.subject else {
            let value = quote_spanned!(from.spans.1=> &#value);
            return call(from.spans, quote!(#private::FanOut::copy), value);
        };
        let ty = self.alias(&subject.with("copy"), &format!("{}.copied", from.text), || {
            let (payload, ty, source, first) = (self.payload(from), &from.ty, &from.text, &to.text);
            let arguments = quote!(#check::Facts::<#payload>::IS_CLONE, #source, #first, #other);
            let holds = call(from.spans, quote!(#check::fans_out::<#ty>), arguments);
            quote!(#check::Checked<#payload, { #holds }>)
        });
        quote!(<#ty as ::core::clone::Clone>::clone(&#value))
    }
}
