//! The input of `#[derive(Model)]`.

use proc_macro2::TokenStream;
use syn::{Attribute, Data, DeriveInput, Generics, Ident, Member, Type};

use crate::errors::Errors;

pub struct Choice {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub generics: Generics,
    /// Never empty.
    pub alternatives: Vec<Alternative>,
    /// Whether every variant is among `alternatives`.
    pub complete: bool,
}

pub struct Alternative {
    pub variant: Ident,
    pub field: Member,
    pub ty: Type,
}

pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Option<Choice> {
    let DeriveInput { attrs, ident: name, generics, data, .. } = errors.ok(syn::parse2(tokens))?;
    let Data::Enum(data) = data else {
        errors.add(&name, "`#[derive(Model)]` is for an enum of models; for a struct use `#[atomic]` or `coupled!`");
        return None;
    };
    if data.variants.is_empty() {
        errors.add(
            &name,
            format!("`{name}` has no models to choose from; add a variant that holds one"),
        );
    }
    let mut alternatives = Vec::new();
    for variant in &data.variants {
        let mut fields = variant.fields.members().zip(&variant.fields);
        let variant = variant.ident.clone();
        match (fields.next(), fields.next()) {
            (Some((field, held)), None) => {
                alternatives.push(Alternative { variant, field, ty: held.ty.clone() })
            }
            _ => errors.add(
                &variant,
                format!("variant `{variant}` must hold exactly one model: `{variant}(Model)`"),
            ),
        }
    }
    let complete = errors.is_empty();
    (!alternatives.is_empty()).then_some(Choice { attrs, name, generics, alternatives, complete })
}
