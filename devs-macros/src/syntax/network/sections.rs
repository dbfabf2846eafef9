//! The sections of a network.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{ParseBuffer, ParseStream};
use syn::{Attribute, Error, Ident, Result, Token, braced, bracketed, parenthesized, token};

use super::attributes::take_allow;
use super::reader::{Items, Reader, expected, name};
use super::shell::{braces, model};
use super::{Component, Network, Select, State};
use crate::errors::{Errors, nearest};
use crate::names::same;

const COUPLED: &[&str] =
    &["input", "output", "ports", "params", "components", "couplings", "select"];
const STRUCTURE: &[&str] = &["variable", "state", "transitions"];
const IN_STATE: &[&str] = &["input", "output", "couplings", "select"];

/// Reads the input of `coupled!`, or of `structure_states!` if `structure`.
pub fn parse(tokens: TokenStream, structure: bool, errors: &mut Errors) -> Option<Network> {
    let mut network = model(tokens, structure, errors, &mut |reader, input| reader.body(input))?;
    let variable: Vec<_> = network.components.extract_if(.., |it| it.variable).collect();
    network.components.extend(variable);
    let in_states: Vec<_> = network.couplings.extract_if(.., |it| it.state.is_some()).collect();
    network.couplings.extend(in_states);
    Some(network)
}

