//! The macros of `devs-core`, which re-exports and documents them.

mod check;
mod errors;
mod expand;
#[cfg(test)]
mod mutations;
mod names;
mod paths;
mod patterns;
mod stages;
mod syntax;
mod tidy;
mod tokens;

use proc_macro::TokenStream;
use quote::quote;

use errors::Errors;

/// Makes an atomic model of an `impl` of a formalism's trait.
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // What is no model stays as it was written.
    with_errors(|errors| {
        stages::atomic(arguments.into(), item.clone().into(), errors).or(Some(item.into()))
    })
}

/// Names an interface: a set of input and output ports that models can adopt.
#[proc_macro]
pub fn ports(tokens: TokenStream) -> TokenStream {
    with_errors(|errors| stages::ports(tokens.into(), errors))
}

/// Declares a network of components and couplings.
#[proc_macro]
pub fn coupled(tokens: TokenStream) -> TokenStream {
    with_errors(|errors| stages::network(tokens.into(), false, errors))
}

/// Declares a network with a closed set of structure variants.
#[proc_macro]
pub fn structure_states(tokens: TokenStream) -> TokenStream {
    with_errors(|errors| stages::network(tokens.into(), true, errors))
}

/// Declares an atomic model as a table of phases and rules.
#[proc_macro]
pub fn state_machine(tokens: TokenStream) -> TokenStream {
    with_errors(|errors| stages::machine(tokens.into(), errors))
}

/// Makes a model of an enum that chooses among models with the same ports.
#[proc_macro_derive(Model)]
pub fn derive_model(item: TokenStream) -> TokenStream {
    with_errors(|errors| stages::choice(item.into(), errors))
}

fn with_errors(run: impl FnOnce(&mut Errors) -> Option<proc_macro2::TokenStream>) -> TokenStream {
    let mut errors = Errors::default();
    let (code, errors) = (run(&mut errors), errors.into_tokens());
    quote!(#errors #code).into()
}
