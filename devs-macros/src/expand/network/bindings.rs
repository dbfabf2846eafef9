//! What an expression does with the bindings of a pattern, as far as its tokens tell.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Expr, Pat};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    None,
    Borrows,
    MayConsume,
    Consumes,
}

/// The names that a pattern binds. Upper-case ones are taken for constants and variants.
pub fn bound(pattern: Option<&Pat>) -> Vec<Ident> {
    fn collect<'a>(patterns: impl IntoIterator<Item = &'a Pat>, names: &mut Vec<Ident>) {
        for pattern in patterns {
            match pattern {
                Pat::Ident(binding) => {
                    if !binding.ident.unraw().to_string().starts_with(char::is_uppercase) {
                        names.push(binding.ident.clone());
                    }
                    binding.subpat.iter().for_each(|(_, inner)| collect([&**inner], names));
                }
                Pat::Or(or) => collect(or.cases.first(), names),
                Pat::Paren(inner) => collect([&*inner.pat], names),
                Pat::Reference(inner) => collect([&*inner.pat], names),
                Pat::Slice(slice) => collect(&slice.elems, names),
                Pat::Tuple(tuple) => collect(&tuple.elems, names),
                Pat::TupleStruct(tuple) => collect(&tuple.elems, names),
                Pat::Struct(record) => {
                    record.fields.iter().for_each(|field| collect([&*field.pat], names))
                }
                _ => {}
            }
        }
    }
    let mut names = Vec::new();
    collect(pattern, &mut names);
    names
}

/// The strongest use that `expr` makes of the variable `name`, and a token that names it.
pub fn usage(expr: &Expr, name: &Ident) -> (Use, Option<Ident>) {
    let mut found = None;
    (scan(expr.to_token_stream(), &name.unraw().to_string(), None, &mut found), found)
}

pub fn strongest(expr: &Expr, names: &[Ident]) -> Use {
    names.iter().map(|name| usage(expr, name).0).max().unwrap_or(Use::None)
}

fn is_punct(tree: Option<&TokenTree>, any_of: &str) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if any_of.contains(punct.as_char()))
}

/// `most` is the strongest use that the enclosing macro can make, if there is one.
fn scan(tokens: TokenStream, name: &str, most: Option<Use>, found: &mut Option<Ident>) -> Use {
    let trees: Vec<_> = tokens.into_iter().collect();
    let back = |at: usize, steps: usize| at.checked_sub(steps).map(|at| &trees[at]);
    let mut strongest = Use::None;
    for (at, tree) in trees.iter().enumerate() {
        let (before, after) = (back(at, 1), trees.get(at + 1));
        let usage = match tree {
            TokenTree::Group(group) => {
                let most = match (back(at, 2), is_punct(before, "!")) {
                    (Some(TokenTree::Ident(name)), true) if name == "format" => Some(Use::Borrows),
                    (Some(TokenTree::Ident(name)), true) if name != "vec" => Some(Use::MayConsume),
                    _ if group.delimiter() == Delimiter::None => most,
                    _ => most.map(|_| Use::MayConsume),
                };
                scan(group.stream(), name, most, found)
            }
            TokenTree::Literal(text)
                if ["}", ":"]
                    .iter()
                    .any(|end| text.to_string().contains(&format!("{{{name}{end}"))) =>
            {
                found.get_or_insert_with(|| Ident::new_raw(name, text.span()));
                Use::Borrows
            }
            TokenTree::Ident(ident) if ident.unraw() == name => {
                let is_member = is_punct(before, ".") && !is_punct(back(at, 2), ".");
                if is_member || is_punct(after, ":") {
                    continue;
                }
                *found = Some(ident.clone());
                let member = trees
                    .get(at + 2)
                    .filter(|_| is_punct(after, "."))
                    .map(ToString::to_string)
                    .unwrap_or_default();
                let alone = (before.is_none() || is_punct(before, ",:"))
                    && (after.is_none() || is_punct(after, ","));
                match member.as_str() {
                    _ if member.starts_with("into") => Use::Consumes,
                    "clone" | "len" | "is_empty" | "iter" | "to_string" | "to_owned" | "to_vec" => {
                        Use::Borrows
                    }
                    "" if is_punct(before, "&") && !is_punct(back(at, 2), "&") => Use::Borrows,
                    _ => most.unwrap_or(if alone { Use::Consumes } else { Use::MayConsume }),
                }
            }
            _ => Use::None,
        };
        strongest = strongest.max(usage);
    }
    strongest
}

/// Whether `expr` only names a variable or a part of one.
pub fn is_place(expr: &Expr) -> bool {
    match expr {
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) => true,
        Expr::Group(group) => is_place(&group.expr),
        _ => false,
    }
}

/// Whether `expr` is a field of a variable, as `job.id` is.
pub fn is_field(expr: &Expr) -> bool {
    matches!(expr, Expr::Field(field) if matches!(*field.base, Expr::Path(_)) || is_field(&field.base))
}
