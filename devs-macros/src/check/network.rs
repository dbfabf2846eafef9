//! The mistakes in a network that its tokens alone reveal.
//!
//! Whatever is wrong is reported and then removed or repaired, so the generator can trust what is
//! left: every name resolves, and a network with states has a start.

mod couplings;
mod declarations;
mod ends;
mod hand_over;
mod initialisers;
mod observers;
mod select;
mod slots;
mod states;
mod transitions;

use std::fmt::Display;

use syn::Ident;
use syn::ext::IdentExt;

use crate::errors::{Errors, nearest};
use crate::syntax::network::Network;

/// Checks `network`, resolves its names and removes what is wrong.
pub fn check(network: &mut Network, errors: &mut Errors) {
    let mut checker = Checker { network, errors };
    checker.ports();
    checker.fields();
    checker.roles();
    checker.state_members();
    checker.start();
    checker.initialisers();
    checker.couplings();
    checker.slots();
    checker.observers();
    checker.transitions();
    checker.reachability();
    checker.hand_overs();
    checker.own_ports_coupled();
    checker.selects();
}

struct Checker<'a> {
    network: &'a mut Network,
    errors: &'a mut Errors,
}

impl Checker<'_> {
    /// Reports a mistake about `name`, unless an earlier one that cost its mention explains it.
    fn unless_lost(&mut self, name: &Ident, message: impl Display) {
        if !self.network.has_lost(name) {
            self.errors.add(name, message);
        }
    }

    /// Reports that `name` is none of the `known` names of its `kind`.
    ///
    /// What it may have stood for counts as lost, since that now lacks a mention.
    fn unknown(&mut self, name: &Ident, kind: &str, known: Vec<Ident>) {
        let names: Vec<_> = known.iter().map(|name| name.unraw().to_string()).collect();
        let meant = nearest(&name.unraw().to_string(), names.iter().map(String::as_str));
        let help = match meant {
            Some(meant) => format!("; did you mean `{meant}`?"),
            None if names.is_empty() => String::new(),
            None => format!("; it has `{}`", names.join("`, `")),
        };
        if !self.network.has_lost(name) {
            self.errors.add(name, format!("`{}` has no {kind} `{name}`{help}", self.network.name));
            let candidates =
                known.into_iter().filter(|name| meant.is_none_or(|meant| name.unraw() == meant));
            self.network.lose(candidates);
        }
        self.network.broken = true;
    }

    /// The position of the component called `name`; reports it if there is none.
    fn component(&mut self, name: &Ident) -> Option<usize> {
        let index = self.network.component_index(name);
        if index.is_none() {
            let known = self.network.components.iter().map(|component| component.name.clone());
            self.unknown(name, "component", known.collect());
        }
        index
    }

    /// The position of the state called `name`; reports it if there is none.
    fn state(&mut self, name: &Ident) -> Option<usize> {
        let index = self.network.state_index(name);
        if index.is_none() {
            let known = self.network.states.iter().map(|state| state.name.clone());
            self.unknown(name, "state", known.collect());
        }
        index
    }

    /// The states in which something declared in `state`, or outside all of them, exists.
    fn scope(&self, state: Option<usize>) -> Vec<usize> {
        state.map_or_else(|| (0..self.network.states.len()).collect(), |state| vec![state])
    }
}
