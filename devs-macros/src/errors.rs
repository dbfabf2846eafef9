//! Collects mistakes, so that they are reported together.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::paths::private;

/// The mistakes found so far.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    /// Reports a mistake at these tokens.
    pub fn add(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens.into_token_stream(), message.to_string()));
    }

    /// Reports a parser's error.
    pub fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    /// Reports a mistake, and gives a stand-in for the expression that it spoilt.
    ///
    /// The compiler shows the repeated error once, and says nothing of what depends on it.
    pub fn stand_in(&mut self, error: syn::Error) -> TokenStream {
        let tokens = error.to_compile_error();
        self.push(error);
        tokens
    }

    /// The same for a type. In a type's place the error alone would be read as `()`.
    pub fn type_stand_in(&mut self, error: syn::Error) -> syn::Type {
        let (private, error) = (private(), self.stand_in(error));
        syn::Type::Verbatim(quote!(#private::check::Checked<(), { #error }>))
    }

    /// A stand-in that repeats the first mistake, if there is one.
    pub fn echo(&self) -> Option<TokenStream> {
        self.0.first().map(syn::Error::to_compile_error)
    }

    /// The value, or `None` once the error is reported.
    pub fn ok<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_tokens(self) -> TokenStream {
        self.0.into_iter().map(syn::Error::into_compile_error).collect()
    }
}

/// The candidate of which `name` is most likely a misspelling.
pub fn nearest<'a>(name: &str, among: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let limit = (name.chars().count() / 3).max(1);
    among
        .into_iter()
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The end of a message about an unknown name: the likely one, or else all that there are.
pub fn suggest(name: &str, among: &[&str]) -> String {
    match nearest(name, among.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if among.is_empty() => "there are none".to_owned(),
        None => format!("expected one of `{}`", among.join("`, `")),
    }
}
