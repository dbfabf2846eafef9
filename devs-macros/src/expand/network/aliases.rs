//! Type aliases that hold a `const` check.
//!
//! If the check fails, its message is the only error: the compiler says nothing of code that uses
//! the alias. A free `const` cannot name generic parameters, so only what has none gets an alias.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Writer;

/// A check is made in at most this many places that differ only in the names of their components.
/// One verdict holds for them all, so further places would add only compile time and echoes.
pub const MOST_ALIKE: usize = 8;

/// What a check is about.
#[derive(Clone)]
pub struct Subject {
    /// Tells it from every other.
    pub key: String,
    /// All that the verdict and the checked type depend on.
    pub kind: String,
}

impl Subject {
    /// A narrower subject, or another check of the same.
    pub fn with(&self, detail: &str) -> Self {
        Self { key: format!("{} {detail}", self.key), kind: format!("{} {detail}", self.kind) }
    }

    pub fn and(&self, other: &Self) -> Self {
        let (key, kind) = (&self.key, &self.kind);
        Self { key: format!("{key} -> {}", other.key), kind: format!("{kind} -> {}", other.kind) }
    }
}

#[derive(Default)]
pub struct Aliases {
    pub items: Vec<TokenStream>,
    by_key: HashMap<String, Ident>,
    by_kind: HashMap<String, Vec<Ident>>,
    names: HashSet<String>,
}

impl Aliases {
    fn find(&self, subject: &Subject) -> Option<&Ident> {
        self.by_key
            .get(&subject.key)
            .or_else(|| self.by_kind.get(&subject.kind)?.get(MOST_ALIKE - 1))
    }

    fn define(&mut self, subject: &Subject, mut name: String, definition: &TokenStream) -> Ident {
        while !self.names.insert(name.clone()) {
            name.push('_');
        }
        let name = Ident::new(&name, Span::call_site());
        self.items.push(quote!(type #name = #definition;));
        self.by_key.insert(subject.key.clone(), name.clone());
        self.by_kind.entry(subject.kind.clone()).or_default().push(name.clone());
        name
    }
}

impl Writer<'_> {
    /// The alias for `subject`. Errors show its name, so that is in the user's words.
    pub(super) fn alias(
        &self,
        subject: &Subject,
        name: &str,
        definition: impl FnOnce() -> TokenStream,
    ) -> Ident {
        if let Some(known) = self.aliases.borrow().find(subject) {
            return known.clone();
        }
        let definition = definition();
        self.aliases.borrow_mut().define(subject, name.replace('.', "_"), &definition)
    }
}
