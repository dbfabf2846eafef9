//! What `state_machine!` reads. Its header, ports, fields and recovery are those of a network.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Block, Error, Expr, Ident, Pat, Result, Token, token};

use super::Network;
use super::couplings::{guard, payload};
use super::reader::{Items, Reader, between, expected, name, peek_word, take_word};
use super::shell::{braces, model};
use super::transitions::take_start;
use crate::errors::{Errors, nearest, suggest};
use crate::names::same;
use crate::tidy::tidy;

const SECTIONS: [&str; 7] =
    ["input", "output", "ports", "params", "variables", "phases", "transitions"];

/// An atomic model as a table.
pub struct Machine {
    /// The struct, its ports, its params and its start.
    pub shell: Network,
    pub table: Table,
}

#[derive(Default)]
pub struct Table {
    /// The arguments of an `#[atomic(…)]` on the struct.
    pub flags: TokenStream,
    pub variables: Vec<Variable>,
    pub phases: Vec<Phase>,
    pub start_action: Option<Action>,
    pub rules: Vec<Rule>,
    /// Whether a mistake cost a declaration, so that code which uses it would only echo that.
    pub incomplete: bool,
}

pub struct Variable {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub ty: syn::Type,
    pub init: Option<Expr>,
}

/// `Name lasts span`
pub struct Phase {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub lifetime: Option<Expr>,
}

/// `A | B -> C on input.port(pattern) if guard send output.port(value) do { … }`
pub struct Rule {
    /// Empty for `_`: every phase.
    pub from: Vec<Ident>,
    /// `None` for `_`: the machine stays.
    pub to: Option<Ident>,
    /// `A | B -> C`, for mistakes in the rule as a whole.
    pub head: TokenStream,
    /// `None` for a rule that is taken when the lifetime ends.
    pub input: Option<End<Pat>>,
    pub guard: Option<Expr>,
    pub sends: Vec<End<Expr>>,
    pub action: Option<Action>,
    /// As written, from after the head to before the action.
    pub text: String,
}

/// `input.port(payload)` or `output.port(payload)`
pub struct End<T> {
    pub port: Ident,
    pub payload: Option<T>,
}

/// `do |context| { … }`
pub struct Action {
    pub context: Option<Ident>,
    pub block: Block,
}

pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Option<Machine> {
    let mut table = Table::default();
    let shell =
        model(tokens, false, errors, &mut |reader, input| reader.machine(input, &mut table))?;
    Some(Machine { shell, table })
}

