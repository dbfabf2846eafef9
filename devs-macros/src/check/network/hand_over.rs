//! How the components that enter a state get built.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Ident;

use super::Checker;
use crate::names::{plain, same};
use crate::syntax::network::{Cause, Transition};
use crate::tokens::identifiers;

impl Checker<'_> {
    pub(super) fn hand_overs(&mut self) {
        let transitions = &self.network.transitions;
        let unbuilt: Vec<_> =
            transitions.iter().map(|transition| self.unbuilt(transition)).collect();
        for (transition, unbuilt) in
            std::mem::take(&mut self.network.transitions).into_iter().zip(unbuilt)
        {
            if self.has_sound_entries(&transition) && self.builds_all(&transition, &unbuilt) {
                self.network.transitions.push(transition);
            } else {
                self.lose_transition(transition);
            }
        }
    }

    fn exists_in(&self, component: usize, state: &Ident) -> bool {
        self.network
            .state_index(state)
            .is_some_and(|state| self.network.is_present(component, state))
    }

    /// The components that enter with `transition` and that nothing builds.
    fn unbuilt(&self, transition: &Transition) -> Vec<Ident> {
        let components = self.network.components.iter().enumerate();
        let unbuilt = components.filter(|&(index, component)| {
            let absent = |state: &Ident| !self.exists_in(index, state);
            // A parked component is missing only until it has first been present.
            let missing = |state: &Ident| {
                let start: Vec<_> =
                    self.network.start.iter().filter(|start| absent(start)).cloned().collect();
                absent(state)
                    && (!component.park || self.reached(&start, absent).contains(&plain(state)))
            };
            component.init.is_none()
                && !absent(&transition.to)
                && !builds(transition, &component.name)
                && transition.from.iter().any(missing)
        });
        unbuilt.map(|(_, component)| component.name.clone()).collect()
    }

    fn builds_all(&mut self, transition: &Transition, unbuilt: &[Ident]) -> bool {
        let to = &transition.to;
        for name in unbuilt {
            if !self.network.has_lost(name) {
                self.errors.add(to, format!("`{name}` enters with state `{to}`, but has neither an initialiser nor a hand-over; give it `= …` in `variable`, or add `with {{ {name}: … }}`"));
            }
        }
        unbuilt.is_empty()
    }

    fn has_sound_entries(&mut self, transition: &Transition) -> bool {
        let mut sound = true;
        for (position, (name, value)) in transition.with.iter().enumerate() {
            let to = &transition.to;
            match self.component(name) {
                None => sound = false,
                Some(component) if !self.exists_in(component, to) => {
                    self.unless_lost(name, format!("component `{name}` is absent from state `{to}`, so `with` cannot build it"));
                    sound = false;
                }
                Some(_)
                    if transition.with[..position].iter().any(|(other, _)| same(other, name)) =>
                {
                    self.errors.add(name, format!("`with` builds `{name}` twice"));
                    sound = false;
                }
                Some(_) => sound &= self.takes_only_leavers(transition, value.to_token_stream()),
            }
        }
        sound
    }

    fn takes_only_leavers(&mut self, transition: &Transition, value: TokenStream) -> bool {
        let mut bound = match &transition.cause {
            Cause::On { source, .. } => {
                let (index, pattern) = (&source.index, &source.pattern);
                identifiers(&quote!(#index #pattern))
            }
            Cause::After(_) => Vec::new(),
        };
        for name in free_names(value, &mut bound) {
            let Some(component) = self.network.component_index(&name) else { continue };
            let to = &transition.to;
            let message = if let Some(from) =
                transition.from.iter().find(|from| !self.exists_in(component, from))
            {
                format!(
                    "component `{name}` is absent from state `{from}`, so it has nothing to hand over"
                )
            } else if self.exists_in(component, to) && !builds(transition, &name) {
                format!(
                    "`{name}` stays in state `{to}`, so it cannot be handed over; read it with `self.{name}`"
                )
            } else {
                continue;
            };
            self.unless_lost(&name, message);
            return false;
        }
        true
    }
}

fn builds(transition: &Transition, component: &Ident) -> bool {
    transition.with.iter().any(|(name, _)| same(name, component))
}

/// The names that an expression uses as variables and does not evidently bind itself.
fn free_names(expression: TokenStream, bound: &mut Vec<Ident>) -> Vec<Ident> {
    let tokens: Vec<_> = expression.into_iter().collect();
    let punct = |position: Option<usize>| match position.and_then(|position| tokens.get(position)) {
        Some(TokenTree::Punct(punct)) => Some((punct.as_char(), punct.spacing())),
        _ => None,
    };
    let mut free = Vec::new();
    // Inside a closure's parameters, or the pattern of a `let` or a `for`.
    let mut binding = false;
    for (position, token) in tokens.iter().enumerate() {
        let before = |distance| punct(position.checked_sub(distance));
        let after = punct(Some(position + 1));
        let is_arm = after == Some(('=', Spacing::Joint))
            && matches!(punct(Some(position + 2)), Some(('>', _)));
        match token {
            TokenTree::Punct(bar) if bar.as_char() == '|' => {
                let opens = position == 0 || matches!(before(1), Some((',' | '=', _)));
                binding = !binding && (opens || tokens[position - 1].to_string() == "move");
            }
            TokenTree::Punct(equals) if equals.as_char() == '=' => binding = false,
            TokenTree::Ident(word) if word == "let" || word == "for" => binding = true,
            TokenTree::Ident(word) if word == "in" => binding = false,
            _ if binding || is_arm => bound.extend(identifiers(token)),
            TokenTree::Group(group) => free.extend(free_names(group.stream(), bound)),
            TokenTree::Ident(name) => {
                let member = matches!(
                    (before(2), before(1)),
                    (Some((':', _)), Some((':', _))) | (None | Some(('?', _)), Some(('.', _)))
                );
                let called = matches!(tokens.get(position + 1), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis);
                let prefix = matches!(after, Some((':', _) | ('!', Spacing::Alone)));
                if !(member || called || prefix || bound.iter().any(|other| same(other, name))) {
                    free.push(name.clone());
                }
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    free
}
