//! A state machine's rules as the functions of an atomic model.

use std::collections::HashSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Type};

use super::phase_enum;
use crate::expand::items::depends_on;
use crate::names::variant_name;
use crate::paths::{private, root};
use crate::syntax::network::machine::{Action, End, Machine, Rule};
use crate::tidy::tidy;
use crate::tokens::{call, find_self, mentions, respan};

/// Writes code that shares its `self` with the user's.
struct Writer<'a> {
    machine: &'a Machine,
    this: Ident,
    context: Ident,
    phases: Ident,
}

/// `impl Atomic for Machine { … }`
pub fn expand(machine: &Machine) -> TokenStream {
    let (shell, root) = (&machine.shell, root());
    let context = Ident::new("cx", Span::mixed_site());
    let writer = Writer { machine, this: receiver(machine), context, phases: phase_enum(machine) };
    let (name, (parameters, arguments, bounds)) = (&shell.name, shell.generics.split_for_impl());
    let docs = shell.attrs.iter().filter(|attr| attr.path().is_ident("doc"));
    let functions = [writer.start(), writer.timed(), writer.external()];
    quote! {
        #(#docs)*
        #[allow(unreachable_patterns, unreachable_code, clippy::match_same_arms, clippy::single_match, clippy::single_match_else)]
        #[allow(clippy::match_single_binding, clippy::match_wildcard_for_single_variants, clippy::unnested_or_patterns)]
        #[allow(clippy::ignored_unit_patterns, clippy::redundant_closure_call, clippy::too_many_lines)]
        impl #parameters #root::Atomic for #name #arguments #bounds {
            fn time_advance(&self) -> #root::Span { self.remaining }
            #(#functions)*
        }
    }
}

