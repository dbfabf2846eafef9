//! The two ends of a coupling.

use quote::ToTokens;
use syn::Ident;

use super::Checker;
use crate::syntax::network::{Source, Target};
use crate::syntax::ports::Port;

/// Where a coupling or a trigger is in force.
pub(super) struct Scope {
    pub states: Vec<usize>,
    /// Whether it is written outside the states.
    pub common: bool,
}

impl Checker<'_> {
    /// Resolves a source, and says whether it is sound.
    pub(super) fn source(&mut self, source: &mut Source, scope: &Scope) -> bool {
        let owner = &source.owner;
        match &source.port {
            Some(port) if owner == "output" => {
                self.unless_lost(owner, format!("`output.{port}` is an output of `{}` itself, so it can only be a target; a source is `input.port` or a component's output", self.network.name));
                self.lose_own_ports();
                false
            }
            Some(port) if owner == "input" => {
                self.own_port(owner, source.index.as_ref(), port, scope)
            }
            None if owner == "input" || owner == "output" => {
                self.errors.add(
                    owner,
                    "`*` stands for a component's outputs; name the model's own ports one by one",
                );
                self.lose_own_ports();
                false
            }
            _ => {
                source.component = self.present_component(owner, scope);
                source.component.is_some()
            }
        }
    }

    /// Resolves a target, and says whether it is sound.
    pub(super) fn target(&mut self, target: &mut Target, scope: &Scope) -> bool {
        let Target { owner, port, .. } = &*target;
        if owner == "input" {
            self.unless_lost(owner, format!("`input.{port}` is an input of `{}` itself, so it can only be a source; a target is `output.port` or a component's input", self.network.name));
            self.lose_own_ports();
            false
        } else if owner == "output" {
            self.own_port(owner, target.index.as_ref(), port, scope)
        } else {
            target.component = self.present_component(owner, scope);
            target.component.is_some()
        }
    }

    /// Any of the network's own ports may be the one that a wrong end was meant to couple.
    fn lose_own_ports(&mut self) {
        let ports = self.network.inputs.iter().chain(&self.network.outputs);
        let names: Vec<_> = ports.map(|port| port.name.clone()).collect();
        self.network.lose(names);
    }

    fn present_component(&mut self, name: &Ident, scope: &Scope) -> Option<usize> {
        if self.network.component_index(name).is_none() && !self.network.has_lost(name) {
            let model = &self.network.name;
            let meant = match name.to_string().as_str() {
                "inputs" => Some("input"),
                "outputs" => Some("output"),
                _ => None,
            };
            if let Some(meant) = meant {
                self.errors.add(
                    name,
                    format!("`{model}` has no component `{name}`; did you mean `{meant}`?"),
                );
                return None;
            }
        }
        // The dropped coupling excuses its own port, so the other checks of the components go on.
        let lost = self.network.lost.len();
        let component = self.component(name);
        self.network.lost.truncate(lost);
        let component = component?;
        let Some(&state) =
            scope.states.iter().find(|&&state| !self.network.is_present(component, state))
        else {
            return Some(component);
        };
        let state = &self.network.states[state].name;
        let fix = if scope.common {
            "move this coupling into the states that list it".to_owned()
        } else {
            format!("list it, as in `state {state}({name})`")
        };
        self.unless_lost(name, format!("component `{name}` is absent from state `{state}`; {fix}"));
        None
    }

    fn own_port(
        &mut self,
        side: &Ident,
        index: Option<impl ToTokens>,
        name: &Ident,
        scope: &Scope,
    ) -> bool {
        if let Some(index) = index {
            self.errors.add(index, format!("`{side}` is no collection, so it takes no index"));
            return false;
        }
        if self.network.ports.is_some() {
            return !self.network.has_lost(name);
        }
        let (ports, opposite, other_side) = if side == "input" {
            (&self.network.inputs, &self.network.outputs, "output")
        } else {
            (&self.network.outputs, &self.network.inputs, "input")
        };
        let called = |port: &&Port| port.name == *name;
        let Some(port) = ports.iter().find(called) else {
            if opposite.iter().any(|port| called(&port)) {
                let model = &self.network.name;
                self.unless_lost(
                    name,
                    format!("`{name}` is an {other_side} of `{model}`, not an {side}"),
                );
                self.lose_own_ports();
            } else {
                let known = ports.iter().map(|port| port.name.clone()).collect();
                self.unknown(name, &side.to_string(), known);
            }
            return false;
        };
        let absent = |state: &&usize| !port.states.is_empty() && !port.states.contains(state);
        let Some(&state) = scope.states.iter().find(absent) else { return true };
        let state = &self.network.states[state].name;
        self.unless_lost(name, format!("{side} `{name}` is absent from state `{state}`; declare it there too, or outside the states"));
        false
    }
}
