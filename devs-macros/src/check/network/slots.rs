//! Components whose type is a type parameter.

use std::mem::take;

use syn::{Ident, TypeParam, parse_quote};

use super::Checker;
use crate::paths::root;
use crate::syntax::network::{CONTAINERS, Cause};
use crate::tokens::identifiers;

/// The words of bounds that say nothing of a model's ports.
const PLAIN_BOUNDS: [&str; 12] = [
    "Model",
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Send",
    "Sync",
    "static",
    "std",
    "core",
    "fmt",
    "devs_core",
];

impl Checker<'_> {
    /// A slot whose bound names no ports has none that a coupling could name.
    pub(super) fn slots(&mut self) {
        let constrained = identifiers(&self.network.generics.where_clause);
        let parameters: Vec<_> = self.network.generics.type_params().cloned().collect();
        for (position, TypeParam { ident, bounds, .. }) in parameters.iter().enumerate() {
            let words = identifiers(bounds);
            if constrained.contains(ident)
                || !words.iter().all(|word| PLAIN_BOUNDS.iter().any(|plain| word == plain))
            {
                continue;
            }
            let slots: Vec<_> = (0..self.network.components.len())
                .filter(|&index| self.is_slot(index, ident))
                .collect();
            let Some(&first) = slots.first() else { continue };
            let is_model = words.iter().any(|word| word == "Model");
            if self.uncouple(&slots) || !is_model {
                let name = self.network.components[first].name.clone();
                self.errors.add(ident, format!("the ports of component `{name}` are unknown, since `{ident}` may be any type; name them with `{ident}: Model<Ports = …>`"));
                let names: Vec<_> =
                    slots.iter().map(|&slot| self.network.components[slot].name.clone()).collect();
                self.network.lose(names);
            }
            if let Some(parameter) =
                self.network.generics.type_params_mut().nth(position).filter(|_| !is_model)
            {
                let root = root();
                parameter.bounds.push(parse_quote!(#root::Model));
            }
        }
    }

    fn is_slot(&self, component: usize, parameter: &Ident) -> bool {
        let words = identifiers(&self.network.components[component].ty);
        words.iter().find(|word| CONTAINERS.iter().all(|container| word != container))
            == Some(parameter)
            && words.last() == Some(parameter)
    }

    /// Removes what names a port of these components, and says whether anything did.
    fn uncouple(&mut self, slots: &[usize]) -> bool {
        let is_slot =
            |component: Option<usize>| component.is_some_and(|index| slots.contains(&index));
        let mut found = false;
        for coupling in take(&mut self.network.couplings) {
            let reads = is_slot(coupling.source.component) && coupling.source.port.is_some();
            if reads || coupling.targets.iter().any(|target| is_slot(target.component)) {
                found = true;
                self.lose_coupling(coupling);
            } else {
                self.network.couplings.push(coupling);
            }
        }
        for transition in take(&mut self.network.transitions) {
            if matches!(&transition.cause, Cause::On { source, .. } if is_slot(source.component)) {
                found = true;
                self.lose_transition(transition);
            } else {
                self.network.transitions.push(transition);
            }
        }
        found
    }
}
