//! What `coupled!` and `structure_states!` read.
//!
//! The parser recovers: a mistake costs the item that holds it, and the rest is still read. Names
//! are kept as written, so `r#type` stays raw, but for those of ports, which never are.

mod attributes;
mod couplings;
pub mod machine;
mod reader;
mod sections;
mod shell;
mod transitions;

use std::cell::RefCell;
use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::{Attribute, Expr, Generics, Ident, Pat, Type, Visibility};

use super::ports::Port;
use crate::names::{plain, same};
use crate::tidy::tidy;

pub use sections::parse;

/// What holds models, besides an array.
pub const CONTAINERS: [&str; 4] = ["Box", "Option", "Pool", "Vec"];

/// A coupled model, with or without structure states.
pub struct Network {
    /// The struct's attributes, without those that the macro itself reads.
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub classic: bool,
    pub allow_self_loop: bool,
    pub allow_algebraic_loop: bool,
    /// The interface adopted with `ports = X;`.
    pub ports: Option<Type>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub params: Vec<Param>,
    /// The fixed components, then the variable ones.
    pub components: Vec<Component>,
    /// The common couplings, then those of the states.
    pub couplings: Vec<Coupling>,
    pub select: Option<Select>,
    pub states: Vec<State>,
    pub start: Option<Ident>,
    pub transitions: Vec<Transition>,
    /// The predicates of the `#[cfg]` attributes that are still to be evaluated.
    pub cfgs: Vec<TokenStream>,
    /// Whether a mistake cost an item, so that what is missing proves nothing.
    pub broken: bool,
    component_places: Places,
    state_places: Places,
    /// The names that such items mention: a complaint about one would only echo the mistake.
    pub lost: Vec<Ident>,
    /// The owner and port (`None` for `*`) of the ends that the checks removed: they count as coupled.
    pub excused: Vec<(Ident, Option<Ident>)>,
    /// The user's code in those couplings and triggers.
    pub orphans: Vec<Orphan>,
}

/// Finds a name in a list in constant time, though the checks may change the list.
#[derive(Default)]
struct Places(RefCell<HashMap<String, usize>>);

impl Places {
    fn find<T>(&self, list: &[T], name_of: fn(&T) -> &Ident, name: &Ident) -> Option<usize> {
        let (known, key) = (&mut *self.0.borrow_mut(), plain(name));
        let holds =
            |place: &usize| list.get(*place).is_some_and(|item| plain(name_of(item)) == key);
        if !known.get(&key).is_some_and(holds) {
            known.clear();
            known.extend(
                list.iter().enumerate().rev().map(|(place, item)| (plain(name_of(item)), place)),
            );
        }
        known.get(&key).copied()
    }
}

impl Network {
    /// Records that a mistake cost an item which mentions `names`.
    pub fn lose(&mut self, names: impl IntoIterator<Item = Ident>) {
        self.broken = true;
        self.lost.extend(names);
    }

    /// Whether an item that mentions `name` was dropped.
    pub fn has_lost(&self, name: &Ident) -> bool {
        self.lost.iter().any(|lost| same(lost, name))
    }

    /// The position of the component called `name`.
    pub fn component_index(&self, name: &Ident) -> Option<usize> {
        self.component_places.find(&self.components, |component| &component.name, name)
    }

    /// The position of the state called `name`.
    pub fn state_index(&self, name: &Ident) -> Option<usize> {
        self.state_places.find(&self.states, |state| &state.name, name)
    }

    /// The sources that set off transitions.
    pub fn triggers(&self) -> impl Iterator<Item = &Source> {
        self.transitions.iter().filter_map(|transition| match &transition.cause {
            Cause::On { source, .. } => Some(source),
            Cause::After(_) => None,
        })
    }

    /// Whether a component exists in a state.
    pub fn is_present(&self, component: usize, state: usize) -> bool {
        let component = &self.components[component];
        let listed = &self.states[state].components;
        !component.variable || listed.iter().any(|name| same(name, &component.name))
    }
}

/// Expressions that have lost their place, and the patterns that bind their variables.
pub struct Orphan {
    pub patterns: Vec<Pat>,
    pub expressions: Vec<Expr>,
}

/// An entry of `params`.
pub struct Param {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub ty: Type,
}

/// An entry of `components` or `variable`.
pub struct Component {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub ty: Type,
    pub init: Option<Expr>,
    pub variable: bool,
    pub park: bool,
    pub executive: bool,
}

impl Component {
    /// Whether its type has generic arguments other than those of the standard containers.
    pub fn has_own_arguments(&self) -> bool {
        let text = tidy(&self.ty);
        text.split('<')
            .rev()
            .skip(1)
            .any(|outer| !CONTAINERS.iter().any(|name| outer.ends_with(name)))
    }
}

/// `source -> target, target if guard;`
pub struct Coupling {
    /// Whether the source is a component's input, of which the targets get a copy.
    pub observe: bool,
    pub source: Source,
    /// Empty for a discard.
    pub targets: Vec<Target>,
    pub guard: Option<Expr>,
    /// The only state in which the coupling exists.
    pub state: Option<usize>,
    pub allow_self_loop: bool,
    /// The coupling as written, without its `;`.
    pub text: String,
}

/// `owner[index].port(pattern)`
pub struct Source {
    pub owner: Ident,
    /// Filled in by the checks; `None` for a port of the network itself.
    pub component: Option<usize>,
    pub index: Option<Pat>,
    /// `None` for `*`.
    pub port: Option<Ident>,
    pub pattern: Option<Pat>,
}

/// `owner[index].port(value)`
pub struct Target {
    pub owner: Ident,
    /// Filled in by the checks; `None` for a port of the network itself.
    pub component: Option<usize>,
    pub index: Option<Expr>,
    pub port: Ident,
    pub value: Option<Expr>,
}

/// Classic DEVS's tie-break.
pub enum Select {
    /// `select { b, a }`
    List(Vec<Ident>),
    /// `select(|imminent| …)`
    Function(Expr),
}

/// `state Name(components) { … }`; its ports and couplings are in the network's lists.
pub struct State {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub components: Vec<Ident>,
    pub select: Option<Select>,
}

/// `A | B -> C on source if guard with { component: value };`
pub struct Transition {
    pub from: Vec<Ident>,
    pub to: Ident,
    pub cause: Cause,
    pub with: Vec<(Ident, Expr)>,
    /// The cause as written, from `on` or `after`.
    pub text: String,
}

/// What sets off a transition.
#[expect(clippy::large_enum_variant, reason = "a macro call holds a handful")]
pub enum Cause {
    On { source: Source, guard: Option<Expr> },
    After(Expr),
}
