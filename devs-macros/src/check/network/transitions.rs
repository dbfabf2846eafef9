//! The transitions between states.

use std::mem::take;

use super::Checker;
use super::couplings::source_tokens;
use super::ends::Scope;
use crate::names::same;
use crate::patterns::includes;
use crate::syntax::network::{Cause, Transition};
use crate::tokens::alike;

impl Checker<'_> {
    pub(super) fn transitions(&mut self) {
        for mut transition in take(&mut self.network.transitions) {
            if self.resolve(&mut transition) && !self.is_hidden(&transition) {
                self.network.transitions.push(transition);
            } else {
                self.lose_transition(transition);
            }
        }
    }

    pub(super) fn lose_transition(&mut self, transition: Transition) {
        self.network.broken = true;
        if self.network.state_index(&transition.to).is_some() {
            self.network.lose([transition.to]);
        }
        if let Cause::On { source, guard } = transition.cause {
            self.lose_source(source, guard.into_iter().collect());
        }
    }

    fn resolve(&mut self, transition: &mut Transition) -> bool {
        if self.network.states.is_empty() {
            // The lack of states has been reported.
            return false;
        }
        let mut scope = Scope { states: Vec::new(), common: false };
        for name in &transition.from {
            match self.state(name) {
                Some(state) if scope.states.contains(&state) => {
                    self.errors.add(name, format!("this transition lists `{name}` twice"));
                }
                state => scope.states.extend(state),
            }
        }
        let mut sound = scope.states.len() == transition.from.len();
        sound &= self.state(&transition.to).is_some();
        if let Cause::On { source, .. } = &mut transition.cause {
            if source.port.is_none() {
                self.errors
                    .add(source_tokens(source), "a trigger names one port; `*` only discards");
                return false;
            }
            sound &= self.source(source, &scope);
        }
        sound
    }

    fn is_hidden(&mut self, transition: &Transition) -> bool {
        for from in &transition.from {
            let hides = |earlier: &&Transition| {
                earlier.from.iter().any(|state| same(state, from))
                    && covers(&earlier.cause, &transition.cause)
            };
            if let Some(Transition { to, text, .. }) = self.network.transitions.iter().find(hides) {
                let (target, earlier) = (&transition.to, format!("{from} -> {to} {text}"));
                self.errors.add(
                    quote::quote!(#from #target),
                    format!("this transition from `{from}` is never taken: the earlier `{earlier}` hides it"),
                );
                return true;
            }
        }
        false
    }
}

/// Whether `earlier` is certain to happen whenever `later` does.
fn covers(earlier: &Cause, later: &Cause) -> bool {
    match (earlier, later) {
        (Cause::After(a), Cause::After(b)) => alike(a, b),
        (Cause::On { source: a, guard }, Cause::On { source: b, guard: later_guard }) => {
            let patterns = [(&a.index, &b.index), (&a.pattern, &b.pattern)];
            let covered = match guard {
                Some(_) => alike(guard, later_guard) && patterns.iter().all(|(a, b)| alike(a, b)),
                None => {
                    patterns.iter().all(|(a, b)| a.as_ref().is_none_or(|a| includes(a, b.as_ref())))
                }
            };
            a.component == b.component && a.port == b.port && covered
        }
        _ => false,
    }
}
