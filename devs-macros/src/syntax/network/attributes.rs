//! The attributes that the macros read themselves.

use quote::ToTokens;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Result, Token, parse_quote};

use super::reader::Reader;
use crate::syntax::cfg;

impl Reader<'_> {
    /// Reads an entry's attributes but for `#[cfg]`, and says whether the entry exists.
    pub(super) fn attributes(&mut self, input: ParseStream) -> Result<(Vec<Attribute>, bool)> {
        let mut attrs = Attribute::parse_outer(input)?;
        let stays = cfg::keep(&mut attrs, &mut self.network.cfgs);
        Ok((attrs, stays))
    }

    /// The same for `what`, which takes no other attribute.
    pub(super) fn condition(&mut self, input: ParseStream, what: &str) -> Result<bool> {
        let (attrs, stays) = self.attributes(input)?;
        self.refuse(&attrs, &format!("{what} takes only `#[cfg(…)]`"));
        Ok(stays)
    }

    /// Removes `#[flag]`, and says whether it was there.
    pub(super) fn take_flag(&mut self, attrs: &mut Vec<Attribute>, flag: &str) -> bool {
        let mut found = false;
        for attr in attrs.extract_if(.., |attr| attr.path().is_ident(flag)) {
            found = true;
            if !matches!(attr.meta, Meta::Path(_)) {
                self.errors.add(attr, format!("`#[{flag}]` takes no arguments"));
            }
        }
        found
    }

    /// Reports the attributes of an item that has no place in the generated code to carry them to.
    pub(super) fn refuse(&mut self, attrs: &[Attribute], message: &str) {
        for attr in attrs.iter().filter(|attr| !attr.path().is_ident("doc")) {
            self.errors.add(attr, message);
        }
    }
}

/// Removes `lint` from every `#[allow(…)]`, and says whether it was there.
pub(super) fn take_allow(attrs: &mut Vec<Attribute>, lint: &str) -> bool {
    let mut found = false;
    attrs.retain_mut(|attr| {
        let lints = attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
        let (true, Ok(lints)) = (attr.path().is_ident("allow"), lints) else { return true };
        let (ours, others): (Vec<_>, Vec<_>) =
            lints.into_iter().partition(|meta| meta.path().is_ident(lint));
        if ours.is_empty() {
            return true;
        }
        found = true;
        let path = attr.path().to_token_stream();
        attr.meta = parse_quote!(#path(#(#others),*));
        others.iter().any(|meta| !meta.path().is_ident("reason"))
    });
    found
}
