//! The input of `ports!`.

use proc_macro2::{Delimiter, Group, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Generics, Ident, Token, Visibility, braced};

use super::cfg;
use super::ports::{Port, parse_ports};
use crate::errors::{Errors, nearest, suggest};

pub struct Interface {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

pub fn parse(
    tokens: TokenStream,
    cfgs: &mut Vec<TokenStream>,
    errors: &mut Errors,
) -> Vec<Interface> {
    let mut interfaces = Vec::new();
    let all = |input: ParseStream| {
        while !input.is_empty() {
            let mut interface = parse_one(input, cfgs, errors)?;
            if cfg::keep(&mut interface.attrs, cfgs) {
                interfaces.push(interface);
            }
        }
        Ok(())
    };
    let result = all.parse2(tokens);
    errors.ok(result);
    interfaces
}

fn parse_one(
    input: ParseStream,
    cfgs: &mut Vec<TokenStream>,
    errors: &mut Errors,
) -> syn::Result<Interface> {
    const SECTIONS: [&str; 2] = ["input", "output"];
    let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
    input.parse::<Token![struct]>()?;
    let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
    generics.where_clause = input.parse()?;
    let mut interface =
        Interface { attrs, vis, name, generics, inputs: Vec::new(), outputs: Vec::new() };
    let body;
    braced!(body in input);
    while !body.is_empty() {
        let (section, list): (Ident, Group) = (body.parse()?, body.parse()?);
        let word = section.to_string();
        if !SECTIONS.contains(&word.as_str()) {
            errors
                .add(&section, format!("unknown section `{word}`; {}", suggest(&word, &SECTIONS)));
        } else if list.delimiter() != Delimiter::Brace {
            errors.add(
                &section,
                format!("expected the entries of `{word}` in braces: `{word} {{ … }}`"),
            );
        }
        match nearest(&word, SECTIONS) {
            Some("input") => interface.inputs.extend(parse_ports(list.stream(), cfgs, errors)),
            Some(_) => interface.outputs.extend(parse_ports(list.stream(), cfgs, errors)),
            None => {}
        }
    }
    Ok(interface)
}
