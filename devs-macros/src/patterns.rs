//! What can be told of a pattern without types.

use syn::{Expr, Ident, Pat};

use crate::names::plain;
use crate::tokens::alike;

/// A capital marks a constant or a variant.
fn is_variable(name: &Ident) -> bool {
    !plain(name).starts_with(char::is_uppercase)
}

/// The names that a pattern binds.
pub fn bound(pattern: Option<&Pat>) -> Vec<Ident> {
    fn collect(pattern: &Pat, names: &mut Vec<Ident>) {
        let inner: Vec<&Pat> = match pattern {
            Pat::Ident(binding) => {
                names.extend(is_variable(&binding.ident).then(|| binding.ident.clone()));
                binding.subpat.iter().map(|(_, inner)| &**inner).collect()
            }
            Pat::Or(or) => vec![&or.cases[0]],
            Pat::Paren(inner) => vec![&inner.pat],
            Pat::Reference(inner) => vec![&inner.pat],
            Pat::Slice(slice) => slice.elems.iter().collect(),
            Pat::Tuple(tuple) => tuple.elems.iter().collect(),
            Pat::TupleStruct(tuple) => tuple.elems.iter().collect(),
            Pat::Struct(record) => record.fields.iter().map(|field| &*field.pat).collect(),
            _ => Vec::new(),
        };
        inner.into_iter().for_each(|inner| collect(inner, names));
    }
    let mut names = Vec::new();
    pattern.inspect(|pattern| collect(pattern, &mut names));
    names
}

/// The names that the `let`s of a guard bind.
pub fn bound_in_guard(guard: &Expr) -> Vec<Ident> {
    match guard {
        Expr::Let(test) => bound(Some(&test.pat)),
        Expr::Binary(both) => [bound_in_guard(&both.left), bound_in_guard(&both.right)].concat(),
        Expr::Group(group) => bound_in_guard(&group.expr),
        _ => Vec::new(),
    }
}

/// Whether no value can match both patterns, because they name different variants of one enum.
pub fn are_disjoint(first: Option<&Pat>, second: Option<&Pat>) -> bool {
    fn variant(pattern: &Pat) -> Option<(Vec<&Ident>, &Ident)> {
        let path = match pattern {
            Pat::TupleStruct(tuple) => &tuple.path,
            Pat::Struct(record) => &record.path,
            _ => return None,
        };
        let mut owner: Vec<_> = path.segments.iter().map(|segment| &segment.ident).collect();
        let name = owner.pop()?;
        // A bare name could be an alias of the other.
        (!owner.is_empty() || name == "Ok" || name == "Err").then_some((owner, name))
    }
    let both = first.and_then(variant).zip(second.and_then(variant));
    both.is_some_and(|(first, second)| first.0 == second.0 && first.1 != second.1)
}

/// Whether `wide` matches all that `narrow` does, which without a pattern is everything.
pub fn includes(wide: &Pat, narrow: Option<&Pat>) -> bool {
    match (wide, narrow) {
        _ if matches_all(wide) || alike(wide, &narrow) => true,
        (_, Some(Pat::Or(narrow))) => narrow.cases.iter().all(|case| includes(wide, Some(case))),
        (Pat::Or(wide), _) => wide.cases.iter().any(|case| includes(case, narrow)),
        _ => false,
    }
}

pub fn matches_all(pattern: &Pat) -> bool {
    match pattern {
        Pat::Wild(_) | Pat::Rest(_) => true,
        Pat::Ident(binding) => match &binding.subpat {
            Some((_, inner)) => matches_all(inner),
            None => is_variable(&binding.ident),
        },
        Pat::Paren(inner) => matches_all(&inner.pat),
        Pat::Reference(inner) => matches_all(&inner.pat),
        Pat::Tuple(tuple) => tuple.elems.iter().all(matches_all),
        _ => false,
    }
}