impl Reader<'_> {
    /// Reads what follows the struct's name.
    fn body(&mut self, input: ParseStream) -> Result<()> {
        let mut attrs = std::mem::take(&mut self.network.attrs);
        self.network.classic = self.take_flag(&mut attrs, "classic");
        self.network.allow_self_loop = take_allow(&mut attrs, "self_loop");
        self.network.allow_algebraic_loop = take_allow(&mut attrs, "algebraic_loop");
        self.network.attrs = attrs;
        self.generics(input)?;
        self.sections(&braces(input, "the model's sections")?, None);

        let network = &self.network;
        if self.structure && network.states.is_empty() && !network.broken && network.start.is_none()
        {
            let name = &network.name;
            let fix = "add `state Name(components) { … }`, or use `coupled!`";
            self.errors.add(name, format!("`{name}` has no state; {fix}"));
        }
        Ok(())
    }

    /// Reads the sections of the struct, or of one of its states.
    fn sections(&mut self, input: ParseStream, state: Option<usize>) {
        self.each_section(input, &mut |reader, input| reader.section(input, state));
    }

    fn section(&mut self, input: ParseStream, state: Option<usize>) -> Result<()> {
        let attrs = Attribute::parse_outer(input)?;
        let keyword = self.keyword(input, state)?;
        if keyword == "state" {
            return self.state(input, attrs);
        }
        self.refuse(&attrs, "a section takes no attributes; put this on its entries");
        if keyword == "ports" {
            return self.adopt(input, &keyword);
        } else if keyword == "select" {
            return self.select(input, &keyword, state);
        }
        let content = self.entries(input, &keyword)?;
        match keyword.to_string().as_str() {
            section @ ("input" | "output" | "params") => {
                self.shared_section(section, &content, state)?
            }
            "components" | "variable" => {
                let components = self.list(&content, Items::Fields, |reader, input| {
                    reader.component(input, keyword == "variable")
                });
                self.network.components.extend(components);
            }
            "couplings" => {
                let couplings = self.list(&content, Items::Statements, |reader, input| {
                    reader.coupling(input, state)
                });
                self.network.couplings.extend(couplings);
            }
            _ => {
                let transitions = self.list(&content, Items::Statements, Self::transition);
                self.network.transitions.extend(transitions);
            }
        }
        Ok(())
    }

    /// The entries of a section, even if they are in the wrong brackets or follow a `:` or `=`.
    fn entries<'a>(&mut self, input: &ParseBuffer<'a>, keyword: &Ident) -> Result<ParseBuffer<'a>> {
        let what = format!("the entries of `{keyword}`");
        if input.peek(token::Brace) {
            return braces(input, &what);
        }
        let error = expected(input, &format!("{what} in braces: `{keyword} {{ … }}`"));
        input.parse::<Option<Token![:]>>()?;
        input.parse::<Option<Token![=]>>()?;
        let content;
        if input.peek(token::Paren) {
            parenthesized!(content in input);
        } else if input.peek(token::Bracket) {
            bracketed!(content in input);
        } else if input.peek(token::Brace) {
            braced!(content in input);
        } else {
            return Err(error);
        }
        self.errors.push(error);
        Ok(content)
    }

    /// Reads the word that opens a section. A misspelt one is reported and read as what was meant.
    fn keyword(&mut self, input: ParseStream, state: Option<usize>) -> Result<Ident> {
        let legal = match (state, self.structure) {
            (Some(_), _) => IN_STATE.to_vec(),
            (None, true) => [COUPLED, STRUCTURE].concat(),
            (None, false) => COUPLED.to_vec(),
        };
        let listed = format!("`{}`", legal.join("`, `"));
        let keyword = Ident::parse_any(input)
            .map_err(|_| expected(input, &format!("a section: {listed}")))?;
        let word = keyword.to_string();
        if legal.contains(&word.as_str()) {
            return Ok(keyword);
        }
        let known = COUPLED.contains(&word.as_str()) || STRUCTURE.contains(&word.as_str());
        let message = if known && state.is_some() {
            format!("`{word}` belongs outside the states; a state has {listed}")
        } else if known {
            self.structure = true;
            self.errors.add(
                &keyword,
                format!("`{word}` needs `structure_states!` in place of `coupled!`"),
            );
            return Ok(keyword);
        } else if let Some(meant) = meant_section(&word, &legal).filter(|_| !input.peek(Token![:]))
        {
            self.errors.add(&keyword, format!("unknown section `{word}`; did you mean `{meant}`?"));
            return Ok(Ident::new(meant, keyword.span()));
        } else {
            format!("unknown section `{word}`; the sections are {listed}")
        };
        Err(Error::new(keyword.span(), message))
    }

    fn component(&mut self, input: ParseStream, variable: bool) -> Result<Option<Component>> {
        let (mut attrs, stays) = self.attributes(input)?;
        let park = self.take_flag(&mut attrs, "park");
        let executive = self.take_flag(&mut attrs, "executive");
        let (name, ty) = self.field(input, "component")?;
        let init = self.initialiser(input);
        Ok(stays.then_some(Component { attrs, name, ty, init, variable, park, executive }))
    }

    fn select(&mut self, input: ParseStream, keyword: &Ident, state: Option<usize>) -> Result<()> {
        let select = if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            let function = content.parse()?;
            content.parse::<Option<Token![,]>>()?;
            if !content.is_empty() {
                return Err(
                    content.error("`select(…)` takes one function; a list is `select { b, a }`")
                );
            }
            Select::Function(function)
        } else {
            Select::List(self.components(&braces(input, "the components in their order")?))
        };
        if !self.network.classic {
            let fix = format!("put `#[classic]` on `{}`, or remove `select`", self.network.name);
            let why = "without it all imminent components fire together";
            self.errors.add(keyword, format!("`select` needs `#[classic]`: {why}; {fix}"));
            return Ok(());
        }
        let slot = match state {
            Some(state) => &mut self.network.states[state].select,
            None => &mut self.network.select,
        };
        if slot.is_some() {
            return Err(Error::new(keyword.span(), "`select` is given twice"));
        }
        *slot = Some(select);
        Ok(())
    }

    fn components(&mut self, input: ParseStream) -> Vec<Ident> {
        self.list(input, Items::Names, |reader, input| {
            let stays = reader.condition(input, "a name in a list")?;
            Ok(stays.then_some(name(input, "a component")?))
        })
    }

    fn state(&mut self, input: ParseStream, attrs: Vec<Attribute>) -> Result<()> {
        let name = name(input, "the state's name")?;
        if self.network.states.iter().any(|state| same(&state.name, &name)) {
            return Err(Error::new(name.span(), format!("state `{name}` is declared twice")));
        }
        let (conditions, attrs): (Vec<_>, _) =
            attrs.into_iter().partition(|attr| attr.path().is_ident("cfg"));
        self.refuse(&conditions, "a state cannot be conditional; its components and couplings can");
        let mut components = Vec::new();
        if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            components = self.components(&content);
        }
        let index = self.network.states.len();
        self.network.states.push(State { attrs, name, components, select: None });
        if !input.peek(Token![;]) {
            self.sections(&braces(input, "the state's sections")?, Some(index));
        }
        Ok(())
    }
}

/// The section that `word` misspells, or that other simulators call so.
fn meant_section(word: &str, legal: &[&'static str]) -> Option<&'static str> {
    let synonym = match word {
        "in" | "inports" | "in_ports" => "input",
        "out" | "outports" | "out_ports" => "output",
        "parameters" | "fields" => "params",
        "models" | "submodels" | "children" | "parts" => "components",
        "connections" | "connect" | "links" | "wires" | "eic" | "ic" | "eoc" => "couplings",
        other => other,
    };
    nearest(synonym, legal.iter().copied())
}
