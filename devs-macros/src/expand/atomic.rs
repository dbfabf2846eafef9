//! The output of `#[atomic]`.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{FnArg, ImplItem, ItemImpl, ReturnType, Type, parse_quote};

use super::ports::interface;
use crate::expand::items::{doc, port_id};
use crate::paths::{private, root};
use crate::syntax::atomic::{Atomic, Formalism};
use crate::syntax::ports::Port;
use crate::tidy::tidy;
use crate::tokens::mentions;

pub fn expand(atomic: &Atomic) -> TokenStream {
    let Atomic { item, name, arguments, strays, .. } = atomic;
    let (self_ty, (parameters, _, bounds)) =
        (item.self_ty.to_token_stream(), item.generics.split_for_impl());
    // An `impl` does not show the type's visibility.
    let enums = arguments.adopted.is_none().then(|| {
        interface(
            &parse_quote!(pub),
            name,
            &self_ty,
            &item.generics,
            &arguments.inputs,
            &arguments.outputs,
        )
    });
    let strays = (!strays.is_empty())
        .then(|| quote!(#[allow(dead_code)] impl #parameters #self_ty #bounds { #(#strays)* }));
    let (behaviour, model, leaf) = (behaviour(atomic), model(atomic), leaf(atomic));
    quote!(#behaviour #strays #enums #model #leaf)
}

/// `impl<…> of for Model where …`.
fn header(atomic: &Atomic, of: TokenStream) -> TokenStream {
    let (self_ty, (parameters, _, bounds)) =
        (&atomic.item.self_ty, atomic.item.generics.split_for_impl());
    quote!(#[automatically_derived] impl #parameters #of for #self_ty #bounds)
}

/// The user's `impl`, completed.
fn behaviour(atomic: &Atomic) -> ItemImpl {
    let mut item = atomic.item.clone();
    if atomic.formalism == Formalism::Mealy {
        complete_mealy(atomic, &mut item.items);
    } else if atomic.formalism == Formalism::Hybrid {
        complete_hybrid(atomic, &mut item.items);
    }
    for item in &mut item.items {
        let ImplItem::Fn(function) = item else { continue };
        if function
            .attrs
            .iter()
            .any(|attr| attr.path().is_ident("inline") || attr.path().is_ident("cold"))
        {
            continue;
        }
        // Inside its router, `output` knows each message's port, so the routing folds away. And
        // the step calls a short transition from several places, each with a bag of known size.
        if function.sig.ident == "output" || size(function.block.to_token_stream()) < SHORT {
            function.attrs.extend([
                parse_quote!(#[allow(clippy::inline_always)]),
                parse_quote!(#[inline(always)]),
            ]);
        } else {
            function.attrs.push(parse_quote!(#[inline]));
        }
    }
    item
}

/// A function of fewer tokens is always inlined.
const SHORT: usize = 120;

fn size(tokens: TokenStream) -> usize {
    let size = |tree| if let TokenTree::Group(group) = tree { size(group.stream()) } else { 1 };
    tokens.into_iter().map(size).sum()
}

fn complete_hybrid(atomic: &Atomic, items: &mut Vec<ImplItem>) {
    if !items.iter().any(|item| matches!(item, ImplItem::Type(ty) if ty.ident == "Crossing")) {
        // The first function that takes a crossing shows its type.
        let taken = ["crossed", "crossing_output"].into_iter().find_map(|name| {
            match atomic.function(name)?.sig.inputs.iter().nth(1)? {
                FnArg::Typed(crossing) if !mentions(&crossing.ty, "Self") => Some(&crossing.ty),
                _ => None,
            }
        });
        let crossing = taken.map_or_else(|| quote!(()), ToTokens::to_token_stream);
        items.push(parse_quote!(type Crossing = #crossing;));
    }
    // The checks have reported these if they are missing.
    if atomic.function("continuous").is_none() {
        items.push(parse_quote!(
            fn continuous(&mut self) -> &mut [f64] {
                &mut []
            }
        ));
    }
    if atomic.function("derivatives").is_none() {
        items.push(parse_quote!(
            fn derivatives(&self, _: &[f64], _: &mut [f64]) {}
        ));
    }
}

fn complete_mealy(atomic: &Atomic, items: &mut Vec<ImplItem>) {
    let root = root();
    let (input, output) = (quote!(#root::Input<Self>), quote!(#root::Output<Self>));
    let is_context = |argument: &FnArg| matches!(argument, FnArg::Typed(argument) if mentions(&argument.ty, "Context"));
    let mut received = None;
    for item in &mut *items {
        let ImplItem::Fn(function) = item else { continue };
        if function.sig.ident != "transition" {
            continue;
        }
        let mut arguments: Vec<FnArg> =
            std::mem::take(&mut function.sig.inputs).into_iter().collect();
        match arguments.len() {
            4 => arguments.insert(3, parse_quote!(_: Self::Computed)),
            5 => {
                if is_context(&arguments[3]) {
                    arguments.swap(3, 4);
                }
                if let FnArg::Typed(computed) = &arguments[3] {
                    received = Some((*computed.ty).clone()).filter(|ty| !mentions(ty, "Computed"));
                }
            }
            _ => {}
        }
        function.sig.inputs = arguments.into_iter().collect();
    }
    let computed: Type = match atomic.function("output").map(|function| &function.sig.output) {
        Some(ReturnType::Type(_, ty)) => (**ty).clone(),
        None if atomic.has("output") => received.unwrap_or_else(|| parse_quote!(())),
        _ => parse_quote!(()),
    };
    if !items.iter().any(|item| matches!(item, ImplItem::Type(ty) if ty.ident == "Computed")) {
        items.push(parse_quote!(type Computed = #computed;));
    }
    if atomic.function("output").is_none() {
        let body = atomic.has("output").then(|| quote!(::core::unreachable!()));
        items.push(parse_quote! {
            fn output(&self, _: #root::Span, _: &[#input], _: &mut #root::Outbox<#output>) -> Self::Computed { #body }
        });
    }
    if atomic.function("transition").is_none() {
        items.push(parse_quote! {
            fn transition(&mut self, _: #root::Span, _: #root::Bag<#input>, _: Self::Computed, _: &mut #root::Context<Self>) {}
        });
    }
}

fn model(atomic: &Atomic) -> TokenStream {
    let (root, private, arguments) = (root(), private(), &atomic.arguments);
    let ports = arguments.adopted.as_ref().map_or_else(|| quote!(Self), ToTokens::to_token_stream);
    let (name, doc) = (atomic.name.unraw().to_string(), doc(&atomic.item.attrs));
    let kind = format_ident!("{}", atomic.formalism.name());
    let (mealy, requests) = (atomic.formalism == Formalism::Mealy, arguments.requests);
    let run = match atomic.formalism {
        Formalism::Atomic => quote!(AtomicRun<Self, #private::Parallel>),
        Formalism::Classic => quote!(AtomicRun<Self, #private::OneByOne>),
        Formalism::Mealy => quote!(MealyRun<Self>),
        Formalism::Hybrid => quote!(AtomicRun<Self, #private::Continuous<Self>>),
    };
    let continuous = atomic.formalism == Formalism::Hybrid;
    let mut table = quote!(#private::rows::leaf::<Self::Interface>(#name, #doc, #root::table::ModelKind::#kind));
    if let Some(states) = &arguments.states {
        table = quote!(#private::rows::with_states(#table, #states));
    }
    let (aliases, run) = comparable_outputs(atomic, quote!(#private::#run));
    let flow = match &arguments.feedthrough {
        Some(feedthrough) => {
            let from = feedthrough.pairs.iter().map(|(from, _)| port_id(&from.to_string()));
            let to = feedthrough.pairs.iter().map(|(_, to)| port_id(&to.to_string()));
            quote!(mealy(::core::option::Option::Some(&[#((#from, #to)),*])))
        }
        None if mealy => quote!(mealy(::core::option::Option::None)),
        None => quote!(NONE),
    };
    // A free constant is evaluated by `cargo check`, but cannot name type parameters.
    let checks = adoption_checks(atomic);
    let (early, late) = if atomic.item.generics.params.is_empty() {
        (checks, Vec::new())
    } else {
        (Vec::new(), checks)
    };
    let (model, component) =
        (header(atomic, quote!(#root::Model)), header(atomic, quote!(#private::Component)));
    let impls = quote! {
    #(const _: () = #early;)*
           #model { type Ports = #ports; }
           #component {
               type Interface = #ports;
               type Index = ();
               type Run = #run;
               const TABLE: &'static #root::table::ModelInfo = &#table;
               const NEEDS: #private::Needs = {
                   #(#late;)*
                   let mut __needs = #private::Needs::NONE;
                   (__needs.mealy, __needs.requests, __needs.continuous) = (#mealy, #requests, #continuous);
                   __needs
               };
               const FLOW: &'static #private::Flow = &#private::Flow::#flow;
           }
       };
    if aliases.is_empty() {
        return impls;
    }
    quote!(#[allow(non_camel_case_types, clippy::pedantic)] const _: () = { #aliases #impls };)
}

/// `run`, once a Mealy model's outputs are known to be `Clone` and `PartialEq`, and the aliases that
/// hold those checks.
fn comparable_outputs(atomic: &Atomic, mut run: TokenStream) -> (TokenStream, TokenStream) {
    let mut aliases = TokenStream::new();
    if atomic.formalism != Formalism::Mealy || !atomic.item.generics.params.is_empty() {
        return (aliases, run);
    }
    let (private, model) = (private(), &atomic.name);
    let outputs = atomic.arguments.outputs.iter().filter(|port| !mentions(&port.ty, "Self"));
    for Port { name, ty, .. } in outputs {
        let complaint = format!(
            "output `{name}` of the Mealy model `{model}` carries `{}`, which must be `Clone` and `PartialEq` for a step to settle; derive both",
            tidy(ty)
        );
        let facts = quote!(#private::check::Facts::<#ty>);
        let check = quote_spanned!(name.span()=> ::core::panic!("{}", #complaint));
        let alias = format_ident!("{model}_output_{name}");
        aliases.extend(quote!(type #alias<__Run> = #private::check::Checked<__Run, {
            #[allow(unused_imports)]
            use #private::check::Otherwise as _;
            match (#facts::IS_CLONE, #facts::IS_PARTIAL_EQ) { (true, true) => true, _ => #check }
        }>;));
        run = quote!(#alias<#run>);
    }
    (aliases, run)
}

/// The checks that need an adopted interface's ports, which the macro cannot see.
fn adoption_checks(atomic: &Atomic) -> Vec<TokenStream> {
    let (root, model, arguments) = (root(), &atomic.name, &atomic.arguments);
    let Some(adopted) = &arguments.adopted else { return Vec::new() };
    let ports = |side| quote!(<<#adopted as #root::message::Ports>::#side as #root::message::Message>::PORTS);
    let (inputs, outputs, interface) = (ports(quote!(In)), ports(quote!(Out)), tidy(adopted));
    let require = |span: Span, holds: TokenStream, mistake: String| {
        let panic = quote_spanned!(span=> ::core::panic!("{}", #mistake));
        quote!(match #holds { true => {} false => #panic })
    };
    let mealy = atomic.formalism == Formalism::Mealy;
    let mut checks = Vec::new();
    if !mealy && !atomic.has("external") {
        let mistake = format!(
            "`{model}` has the input ports of `{interface}`, but no `fn external` to receive on them"
        );
        checks.push(require(adopted.span(), quote!(#inputs.is_empty()), mistake));
    }
    let sends = atomic.has("output") || atomic.has("crossing_output") || arguments.requests;
    if (mealy || atomic.has("time_advance")) && !sends {
        let mistake = format!(
            "`{model}` has the output ports of `{interface}`, but no `fn output` to send on them"
        );
        checks.push(require(adopted.span(), quote!(#outputs.is_empty()), mistake));
    }
    for (from, to) in arguments.feedthrough.iter().flat_map(|feedthrough| &feedthrough.pairs) {
        for (port, ports, side) in [(from, &inputs, "input"), (to, &outputs, "output")] {
            let bytes = Literal::byte_string(port.to_string().as_bytes());
            let exists = quote!({
                let mut __rest = #ports;
                loop {
                    let [__port, __others @ ..] = __rest else { break false };
                    if let #bytes = __port.name.as_bytes() { break true }
                    __rest = __others;
                }
            });
            checks.push(require(
                port.span(),
                exists,
                format!("`{interface}` has no {side} port `{port}`"),
            ));
        }
    }
    checks
}

fn leaf(atomic: &Atomic) -> TokenStream {
    let (private, arguments) = (private(), &atomic.arguments);
    let flags = [(arguments.random, quote!(Random)), (arguments.requests, quote!(Requests))];
    let answers = flags.iter().map(|(set, name)| {
        let answer = if *set { quote!(Yes) } else { quote!(No) };
        quote!(type #name = #private::#answer;)
    });
    let markers = flags
        .iter()
        .filter(|(set, _)| *set)
        .map(|(_, name)| header(atomic, quote!(#private::#name)));
    let phase = arguments.states.is_some().then(|| {
        quote! {
            fn phase_place(&self) -> ::core::option::Option<usize> {
                ::core::option::Option::Some(self.phase as usize)
            }
        }
    });
    let fields = &arguments.exposed;
    let names = fields.iter().map(|field| tidy(field).replace("r#", ""));
    let expose = (!fields.is_empty()).then(|| {
        quote! {
            fn expose(&mut self, __each: &mut dyn ::core::ops::FnMut(&'static str, &mut dyn ::core::any::Any)) {
                #(__each(#names, &mut self.#fields);)*
            }
        }
    });
    let leaf = header(atomic, quote!(#private::Leaf));
    quote! {
        #leaf { #(#answers)* #expose #phase }
        #(#markers {})*
    }
}