/// The method that gives the current phase's lifetime.
pub fn lifetime(machine: &Machine) -> TokenStream {
    let (this, phases, root) = (receiver(machine), phase_enum(machine), root());
    let lifetimes = machine.table.phases.iter().filter_map(|phase| {
        let (name, lifetime) = (&phase.name, phase.lifetime.as_ref()?);
        let span = Ident::new("span", Span::mixed_site());
        // A type that is stated on the spot keeps a mistake's report to that line.
        let ty = respan(quote!(#root::Span), name.span());
        Some(quote!(#phases::#name => { let #span: #ty = #lifetime; #span }))
    });
    quote! {
        #[allow(unreachable_patterns, clippy::pedantic, clippy::match_single_binding, clippy::let_and_return)]
        fn __lifetime(&#this) -> #root::Span {
            match #this.phase { #(#lifetimes)* _ => #root::Span::INFINITY }
        }
    }
}

/// The user's own `self`, which inside another macro differs from one that is made here.
fn receiver(machine: &Machine) -> Ident {
    let table = &machine.table;
    let mut code = table.start_action.to_token_stream();
    table.phases.iter().for_each(|phase| phase.lifetime.to_tokens(&mut code));
    for Rule { guard, sends, action, .. } in &table.rules {
        let values = sends.iter().map(|send| &send.payload);
        code.extend(quote!(#guard #(#values)* #action));
    }
    let written = find_self(&code);
    Ident::new(
        "self",
        written.map_or_else(Span::call_site, |this| this.span().located_at(Span::call_site())),
    )
}

impl Writer<'_> {
    fn start(&self) -> TokenStream {
        let (Self { this, context, .. }, root) = (self, root());
        let action = self.action(self.machine.table.start_action.as_ref());
        // A machine that is handed over starts in the phase that it is in.
        quote! {
            fn start(&mut #this, #context: &mut #root::Context<Self>) {
                let _ = &#context;
                #action
                #this.remaining = #this.__lifetime();
            }
        }
    }

    fn timed(&self) -> TokenStream {
        let (Self { this, context, .. }, root) = (self, root());
        let out = Ident::new("out", Span::mixed_site());
        let rules = || self.machine.table.rules.iter().filter(|rule| rule.input.is_none());
        let arm = |rule: &Rule, body: TokenStream| {
            let (from, guard) = (self.origins(rule), rule.guard.iter());
            quote!(#from #(if #guard)* => { #body })
        };
        let outputs = rules().map(|rule| {
            let sends = rule.sends.iter().map(|End { port, payload }| {
                let variant = self.variant("Out", port);
                let value = payload
                    .as_ref()
                    .map_or_else(|| quote_spanned!(port.span()=> ()), ToTokens::to_token_stream);
                let message = quote_spanned!(port.span()=> #variant(#value));
                quote!(#out.send(#message);)
            });
            arm(rule, sends.collect())
        });
        let aliases =
            self.aliases("Out", rules().flat_map(|rule| &rule.sends).map(|send| &send.port));
        let internals = rules().map(|rule| arm(rule, self.effect(rule)));
        quote! {
            fn output(&#this, #out: &mut #root::Outbox<#root::Output<Self>>) {
                #aliases
                let _ = &#out;
                match #this.phase { #(#outputs)* _ => {} }
            }

            fn internal(&mut #this, #context: &mut #root::Context<Self>) {
                let _ = &#context;
                match #this.phase { #(#internals)* _ => {} }
            }
        }
    }

    fn external(&self) -> TokenStream {
        let (Self { this, context, machine, .. }, root) = (self, root());
        let [elapsed, inputs, input] =
            ["elapsed", "inputs", "input"].map(|name| Ident::new(name, Span::mixed_site()));
        let rules =
            || machine.table.rules.iter().filter_map(|rule| Some((rule, rule.input.as_ref()?)));
        let arms = rules().map(|(rule, End { port, payload })| {
            let (from, variant, guard) =
                (self.origins(rule), self.variant("In", port), rule.guard.iter());
            let pattern = payload.as_ref().map_or_else(|| quote!(_), ToTokens::to_token_stream);
            let effect = self.effect(rule);
            quote!((#from, #variant(#pattern)) #(if #guard)* => { #effect })
        });
        let dispatch = quote!(match (#this.phase, #input) { #(#arms)* _ => {} });
        let aliases = self.aliases("In", rules().map(|(_, input)| &input.port));
        let coverage = self.coverage(rules().map(|(_, input)| &input.port));
        quote! {
            fn external(
                &mut #this,
                #elapsed: #root::Span,
                #inputs: #root::Bag<#root::Input<Self>>,
                #context: &mut #root::Context<Self>,
            ) {
                #aliases
                #coverage
                let _ = &#context;
                #this.remaining = #this.remaining.saturating_sub(#elapsed);
                for #input in #inputs { #dispatch }
            }
        }
    }

    /// The adopted interface, if a free `const` can name it.
    fn concrete_interface(&self) -> Option<&Type> {
        let shell = &self.machine.shell;
        shell.ports.as_ref().filter(|ports| !depends_on(ports, &shell.generics))
    }

    /// For each port of an adopted interface, an alias of its enum that checks the port's name.
    /// The compiler says nothing of code that uses an alias whose check fails.
    fn aliases<'a>(&self, side: &str, ports: impl Iterator<Item = &'a Ident>) -> TokenStream {
        let Some(adopted) = self.concrete_interface() else { return TokenStream::new() };
        let (private, owner) = (private(), tidy(adopted));
        let usage = if side == "In" { quote!(OwnInput) } else { quote!(OwnOutput) };
        let (root, side, owner) = (root(), format_ident!("{side}"), facts(adopted, &owner));
        let enumeration = quote!(<#adopted as #root::message::Ports>::#side);
        let mut seen = HashSet::new();
        let alias = |port: &Ident| {
            let (alias, name) = (format_ident!("port_{port}"), port.to_string());
            let arguments = quote!(#owner, #name, #private::check::Use::#usage);
            let check = call((port.span(), port.span()), quote!(#private::check::port), arguments);
            quote!(#[allow(non_camel_case_types)] type #alias = #private::check::Checked<#enumeration, { #check; true }>;)
        };
        ports.filter(|port| seen.insert(port.to_string())).map(alias).collect()
    }

    /// Checks that the rules handle every input of an adopted interface, which the macro cannot see.
    fn coverage<'a>(&self, handled: impl Iterator<Item = &'a Ident>) -> Option<TokenStream> {
        let (shell, private) = (&self.machine.shell, private());
        let adopted =
            shell.ports.as_ref().filter(|_| !shell.broken && !self.machine.table.incomplete)?;
        let (machine, handled) =
            (facts(adopted, &shell.name.to_string()), handled.map(Ident::to_string));
        let arguments = quote!(#machine, &[#(#handled),*]);
        let check =
            call((adopted.span(), adopted.span()), quote!(#private::check::handled), arguments);
        // A free constant is evaluated by `cargo check`, but cannot name type parameters.
        Some(match self.concrete_interface() {
            Some(_) => quote!(const _: () = #check;),
            None => quote!(const { #check };),
        })
    }

    fn origins(&self, rule: &Rule) -> TokenStream {
        let (phases, from) = (&self.phases, &rule.from);
        if from.is_empty() { quote!(_) } else { quote!(#(#phases::#from)|*) }
    }

    fn variant(&self, side: &str, port: &Ident) -> TokenStream {
        let (shell, root) = (&self.machine.shell, root());
        let name = variant_name(port);
        let variant = syn::parse_str::<Ident>(&name)
            .map_or_else(|_| port.clone(), |_| Ident::new(&name, port.span()));
        let span = Span::call_site().located_at(port.span());
        let enumeration = if self.concrete_interface().is_some() {
            format_ident!("port_{port}", span = span).into_token_stream()
        } else if shell.ports.is_some() {
            let alias = format_ident!("{side}put");
            quote!(#root::#alias::<Self>)
        } else {
            format_ident!("{}{side}", shell.name, span = shell.name.span().located_at(span))
                .into_token_stream()
        };
        quote_spanned!(span=> #enumeration::#variant)
    }

    /// The action, then the change of phase.
    fn effect(&self, rule: &Rule) -> TokenStream {
        let Self { this, phases, .. } = self;
        let (action, to) = (self.action(rule.action.as_ref()), rule.to.iter());
        quote!(#action #(#this.phase = #phases::#to; #this.remaining = #this.__lifetime();)*)
    }

    fn action(&self, action: Option<&Action>) -> Option<TokenStream> {
        let (Action { context: name, block }, context) = (action?, &self.context);
        let binding = name.as_ref().map(|name| quote!(let #name = &mut *#context;));
        // `return` ends the action, and not the rule.
        let body = if mentions(block, "return") { quote!((|| #block)();) } else { quote!(#block) };
        Some(quote!({ #binding #body }))
    }
}

/// A `check::Owner` with the ports of `interface`.
fn facts(interface: &Type, name: &str) -> TokenStream {
    let (root, private) = (root(), private());
    quote!(#private::check::slot::<#interface>(#name, #root::table::Shape::Single))
}
