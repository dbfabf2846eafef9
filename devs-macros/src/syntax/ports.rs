//! Lists of ports: `job: Job, done: Job`.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Type};

use super::cfg;
use crate::errors::Errors;
use crate::names::variant_name;

#[derive(Clone)]
pub struct Port {
    pub attrs: Vec<Attribute>,
    /// Without `r#`, so it may be a keyword.
    pub name: Ident,
    pub ty: Type,
    /// The structure states in which it exists; empty if it exists in all.
    pub states: Vec<usize>,
    /// Its type as later states write it, if that differs, and what to say if it is another type.
    pub respellings: Vec<(Type, String)>,
}

impl Port {
    /// The name of its variant in the port enum. It is an identifier once the port is checked.
    pub fn variant(&self) -> String {
        variant_name(&self.name)
    }
}

/// Reads what stands between the brackets of `input` or `output`.
pub fn parse_ports(
    tokens: TokenStream,
    cfgs: &mut Vec<TokenStream>,
    errors: &mut Errors,
) -> Vec<Port> {
    let mut ports = Vec::new();
    each_item(tokens, errors, |input, errors| {
        let mut attrs = input.call(Attribute::parse_outer)?;
        let name = Ident::parse_any(input)
            .map_err(|error| syn::Error::new(error.span(), "expected a port: `name: Type`"))?
            .unraw();
        let ty = if input.parse::<Option<Token![:]>>()?.is_some() {
            input.parse().unwrap_or_else(|error| {
                skip_item(input);
                errors.type_stand_in(error)
            })
        } else {
            let fix = format!("`{name}: Type`, or `{name}: ()` for a bare signal");
            let error = syn::Error::new(name.span(), format!("port `{name}` needs a type: {fix}"));
            skip_item(input);
            errors.type_stand_in(error)
        };
        if cfg::keep(&mut attrs, cfgs) {
            ports.push(Port { attrs, name, ty, states: Vec::new(), respellings: Vec::new() });
        }
        Ok(())
    });
    ports
}

/// Calls `item` for each item of a list with commas, and goes on to the next after a mistake.
pub fn each_item(
    tokens: TokenStream,
    errors: &mut Errors,
    mut item: impl FnMut(ParseStream, &mut Errors) -> syn::Result<()>,
) {
    let list = |input: ParseStream| {
        while !input.is_empty() {
            if let Err(error) = item(input, errors) {
                errors.push(error);
                skip_item(input);
            }
            if !input.is_empty() && errors.ok(input.parse::<Token![,]>()).is_none() {
                input.parse::<Option<Token![;]>>()?;
            }
        }
        Ok(())
    };
    let result = list.parse2(tokens);
    errors.ok(result);
}

fn skip_item(input: ParseStream) {
    while !input.peek(Token![,]) && input.parse::<TokenTree>().is_ok() {}
}
