//! The states: their members, the start, and whether each can be reached.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use syn::Ident;

use super::Checker;
use crate::names::{plain, same};
use crate::tokens::identifiers;

impl Checker<'_> {
    pub(super) fn state_members(&mut self) {
        for state in 0..self.network.states.len() {
            for name in take(&mut self.network.states[state].components) {
                let Some(component) = self.component(&name) else { continue };
                let state = &mut self.network.states[state];
                if !self.network.components[component].variable {
                    self.errors.add(&name, format!("`{name}` exists in every state; a state lists only `variable` components"));
                } else if state.components.iter().any(|other| same(other, &name)) {
                    self.errors.add(&name, format!("state `{}` lists `{name}` twice", state.name));
                } else {
                    state.components.push(name);
                }
            }
        }
        for index in 0..self.network.components.len() {
            let states = self.scope(None);
            let component = &self.network.components[index];
            if !component.variable
                || states.iter().any(|&state| self.network.is_present(index, state))
            {
                continue;
            }
            let name = component.name.clone();
            if states.is_empty() {
                // The lack of states has been reported.
                let component = &mut self.network.components[index];
                (component.variable, component.park) = (false, false);
            } else {
                self.unless_lost(&name, format!("variable component `{name}` is in no state; list it in one, as in `state Name({name})`"));
            }
            self.network.lose([name]);
        }
    }

    pub(super) fn start(&mut self) {
        let first = self.network.states.first().map(|state| state.name.clone());
        match (self.network.start.clone(), &first) {
            (Some(start), _) if self.state(&start).is_some() => {
                return self.default_is_start(&start);
            }
            (None, None) => return,
            (None, Some(first)) if !self.network.lost.iter().any(|name| name == "start") => {
                let model = &self.network.name;
                self.errors.add(
                    model,
                    format!("`{model}` has no start state; add `start {first};` to `transitions`"),
                );
            }
            _ => {}
        }
        // With a start that is a guess, no state is known to be unreachable.
        let states: Vec<_> = self.network.states.iter().map(|state| state.name.clone()).collect();
        self.network.lose(states);
        self.network.start = first;
    }

    /// A derived `Default` gives the first state, whatever `start` says.
    fn default_is_start(&mut self, start: &Ident) {
        let mut derives = self.network.attrs.iter().filter(|attr| attr.path().is_ident("derive"));
        let derive =
            derives.find(|attr| identifiers(&attr.meta).iter().any(|name| name == "Default"));
        if let Some(derive) = derive.filter(|_| self.network.state_index(start) != Some(0)) {
            self.errors.add(
                &derive.meta,
                format!("a derived `Default` would begin in the first state, not in `{start}`; write `state {start}` first"),
            );
        }
    }

    pub(super) fn reachability(&mut self) {
        // An executive can switch to any state.
        if self.network.components.iter().any(|component| component.executive) {
            return;
        }
        let Some(start) = self.network.start.clone() else { return };
        let names: Vec<_> = self.network.states.iter().map(|state| state.name.clone()).collect();
        let mut roots: Vec<_> =
            names.iter().filter(|name| self.network.has_lost(name)).cloned().collect();
        roots.push(start.clone());
        // The states that nothing leads to come first: they explain those that only they lead to.
        let entered = |name: &Ident| self.network.transitions.iter().any(|t| same(&t.to, name));
        let (later, first): (Vec<_>, Vec<_>) = names.into_iter().partition(entered);
        let mut reached = self.reached(&roots, |_| true);
        for name in first.into_iter().chain(later) {
            if !reached.contains(&plain(&name)) {
                self.errors.add(&name, format!("state `{name}` is unreachable: no transitions lead to it from the start, `{start}`"));
                roots.push(name);
                reached = self.reached(&roots, |_| true);
            }
        }
    }

    /// `roots`, and the states that transitions lead to from them through `open` states alone.
    pub(super) fn reached(
        &self,
        roots: &[Ident],
        open: impl Fn(&Ident) -> bool,
    ) -> HashSet<String> {
        let mut onward: HashMap<_, Vec<_>> = HashMap::new();
        for transition in &self.network.transitions {
            transition
                .from
                .iter()
                .for_each(|from| onward.entry(plain(from)).or_default().push(&transition.to));
        }
        let (mut reached, mut next): (_, Vec<_>) = (HashSet::new(), roots.iter().collect());
        while let Some(state) = next.pop().map(plain) {
            next.extend(onward.remove(&state).into_iter().flatten().filter(|to| open(to)));
            reached.insert(state);
        }
        reached
    }
}
