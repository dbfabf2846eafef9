//! Lists of ports: `job: Job, done: Job`.

use heck::ToUpperCamelCase;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Type};

use super::cfg;
use crate::errors::Errors;

#[derive(Clone)]
pub struct Port {
    pub attrs: Vec<Attribute>,
    /// Without `r#`, so it may be a keyword.
    pub name: Ident,
    pub ty: Type,
    /// The structure states in which it exists; empty if it exists in all.
    pub states: Vec<usize>,
}

impl Port {
    /// The name of its variant in the port enum. It is an identifier once the port is checked.
    pub fn variant(&self) -> String {
        self.name.to_string().to_upper_camel_case()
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
            ports.push(Port { attrs, name, ty, states: Vec::new() });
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

/// Tokens as a person would write them: `Vec<(u8, &'a str)>`.
pub fn tidy(tokens: impl ToTokens) -> String {
    let mut words = Vec::new();
    split(tokens.into_token_stream(), &mut words);
    let mut text = String::new();
    let (mut previous, mut glued, mut angles) = ("", true, 0);
    for (place, word) in words.iter().map(String::as_str).enumerate() {
        let after_value = ends_value(previous);
        let opens = word == "<" && opens_arguments(previous, &words[place + 1..]);
        let closes = angles > 0 && word == ">";
        angles += i32::from(opens) - i32::from(closes);
        let tight = match word {
            "," | ";" | ":" | "." | "?" | ")" | "]" => true,
            "(" | "[" => {
                after_value || previous == ">" && text.ends_with('>') && !text.ends_with(" >")
            }
            "::" => after_value || previous == ">",
            "!" | ".." | "..=" => after_value,
            _ => closes || opens && after_value,
        };
        if !(glued || tight) {
            text.push(' ');
        }
        text.push_str(word);
        glued = opens
            || matches!(word, "(" | "[" | "." | "::" | "!" | "'" | "#" | ".." | "..=")
            || matches!(word, "&" | "*" | "-") && !after_value;
        previous = word;
    }
    text
}

fn split(tokens: TokenStream, words: &mut Vec<String>) {
    const OPERATORS: [&str; 19] = [
        "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "..", "..=", "+=", "-=", "*=", "/=",
        "%=", "|=", "&=", "<<",
    ];
    let mut joint = false;
    for tree in tokens {
        match &tree {
            TokenTree::Group(group) => {
                let brackets = match group.delimiter() {
                    Delimiter::Parenthesis => Some(("(", ")")),
                    Delimiter::Bracket => Some(("[", "]")),
                    Delimiter::Brace => Some(("{", "}")),
                    Delimiter::None => None,
                };
                words.extend(brackets.map(|(open, _)| open.to_owned()));
                split(group.stream(), words);
                words.extend(brackets.map(|(_, close)| close.to_owned()));
            }
            other => match words.last_mut() {
                Some(last) if joint && OPERATORS.contains(&format!("{last}{other}").as_str()) => {
                    last.push_str(&other.to_string());
                }
                _ => words.push(other.to_string()),
            },
        }
        joint = matches!(tree, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
    }
}

fn ends_value(word: &str) -> bool {
    !matches!(word, "if" | "in" | "as" | "mut" | "dyn" | "on" | "after" | "else" | "match")
        && word.ends_with(|last: char| last.is_alphanumeric() || "_)]?\"".contains(last))
}

/// Whether a `<` begins generic arguments and is no comparison.
fn opens_arguments(previous: &str, rest: &[String]) -> bool {
    let after_type = previous.starts_with(char::is_uppercase) || !ends_value(previous);
    after_type && rest.iter().any(|word| word == ">")
}

#[cfg(test)]
mod tests {
    #[test]
    fn tidy_restores_the_usual_spacing() {
        for text in [
            "Vec<Option<(u8, &'static str)>>",
            "[a::B<T>; 4]",
            "<T as Iterator>::Item",
            "gate.passed(job) -> workers[job.id % self.size].job if job.id < 3 && !job.late",
            "a[..].x -> b[0..n - 1].y(format!(\"{i}\"))",
        ] {
            assert_eq!(super::tidy(text.parse::<proc_macro2::TokenStream>().unwrap()), text);
        }
    }
}
