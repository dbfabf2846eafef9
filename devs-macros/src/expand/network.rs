//! The code for `coupled!` and `structure_states!`: wiring, and no algorithm.

mod aliases;
mod bindings;
mod delivery;
mod ends;
mod executive;
mod item;
mod owners;
mod reads;
mod routing;
mod states;
mod table;
mod verify;
mod wiring;

use std::cell::{OnceCell, RefCell};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::expand::items::depends_on;
use crate::paths::root;
use crate::syntax::network::{Cause, Network, Orphan, Select};
use crate::tokens::{find_self, mentions, replace, replace_self};

/// One network being written.
struct Writer<'a> {
    net: &'a Network,
    /// The paths of `devs-core`, of its `__private` and of the checks there. They are short, since a
    /// large network repeats them many thousand times, and hold only in the hidden block.
    root: Ident,
    private: Ident,
    check: Ident,
    /// The network's type, with its generic arguments.
    ty: TokenStream,
    /// A `self` that the user's expressions can see, whichever macro they came through.
    this: Ident,
    aliases: RefCell<aliases::Aliases>,
    /// For each component, and last for the network itself.
    owners: Vec<OnceCell<owners::Owner>>,
    /// For each coupling, its first row in the table.
    rows: Vec<usize>,
    /// For each component, and last for the network itself, the couplings whose source it is.
    outgoing: Vec<Vec<usize>>,
    /// Likewise, the couplings that it is a target of.
    incoming: Vec<Vec<usize>>,
    /// The table's transitions: the transition's number and the state that it leaves.
    transition_rows: Vec<(usize, usize)>,
}

pub fn expand(net: &Network) -> TokenStream {
    let writer = Writer::new(net);
    let (full_root, Writer { root, private, check, .. }) = (root(), &writer);
    let item = writer.item();
    let hidden = [
        writer.model(),
        writer.wiring(),
        writer.routing(),
        writer.sources(),
        writer.executive(),
        writer.verify(),
    ];
    let aliases = writer.aliases.take().items;
    quote! {
        #item

        #[allow(
            dead_code, non_camel_case_types, private_bounds, private_interfaces, unreachable_pub,
            unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery,
        )]
        const _: () = {
            #[allow(unused_imports)]
            use #full_root::{
                self as #root,
                __private::{
                    self as #private, AnyList as _, InPlace as _, Lend as _,
                    check::{self as #check, AnyConstant as _, Otherwise as _},
                },
            };

            #(#aliases)*
            #(#hidden)*
        };
    }
}

/// The code of the couplings that `mistake` or a later one cost, where it never runs. The imports
/// that only it needs are thus not called unused, and an editor still understands it.
pub fn orphans(net: &Network, mistake: &TokenStream) -> TokenStream {
    let writer = Writer::new(net);
    let blocks = net.orphans.iter().map(|Orphan { patterns, expressions }| {
        let expressions = expressions.iter().map(|expression| writer.expr(expression));
        quote!({ #(let (#patterns) = (#mistake);)* #(let _ = #expressions;)* })
    });
    let this = &writer.this;
    let method = quote!(#[allow(warnings)] fn __orphans(&#this) { let _ = #mistake; #(#blocks)* });
    writer.implement(&quote!(), &method)
}

impl<'a> Writer<'a> {
    fn new(net: &'a Network) -> Self {
        let (name, (_, arguments, _)) = (&net.name, net.generics.split_for_impl());
        let mut outgoing = vec![Vec::new(); net.components.len() + 1];
        let mut incoming = outgoing.clone();
        let (mut rows, mut row) = (Vec::new(), 0);
        for (at, coupling) in net.couplings.iter().enumerate() {
            outgoing[coupling.source.component.unwrap_or(net.components.len())].push(at);
            for target in &coupling.targets {
                incoming[target.component.unwrap_or(net.components.len())].push(at);
            }
            rows.push(row);
            row += coupling.targets.len().max(1);
        }
        let transitions = net.transitions.iter().enumerate().flat_map(|(at, transition)| {
            transition.from.iter().map(move |from| (at, net.state_index(from).unwrap_or_default()))
        });
        let this = expressions(net).find_map(|expr| find_self(expr));
        let this = this.unwrap_or_else(|| Ident::new("self", Span::call_site()));
        let ty = quote!(#name #arguments);
        Self {
            net,
            root: format_ident!("__devs"),
            private: format_ident!("__private"),
            check: format_ident!("__check"),
            ty,
            this,
            aliases: RefCell::default(),
            owners: outgoing.iter().map(|_| OnceCell::new()).collect(),
            rows,
            outgoing,
            incoming,
            transition_rows: transitions.collect(),
        }
    }

    /// The user's expression, for a method whose receiver is `self.this`.
    fn expr(&self, expr: &impl ToTokens) -> TokenStream {
        replace(expr.to_token_stream(), "self", &|found| {
            Ident::new("self", found.span().resolved_at(self.this.span())).into_token_stream()
        })
    }

    /// Whether these tokens depend on a generic parameter, so that no free `const` can name them.
    fn is_generic(&self, tokens: &impl ToTokens) -> bool {
        depends_on(tokens, &self.net.generics)
    }

    /// A component's type as written, but for `Self`.
    fn written_type(&self, place: usize) -> TokenStream {
        replace_self(&self.net.components[place].ty, &self.ty)
    }

    /// The place of a component, or with `None` of the network itself, in the lists that have both.
    fn entry(&self, component: Option<usize>) -> usize {
        component.unwrap_or(self.net.components.len())
    }

    /// Whether a component contains this very network, with no `Box` between.
    fn is_recursive(&self, place: usize) -> bool {
        let ty = self.written_type(place);
        mentions(&ty, &self.net.name.to_string())
            && !mentions(&ty, "Box")
            && !ty.to_string().contains("::")
    }

    /// Wraps `items` in an `impl` of `of` (empty, or a trait and `for`) for the network.
    fn implement(&self, of: &TokenStream, items: &TokenStream) -> TokenStream {
        let (ty, (parameters, _, bounds)) = (&self.ty, self.net.generics.split_for_impl());
        quote!(impl #parameters #of #ty #bounds { #items })
    }

    fn state_of(&self, name: &Ident) -> usize {
        self.net.state_index(name).unwrap_or_default()
    }
}

/// The field that holds a component's run state.
fn run_field(place: usize) -> Ident {
    format_ident!("part{place}")
}

fn expressions(net: &Network) -> impl Iterator<Item = &syn::Expr> {
    let initialisers = net
        .components
        .iter()
        .filter(|component| component.variable)
        .flat_map(|component| &component.init);
    let couplings = net.couplings.iter().flat_map(|coupling| {
        let targets =
            coupling.targets.iter().flat_map(|target| target.index.iter().chain(&target.value));
        targets.chain(&coupling.guard)
    });
    let transitions = net.transitions.iter().flat_map(|transition| {
        let cause = match &transition.cause {
            Cause::On { guard, .. } => guard.as_ref(),
            Cause::After(span) => Some(span),
        };
        transition.with.iter().map(|(_, value)| value).chain(cause)
    });
    let selects = net.select.iter().chain(net.states.iter().flat_map(|state| &state.select));
    let functions = selects.filter_map(|select| {
        if let Select::Function(function) = select { Some(function) } else { None }
    });
    initialisers.chain(couplings).chain(transitions).chain(functions)
}