impl Reader<'_> {
    fn machine(&mut self, input: ParseStream, table: &mut Table) -> Result<()> {
        for attr in self.network.attrs.extract_if(.., |attr| attr.path().is_ident("atomic")) {
            if !table.flags.is_empty() {
                self.errors.add(attr, "`#[atomic]` is given twice; put all flags in one");
            } else if let Some(list) = self.errors.ok(attr.meta.require_list()) {
                table.flags = list.tokens.clone();
            }
        }
        self.generics(input)?;
        let sections = &braces(input, "the machine's sections")?;
        let complete =
            self.each_section(sections, &mut |reader, input| reader.machine_section(input, table));
        table.incomplete |= !complete;
        Ok(())
    }

    fn machine_section(&mut self, input: ParseStream, table: &mut Table) -> Result<()> {
        let attrs = Attribute::parse_outer(input)?;
        self.refuse(&attrs, "a section takes no attributes; put this on its entries");
        let keyword = Ident::parse_any(input)
            .map_err(|_| expected(input, &format!("a section: `{}`", SECTIONS.join("`, `"))))?;
        let word = keyword.to_string();
        let synonym = match word.as_str() {
            "state" | "states" => Some("phases"),
            "var" | "vars" => Some("variables"),
            "rules" => Some("transitions"),
            _ => None,
        };
        let unknown = |word: &str| {
            Error::new(
                keyword.span(),
                format!("unknown section `{keyword}`; {}", suggest(word, &SECTIONS)),
            )
        };
        let meant = synonym.or_else(|| nearest(&word, SECTIONS)).ok_or_else(|| unknown(&word))?;
        if meant != word {
            self.errors.push(unknown(meant));
        }
        if meant == "ports" {
            return self.adopt(input, &keyword);
        }
        let (content, lost) =
            (&braces(input, &format!("the entries of `{meant}`"))?, self.network.lost.len());
        match meant {
            "input" | "output" | "params" => self.shared_section(meant, content, None)?,
            "variables" => {
                table.variables.extend(self.list(content, Items::Fields, Self::variable))
            }
            "phases" => table.phases.extend(self.list(content, Items::Names, Self::phase)),
            _ => {
                let start_action = &mut table.start_action;
                let rule = |reader: &mut Self, input: ParseStream| reader.rule(input, start_action);
                table.rules.extend(self.list(content, Items::Statements, rule));
                return Ok(());
            }
        }
        table.incomplete |= self.network.lost.len() > lost;
        Ok(())
    }

    fn variable(&mut self, input: ParseStream) -> Result<Option<Variable>> {
        let (attrs, stays) = self.attributes(input)?;
        let (name, ty) = self.field(input, "variable")?;
        let init = self.initialiser(input);
        Ok(stays.then_some(Variable { attrs, name, ty, init }))
    }

    fn phase(&mut self, input: ParseStream) -> Result<Option<Phase>> {
        let (attrs, stays) = self.attributes(input)?;
        let name = name(input, "a phase's name")?;
        let slip = input.peek(Token![:])
            || input.peek(Token![=])
            || ["after", "for", "last"].iter().any(|word| peek_word(input, word));
        if slip {
            let found: proc_macro2::TokenTree = input.parse()?;
            self.errors
                .add(found, format!("expected `lasts`: a lifetime reads `{name} lasts span`"));
        }
        let lasts = slip || take_word(input, "lasts").is_some();
        let lifetime = lasts.then(|| input.parse::<Expr>()).transpose()?;
        // A phase that is said to last for ever needs no successor.
        let lifetime = lifetime.filter(|span| tidy(span) != "Span::INFINITY");
        Ok(stays.then_some(Phase { attrs, name, lifetime }))
    }

    /// Reads a rule, or `start Phase`, which is none.
    fn rule(
        &mut self,
        input: ParseStream,
        start_action: &mut Option<Action>,
    ) -> Result<Option<Rule>> {
        let stays = self.condition(input, "a rule")?;

        if take_start(input) {
            let (phase, action) = (name(input, "the phase to start in")?, action(input)?);
            if stays {
                self.start(phase);
                *start_action = action;
            }
            return Ok(None);
        }

        let begin = input.cursor();
        let mut from: Vec<_> = phase_or_any(input)?.into_iter().collect();
        while !from.is_empty() && input.parse::<Option<Token![|]>>()?.is_some() {
            from.push(name(input, "a phase")?);
        }
        self.arrow(input, "a rule reads `From -> To on input.port;`")?;
        let to = phase_or_any(input)?;
        let (head, begin) = (between(begin, input.cursor()), input.cursor());

        if peek_word(input, "after") {
            let fix = "write `Phase lasts span` in `phases`, and this rule without `after`";
            return Err(input.error(format!("a lifetime belongs to its phase; {fix}")));
        }
        let on = take_word(input, "on");
        let port =
            on.map(|_| self.end(input, "input", Pat::parse_multi_with_leading_vert)).transpose()?;
        let guard = guard(input)?;
        let sends = self.sends(input, port.is_some())?;
        let text = tidy(&between(begin, input.cursor()));
        let action = action(input)?;
        Ok(stays.then_some(Rule { from, to, head, input: port, guard, sends, action, text }))
    }

    fn sends(&mut self, input: ParseStream, on_input: bool) -> Result<Vec<End<Expr>>> {
        let Some(send) = take_word(input, "send") else { return Ok(Vec::new()) };
        if on_input {
            let fix = "enter a phase that `lasts Span::ZERO`, and send from its rule";
            return Err(Error::new(send.span(), format!("a rule with `on` cannot send; {fix}")));
        }
        let mut sends = vec![self.end(input, "output", Expr::parse)?];
        while input.peek(Token![,]) && input.peek3(Token![.]) {
            input.parse::<Token![,]>()?;
            sends.push(self.end(input, "output", Expr::parse)?);
        }
        if input.peek(Token![if]) {
            return Err(input.error("the guard comes before `send`"));
        }
        Ok(sends)
    }

    /// Reads `side.port(payload)`.
    fn end<T>(
        &mut self,
        input: ParseStream,
        side: &str,
        read: fn(ParseStream) -> Result<T>,
    ) -> Result<End<T>> {
        let first =
            Ident::parse_any(input).map_err(|_| expected(input, &format!("`{side}.port`")))?;
        let incomplete = || Error::new(first.span(), format!("expected a port: `{side}.port`"));
        let port = if input.parse::<Option<Token![.]>>()?.is_some() {
            if input.peek(Token![do]) && input.peek2(token::Brace) {
                return Err(incomplete());
            }
            let port = Ident::parse_any(input).map_err(|_| incomplete())?;
            if first != side {
                let verb = if side == "input" { "answers" } else { "sends on" };
                return Err(Error::new(
                    first.span(),
                    format!("a rule {verb} an {side} of its machine: `{side}.port`"),
                ));
            }
            port
        } else if first == side {
            return Err(incomplete());
        } else {
            self.errors
                .add(&first, format!("a port is named with its side: write `{side}.{first}`"));
            first.clone()
        };
        Ok(End { port: port.unraw(), payload: payload(input, read)? })
    }
}

fn phase_or_any(input: ParseStream) -> Result<Option<Ident>> {
    match input.parse::<Option<Token![_]>>()? {
        Some(_) => Ok(None),
        None => name(input, "a phase").map(Some),
    }
}

fn action(input: ParseStream) -> Result<Option<Action>> {
    if input.peek(token::Brace) {
        return Err(expected(input, "`do` before the action"));
    }
    if input.parse::<Option<Token![do]>>()?.is_none() {
        return Ok(None);
    }
    let mut context = None;
    if input.parse::<Option<Token![|]>>()?.is_some() {
        context = Some(name(input, "a name for the context, as in `do |cx| { … }`")?);
        input.parse::<Token![|]>()?;
    }
    Ok(Some(Action { context, block: input.parse()? }))
}

impl ToTokens for Action {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.block.to_tokens(tokens);
    }
}

impl Rule {
    /// Whether the rule can be taken in `phase`.
    pub fn leaves(&self, phase: &Phase) -> bool {
        let named = self.from.is_empty() || self.from.iter().any(|name| same(name, &phase.name));
        named && (self.input.is_some() || phase.lifetime.is_some())
    }
}
