//! The order in which a classic network's components fire.

use syn::Ident;

use super::Checker;
use crate::syntax::network::Select;

impl Checker<'_> {
    pub(super) fn selects(&mut self) {
        let all = self.scope(None);
        let (own, common): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|&state| self.network.states[state].select.is_some());
        let select = self.network.select.take();
        self.network.select = select.filter(|select| self.is_sound(select, &common, None));
        for state in own {
            let select = self.network.states[state].select.take();
            self.network.states[state].select =
                select.filter(|select| self.is_sound(select, &[state], Some(state)));
        }
    }

    /// Checks a `select` that decides in `states`, and that is written in `home`.
    fn is_sound(&mut self, select: &Select, states: &[usize], home: Option<usize>) -> bool {
        let Select::List(names) = select else { return true };
        let mut listed = Vec::new();
        for name in names {
            match (self.component(name), home) {
                (Some(component), _) if listed.contains(&component) => {
                    self.errors.add(name, format!("`select` lists `{name}` twice"));
                }
                (Some(component), Some(state)) if !self.network.is_present(component, state) => {
                    let state = &self.network.states[state].name;
                    self.unless_lost(name, format!("component `{name}` is absent from state `{state}`; remove it from this `select`"));
                }
                (component, _) => listed.extend(component),
            }
        }
        listed.len() == names.len() && self.is_complete(names, &listed, states)
    }

    fn is_complete(&mut self, names: &[Ident], listed: &[usize], states: &[usize]) -> bool {
        let network = &*self.network;
        let missing = network.components.iter().enumerate().filter(|(index, component)| {
            !listed.contains(index)
                && (!component.variable
                    || states.iter().any(|&state| network.is_present(*index, state)))
        });
        let missing: Vec<_> = missing.map(|(_, component)| &component.name).collect();
        let unexplained: Vec<_> = missing
            .iter()
            .filter(|name| !network.has_lost(name))
            .map(ToString::to_string)
            .collect();
        if !unexplained.is_empty() {
            let place = if names.is_empty() { std::slice::from_ref(&network.name) } else { names };
            let message = format!(
                "`select` leaves out `{}`; it must rank every component",
                unexplained.join("`, `")
            );
            self.errors.add(quote::quote!(#(#place)*), message);
        }
        missing.is_empty()
    }
}
