//! Identifiers, raw or not.

use std::collections::HashSet;

use heck::ToUpperCamelCase;
use proc_macro2::Ident;

/// A name without its `r#`.
pub fn plain(name: &Ident) -> String {
    let text = name.to_string();
    if let Some(rest) = text.strip_prefix("r#") { rest.to_owned() } else { text }
}

/// Whether two identifiers are one name.
pub fn same(a: &Ident, b: &Ident) -> bool {
    plain(a) == plain(b)
}

/// What a port or a component is called in an enum. It need not be an identifier.
pub fn variant_name(name: &Ident) -> String {
    plain(name).to_upper_camel_case()
}

/// Each of `names` once, in their order.
pub fn distinct(names: &mut dyn Iterator<Item = &Ident>) -> Vec<String> {
    let mut seen = HashSet::new();
    names.map(plain).filter(|name| seen.insert(name.clone())).collect()
}
