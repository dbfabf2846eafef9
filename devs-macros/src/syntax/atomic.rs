//! The input of `#[atomic]`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{
    Expr, Ident, ImplItem, ImplItemFn, ItemImpl, Member, Path, Stmt, Token, Type, parse_quote,
    token,
};

use super::ports::{Port, each_item, parse_ports};
use crate::errors::{Errors, nearest, suggest};
use crate::paths::root;
use crate::tokens::regroup;

const KEYS: [&str; 7] = ["input", "output", "ports", "requests", "random", "feedthrough", "expose"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Formalism {
    Atomic,
    Classic,
    Mealy,
    Hybrid,
}

impl Formalism {
    const ALL: [Self; 4] = [Self::Atomic, Self::Classic, Self::Mealy, Self::Hybrid];

    /// The name of its trait, and of its `ModelKind`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Atomic => "Atomic",
            Self::Classic => "Classic",
            Self::Mealy => "Mealy",
            Self::Hybrid => "Hybrid",
        }
    }
}

pub struct Atomic {
    pub item: ItemImpl,
    pub name: Ident,
    pub formalism: Formalism,
    pub arguments: Arguments,
    pub cfgs: Vec<TokenStream>,
    /// The functions that are written, or that a reported mistake was meant to be.
    pub present: Vec<&'static str>,
    /// Functions that are not the trait's, kept so that calls to them still resolve.
    pub strays: Vec<ImplItemFn>,
}

#[derive(Default)]
pub struct Arguments {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub adopted: Option<Type>,
    pub requests: bool,
    pub random: bool,
    pub feedthrough: Option<Feedthrough>,
    pub exposed: Vec<Member>,
    /// A state machine's phases, start and rules, as arguments of `rows::with_states`.
    pub states: Option<TokenStream>,
}

pub struct Feedthrough {
    pub key: Ident,
    pub pairs: Vec<(Ident, Ident)>,
}

impl Atomic {
    pub fn function(&self, name: &str) -> Option<&ImplItemFn> {
        self.item.items.iter().find_map(|item| match item {
            ImplItem::Fn(function) if function.sig.ident == name => Some(function),
            _ => None,
        })
    }

    pub fn has(&self, function: &str) -> bool {
        self.present.contains(&function)
    }
}

pub fn parse(tokens: TokenStream, item: TokenStream, errors: &mut Errors) -> Option<Atomic> {
    let syn::Item::Impl(mut item) = errors.ok(parse_item(item))? else {
        errors.add(
            TokenStream::new(),
            "`#[atomic]` belongs on the model's `impl Atomic for …` block",
        );
        return None;
    };
    let Some(name) = last_name(&item.self_ty).cloned() else {
        errors.add(&item.self_ty, "an atomic model is a struct or an enum; wrap this type in one");
        return None;
    };
    let formalism = formalism(&mut item, errors);
    let (mut arguments, mut cfgs) = (Arguments::default(), Vec::new());
    each_item(tokens, errors, |input, errors| arguments.parse_key(input, &mut cfgs, errors));
    Some(Atomic { item, name, formalism, arguments, cfgs, present: Vec::new(), strays: Vec::new() })
}

