//! Takes each macro's input through its three stages.
//!
//! `syntax` reads the tokens, `check` reports mistakes and repairs the model, and `expand` writes
//! the code. All three run after a mistake too, so that the model's types still exist and one
//! mistake gives one error.

use proc_macro2::TokenStream;
use quote::quote;

use crate::errors::Errors;
use crate::paths::root;
use crate::syntax::{cfg, hygiene};
use crate::{check, expand, syntax};

/// If there is an undecided `#[cfg]`, the calls of the macro `name` that decide it. They report
/// the mistakes.
fn again(
    name: &str,
    cfgs: &[TokenStream],
    tokens: &TokenStream,
    errors: &mut Errors,
) -> Option<TokenStream> {
    let (predicate, root, name) = (cfgs.first()?, root(), quote::format_ident!("{name}"));
    errors.clear();
    Some(cfg::decide(predicate, tokens, &|tokens| quote!(#root::#name! { #tokens })))
}

pub fn atomic(
    arguments: TokenStream,
    item: TokenStream,
    errors: &mut Errors,
) -> Option<TokenStream> {
    let mut atomic = syntax::atomic::parse(arguments.clone(), item.clone(), errors)?;
    if let Some(predicate) = atomic.cfgs.first() {
        let root = root();
        errors.clear();
        return Some(cfg::decide(
            predicate,
            &arguments,
            &|arguments| quote!(#[#root::atomic(#arguments)] #item),
        ));
    }
    check::atomic::check(&mut atomic, errors);
    Some(expand::atomic::expand(&atomic))
}

pub fn ports(tokens: TokenStream, errors: &mut Errors) -> Option<TokenStream> {
    let mut cfgs = Vec::new();
    let mut interfaces = syntax::interface::parse(tokens.clone(), &mut cfgs, errors);
    again("ports", &cfgs, &tokens, errors).or_else(|| {
        for interface in &mut interfaces {
            check::ports::check_ports(&mut interface.inputs, errors);
            check::ports::check_ports(&mut interface.outputs, errors);
        }
        Some(interfaces.iter().map(expand::interface::expand).collect())
    })
}

/// `structure_states!` if `structure`, or else `coupled!`.
pub fn network(tokens: TokenStream, structure: bool, errors: &mut Errors) -> Option<TokenStream> {
    let mut network = syntax::network::parse(hygiene::protect(&tokens), structure, errors)?;
    let name = if structure { "structure_states" } else { "coupled" };
    again(name, &network.cfgs, &tokens, errors).or_else(|| {
        check::network::check(&mut network, errors);
        let code = expand::network::expand(&network);
        let orphans = errors.echo().map(|mistake| expand::network::orphans(&network, &mistake));
        Some(quote!(#code #orphans))
    })
}

pub fn machine(tokens: TokenStream, errors: &mut Errors) -> Option<TokenStream> {
    let mut machine = syntax::network::machine::parse(hygiene::protect(&tokens), errors)?;
    again("state_machine", &machine.shell.cfgs, &tokens, errors).or_else(|| {
        check::machine::check(&mut machine, errors);
        let item = expand::machine::expand(&machine);
        let model = expand::machine::lower(&machine, errors).as_ref().map(expand::atomic::expand);
        Some(quote!(#item #model))
    })
}

pub fn choice(item: TokenStream, errors: &mut Errors) -> Option<TokenStream> {
    syntax::choice::parse(item, errors).as_ref().map(expand::choice::expand)
}
