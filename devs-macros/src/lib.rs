//! The macros of `devs-core`, which re-exports and documents them.
//!
//! Each macro has three stages: `syntax` reads the tokens, `check` reports mistakes and repairs
//! the model, and `expand` writes the code. All three run after a mistake too, so that the model's
//! types still exist and one mistake gives one error.

mod check;
mod errors;
mod expand;
#[cfg(test)]
mod mutations;
mod syntax;

use proc_macro::TokenStream;
use quote::quote;

use errors::Errors;
use expand::names::root;
use syntax::{cfg, hygiene};

/// Makes an atomic model of an `impl` of a formalism's trait.
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (arguments, item) =
        (proc_macro2::TokenStream::from(arguments), proc_macro2::TokenStream::from(item));
    let mut errors = Errors::default();
    let Some(mut atomic) = syntax::atomic::parse(arguments.clone(), item.clone(), &mut errors)
    else {
        return finish(errors, item);
    };
    if let Some(predicate) = atomic.cfgs.first() {
        let root = root();
        return cfg::decide(
            predicate,
            &arguments,
            |arguments| quote!(#[#root::atomic(#arguments)] #item),
        )
        .into();
    }
    check::atomic::check(&mut atomic, &mut errors);
    finish(errors, expand::atomic::expand(&atomic))
}

/// Names an interface: a set of input and output ports that models can adopt.
#[proc_macro]
pub fn ports(tokens: TokenStream) -> TokenStream {
    let tokens = proc_macro2::TokenStream::from(tokens);
    let (mut errors, mut cfgs) = (Errors::default(), Vec::new());
    let mut interfaces = syntax::interface::parse(tokens.clone(), &mut cfgs, &mut errors);
    if let Some(predicate) = cfgs.first() {
        let root = root();
        return cfg::decide(predicate, &tokens, |tokens| quote!(#root::ports! { #tokens })).into();
    }
    for interface in &mut interfaces {
        check::ports::check_ports(&mut interface.inputs, &mut errors);
        check::ports::check_ports(&mut interface.outputs, &mut errors);
    }
    finish(errors, interfaces.iter().map(expand::interface::expand).collect())
}

/// Declares a network of components and couplings.
#[proc_macro]
pub fn coupled(tokens: TokenStream) -> TokenStream {
    network(tokens.into(), false)
}

/// Declares a network with a closed set of structure variants.
#[proc_macro]
pub fn structure_states(tokens: TokenStream) -> TokenStream {
    network(tokens.into(), true)
}

/// Declares an atomic model as a table of phases and rules.
#[proc_macro]
pub fn state_machine(tokens: TokenStream) -> TokenStream {
    let (tokens, mut errors) = (proc_macro2::TokenStream::from(tokens), Errors::default());
    let Some(mut machine) = syntax::network::machine::parse(hygiene::protect(&tokens), &mut errors)
    else {
        return errors.into_tokens().into();
    };
    if let Some(predicate) = machine.shell.cfgs.first() {
        let root = root();
        return cfg::decide(predicate, &tokens, |tokens| quote!(#root::state_machine! { #tokens }))
            .into();
    }
    check::machine::check(&mut machine, &mut errors);
    let item = expand::machine::expand(&machine);
    let model = expand::machine::lower(&machine, &mut errors).as_ref().map(expand::atomic::expand);
    finish(errors, quote!(#item #model))
}

/// Makes a model of an enum that chooses among models with the same ports.
#[proc_macro_derive(Model)]
pub fn derive_model(item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let choice = syntax::choice::parse(item.into(), &mut errors);
    finish(errors, choice.as_ref().map(expand::choice::expand).unwrap_or_default())
}

fn network(tokens: proc_macro2::TokenStream, structure: bool) -> TokenStream {
    let mut errors = Errors::default();
    let Some(mut network) =
        syntax::network::parse(hygiene::protect(&tokens), structure, &mut errors)
    else {
        return errors.into_tokens().into();
    };
    if let Some(predicate) = network.cfgs.first() {
        let (root, name) =
            (root(), if structure { quote!(structure_states) } else { quote!(coupled) });
        return cfg::decide(predicate, &tokens, |tokens| quote!(#root::#name! { #tokens })).into();
    }
    check::network::check(&mut network, &mut errors);
    let code = expand::network::expand(&network);
    let orphans = errors.echo().map(|mistake| expand::network::orphans(&network, &mistake));
    finish(errors, quote!(#code #orphans))
}

fn finish(errors: Errors, code: proc_macro2::TokenStream) -> TokenStream {
    let errors = errors.into_tokens();
    quote!(#errors #code).into()
}