/// Reads an item. The bodies of its functions may be half typed: the compiler reports that itself.
fn parse_item(tokens: TokenStream) -> syn::Result<syn::Item> {
    let error = match syn::parse2(tokens.clone()) {
        Ok(item) => return Ok(item),
        Err(error) => error,
    };
    let wrapped = map_braces(tokens, |members| map_braces(members, |body| quote!(body! { #body })));
    let Ok(mut item) = syn::parse2::<ItemImpl>(wrapped) else { return Err(error) };
    for member in &mut item.items {
        let ImplItem::Fn(function) = member else { return Err(error) };
        if let [Stmt::Macro(body)] = &function.block.stmts[..] {
            function.block.stmts = vec![Stmt::Expr(Expr::Verbatim(body.mac.tokens.clone()), None)];
        }
    }
    Ok(syn::Item::Impl(item))
}

/// Rewrites the contents of the outermost `{ … }` groups.
fn map_braces(tokens: TokenStream, rewrite: fn(TokenStream) -> TokenStream) -> TokenStream {
    let map = |tree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            regroup(&group, rewrite(group.stream()))
        }
        other => other,
    };
    tokens.into_iter().map(map).collect()
}

/// The name of a type without its module and generic arguments.
pub fn last_name(ty: &Type) -> Option<&Ident> {
    match ty {
        Type::Path(ty) => ty.path.segments.last().map(|segment| &segment.ident),
        Type::Group(ty) => last_name(&ty.elem),
        Type::Paren(ty) => last_name(&ty.elem),
        _ => None,
    }
}

/// The formalism that the trait names. A missing or unknown trait is replaced by the likely one.
fn formalism(item: &mut ItemImpl, errors: &mut Errors) -> Formalism {
    let names = Formalism::ALL.map(Formalism::name);
    let named = |name: &str| Formalism::ALL.into_iter().find(|formalism| formalism.name() == name);
    let mut meant = None;
    if let Some(written) = item.trait_.as_ref().and_then(|(path, _)| path.segments.last()) {
        let word = written.ident.to_string();
        if let Some(formalism) = named(&word) {
            return formalism;
        }
        errors.add(
            written,
            format!("unknown trait `{word}` for an atomic model; {}", suggest(&word, &names)),
        );
        meant = nearest(&word, names).and_then(named);
    } else {
        errors.add(&item.self_ty, "`#[atomic]` needs the formalism's trait: `impl Atomic for …`");
    }
    let has =
        |name| item.items.iter().any(|item| matches!(item, ImplItem::Fn(f) if f.sig.ident == name));
    let formalism =
        meant.unwrap_or(if has("transition") { Formalism::Mealy } else { Formalism::Atomic });
    let (root, name) = (root(), quote::format_ident!("{}", formalism.name()));
    let path: Path = parse_quote!(#root::#name);
    item.trait_ = Some((path, Default::default()));
    formalism
}

impl Arguments {
    fn parse_key(
        &mut self,
        input: ParseStream,
        cfgs: &mut Vec<TokenStream>,
        errors: &mut Errors,
    ) -> syn::Result<()> {
        let key = Ident::parse_any(input)?;
        let word = key.to_string();
        let unknown = |advice: String| {
            syn::Error::new(key.span(), format!("unknown key `{word}` in `#[atomic]`; {advice}"))
        };
        let lists_ports = input.fork().parse::<Group>().is_ok_and(|list| {
            list.stream().into_iter().nth(1).is_some_and(|colon| colon.to_string() == ":")
        });
        let synonym = match word.as_str() {
            "in" => Some("input"),
            "out" => Some("output"),
            "rng" => Some("random"),
            _ if lists_ports && (word.starts_with("out") || !self.inputs.is_empty()) => {
                Some("output")
            }
            _ => lists_ports.then_some("input"),
        };
        let meant =
            nearest(&word, KEYS).or(synonym).ok_or_else(|| unknown(suggest(&word, &KEYS)))?;
        if meant != word {
            errors.push(unknown(format!("did you mean `{meant}`?")));
        }
        if input.peek(token::Brace) || input.peek(token::Bracket) {
            errors.add(&key, format!("a list in `#[atomic]` stands in parentheses: `{meant}(…)`"));
        }
        let list = |example: &str| match input.parse::<Group>() {
            Ok(group) => Ok(group.stream()),
            Err(_) => Err(syn::Error::new(
                key.span(),
                format!("`{meant}` takes a list: `{meant}({example})`"),
            )),
        };
        match meant {
            "input" => self.inputs.extend(parse_ports(list("name: Type")?, cfgs, errors)),
            "output" => self.outputs.extend(parse_ports(list("name: Type")?, cfgs, errors)),
            "requests" => self.requests = true,
            "random" => self.random = true,
            "ports" => {
                input.parse::<Token![=]>()?;
                if self.adopted.replace(input.parse()?).is_some() {
                    errors.add(&key, "a model adopts one interface; remove one `ports = …`");
                }
            }
            "expose" => each_item(list("field")?, errors, |input, _| {
                self.exposed.push(input.parse()?);
                Ok(())
            }),
            _ => {
                let feedthrough = self
                    .feedthrough
                    .get_or_insert(Feedthrough { key: key.clone(), pairs: Vec::new() });
                each_item(list("input -> output")?, errors, |input, _| {
                    let from = Ident::parse_any(input)?.unraw();
                    input.parse::<Token![->]>()?;
                    feedthrough.pairs.push((from, Ident::parse_any(input)?.unraw()));
                    Ok(())
                });
            }
        }
        Ok(())
    }
}
