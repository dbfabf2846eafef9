//! What a network and a state machine share: the struct, its ports and its params.

use proc_macro2::TokenStream;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseBuffer, ParseStream, Parser};
use syn::{
    Attribute, Error, Expr, Generics, Ident, Result, Token, Type, Visibility, braced, token,
};

use super::reader::{Items, Reader, between, expected, field_part, name, skip_field, skip_section};
use super::{Network, Param};
use crate::errors::Errors;
use crate::syntax::cfg;
use crate::syntax::ports::{Port, parse_ports};
use crate::tokens::identifiers;

/// Reads a part of a model.
type Part<'a> = &'a mut dyn FnMut(&mut Reader, ParseStream) -> Result<()>;

/// Reads a struct, and with `body` what follows its name. Gives `None` if not even that name can be
/// found, or if `#[cfg]` leaves the struct out.
pub(super) fn model(
    tokens: TokenStream,
    structure: bool,
    errors: &mut Errors,
    body: Part,
) -> Option<Network> {
    let mut network = None;
    let read = |input: ParseStream| {
        let mut header = header(input, errors)?;
        if !cfg::keep(&mut header.attrs, &mut header.cfgs) {
            return input.parse::<TokenStream>().map(drop);
        }
        let mut reader = Reader { network: header, errors, structure };
        let mut read = body(&mut reader, input);
        if read.is_ok() && !input.is_empty() {
            read =
                Err(input.error("one macro call defines one model; give this a call of its own"));
        }
        reader.network.broken |= read.is_err();
        network = Some(reader.network);
        read
    };
    let read = read.parse2(tokens);
    errors.ok(read);
    network
}

fn header(input: ParseStream, errors: &mut Errors) -> Result<Network> {
    let attrs = Attribute::parse_outer(input)?;
    let vis = input.parse()?;
    if input.parse::<Option<Token![struct]>>()?.is_none() {
        if input.parse::<Option<Token![enum]>>()?.is_none()
            && !input.peek2(token::Brace)
            && !input.peek2(Token![<])
        {
            return Err(expected(input, "`struct Name { … }`"));
        }
        errors.push(expected(input, "`struct` before the model's name"));
    }
    Ok(Network {
        attrs,
        vis,
        name: name(input, "the model's name")?,
        generics: Generics::default(),
        classic: false,
        allow_self_loop: false,
        allow_algebraic_loop: false,
        ports: None,
        inputs: Vec::new(),
        outputs: Vec::new(),
        params: Vec::new(),
        components: Vec::new(),
        couplings: Vec::new(),
        select: None,
        states: Vec::new(),
        start: None,
        transitions: Vec::new(),
        cfgs: Vec::new(),
        broken: false,
        component_places: Default::default(),
        state_places: Default::default(),
        lost: Vec::new(),
        excused: Vec::new(),
        orphans: Vec::new(),
    })
}

impl Reader<'_> {
    pub(super) fn generics(&mut self, input: ParseStream) -> Result<()> {
        self.network.generics = input.parse()?;
        self.network.generics.where_clause = input.parse()?;
        Ok(())
    }

    /// Reads all of `input` as sections, and says whether none was lost.
    pub(super) fn each_section(&mut self, input: ParseStream, section: Part) -> bool {
        let mut complete = true;
        while !input.is_empty() {
            let (begin, ahead) = (input.cursor(), input.fork());
            match section(self, &ahead) {
                Ok(()) => input.advance_to(&ahead),
                Err(error) => {
                    self.errors.push(error);
                    skip_section(input);
                    self.network.lose(identifiers(&between(begin, input.cursor())));
                    complete = false;
                }
            }
            // Sections look like fields, so a separator after one is natural, and harmless.
            let _ = input.parse::<Option<Token![,]>>();
            let _ = input.parse::<Option<Token![;]>>();
        }
        complete
    }

    /// Reads the entries of `input`, `output` or `params`.
    pub(super) fn shared_section(
        &mut self,
        section: &str,
        input: ParseStream,
        state: Option<usize>,
    ) -> Result<()> {
        if section == "params" {
            let params = self.list(input, Items::Fields, Self::param);
            self.network.params.extend(params);
        } else {
            let (ports, network) = (self.ports(input, state)?, &mut self.network);
            if section == "input" { &mut network.inputs } else { &mut network.outputs }
                .extend(ports);
        }
        Ok(())
    }

    pub(super) fn adopt(&mut self, input: ParseStream, keyword: &Ident) -> Result<()> {
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(expected(input, "`=`, as in `ports = Interface;`"));
        }
        let ports = input.parse()?;
        if self.network.ports.is_some() {
            return Err(Error::new(keyword.span(), "`ports` is given twice"));
        }
        self.network.ports = Some(ports);
        Ok(())
    }

    fn ports(&mut self, input: ParseStream, state: Option<usize>) -> Result<Vec<Port>> {
        let tokens: TokenStream = input.parse()?;
        let mut mistakes = Errors::default();
        parse_ports(tokens.clone(), &mut Vec::new(), &mut mistakes);
        if !mistakes.is_empty() {
            self.network.lose(identifiers(&tokens));
        }
        let mut ports = parse_ports(tokens, &mut self.network.cfgs, self.errors);
        for port in &mut ports {
            port.states.extend(state);
        }
        Ok(ports)
    }

    fn param(&mut self, input: ParseStream) -> Result<Option<Param>> {
        let (attrs, stays) = self.attributes(input)?;
        let (name, ty) = self.field(input, "param")?;
        if let Some(equals) = input.parse::<Option<Token![=]>>()? {
            input.parse::<Expr>()?;
            self.errors.add(
                equals,
                format!("param `{name}` takes no initialiser: it is an argument of `new`"),
            );
        }
        Ok(stays.then_some(Param { attrs, name, ty }))
    }

    /// Reads `name: Type`.
    pub(super) fn field(&mut self, input: ParseStream, what: &str) -> Result<(Ident, Type)> {
        let vis: Visibility = input.parse()?;
        if !matches!(vis, Visibility::Inherited) {
            self.errors.add(vis, format!("a {what} is as visible as its model; remove this"));
        }
        let name = name(input, &format!("a {what}'s name"))?;
        let colon = !input.peek(Token![::]) && input.parse::<Option<Token![:]>>()?.is_some();
        let ty = if colon && !(input.is_empty() || input.peek(Token![,]) || input.peek(Token![=])) {
            field_part(input)
        } else {
            if !input.peek(Token![=]) {
                skip_field(input);
            }
            Err(Error::new(name.span(), format!("{what} `{name}` needs a type: `{name}: Type`")))
        };
        Ok((name, ty.unwrap_or_else(|error| self.errors.type_stand_in(error))))
    }
}

pub(super) fn braces<'a>(input: &ParseBuffer<'a>, what: &str) -> Result<ParseBuffer<'a>> {
    if !input.peek(token::Brace) {
        return Err(expected(input, &format!("{what}, in braces")));
    }
    let content;
    braced!(content in input);
    Ok(content)
}
