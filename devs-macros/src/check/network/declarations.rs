//! Ports, params and components.

use std::collections::HashMap;

use std::mem::take;

use syn::Ident;

use super::Checker;
use crate::check::ports::check_ports;
use crate::names::{plain, same};
use crate::syntax::ports::Port;
use crate::tidy::tidy;
use crate::tokens::alike;

impl Checker<'_> {
    pub(super) fn ports(&mut self) {
        let (inputs, outputs) = (take(&mut self.network.inputs), take(&mut self.network.outputs));
        if let (Some(interface), Some(port)) =
            (&self.network.ports, inputs.iter().chain(&outputs).next())
        {
            let (model, interface) = (&self.network.name, tidy(interface));
            let message = format!(
                "`{model}` takes its ports from `{interface}`, so it declares none of its own"
            );
            self.errors.add(&port.name, message);
            self.network.lose(inputs.into_iter().chain(outputs).map(|port| port.name));
            return;
        }
        self.network.inputs = self.merge(inputs);
        self.network.outputs = self.merge(outputs);
    }

    /// Makes one port of those that several states declare.
    fn merge(&mut self, declared: Vec<Port>) -> Vec<Port> {
        let mut ports: Vec<Port> = Vec::new();
        for port in declared {
            let elsewhere = |first: &&mut Port| {
                first.name == port.name
                    && !first.states.is_empty()
                    && port.states.first().is_some_and(|state| !first.states.contains(state))
            };
            let Some(first) = ports.iter_mut().find(elsewhere) else {
                ports.push(port);
                continue;
            };
            if !alike(&first.ty, &port.ty) {
                let (name, there, here) = (&port.name, tidy(&first.ty), tidy(&port.ty));
                let state = &self.network.states[first.states[0]].name;
                let complaint = format!(
                    "port `{name}` has two types: `{there}` in state `{state}` and `{here}` here; give it one type, or two names"
                );
                // One may be an alias of the other, which only a `const` without parameters can tell.
                if !self.network.generics.params.is_empty() {
                    self.errors.add(&port.ty, complaint);
                    self.network.lose([port.name]);
                    continue;
                }
                first.respellings.push((port.ty, complaint));
            }
            first.states.extend(port.states);
        }
        let names: Vec<_> = ports.iter().map(|port| port.name.clone()).collect();
        check_ports(&mut ports, self.errors);
        for name in &names {
            let declared = names.iter().filter(|other| *other == name).count();
            if declared != ports.iter().filter(|port| port.name == *name).count() {
                self.network.lose([name.clone()]);
            }
        }
        ports
    }

    /// Params and components are the fields of one struct.
    pub(super) fn fields(&mut self) {
        let mut params = take(&mut self.network.params);
        let mut components = take(&mut self.network.components);
        let mut seen = HashMap::new();
        params.retain(|param| self.is_new(&param.name, "param", &mut seen));
        components.retain(|component| {
            let name = &component.name;
            let taken = if name == "input" || name == "output" {
                "in a coupling that means the model's own ports"
            } else if component.variable && (name == "state" || name == "new") {
                "the model has a function of that name"
            } else {
                return self.is_new(name, "component", &mut seen);
            };
            self.errors.add(name, format!("a component cannot be called `{name}`: {taken}"));
            self.network.lose([name.clone()]);
            false
        });
        self.network.params = params;
        self.network.components = components;
    }

    fn is_new(
        &mut self,
        name: &Ident,
        kind: &'static str,
        seen: &mut HashMap<String, &'static str>,
    ) -> bool {
        let message = match seen.get(&plain(name)) {
            Some(first) if *first == kind => format!("{kind} `{name}` is declared twice"),
            Some(first) => format!("`{name}` is both a {first} and a {kind}; rename one"),
            None => {
                seen.insert(plain(name), kind);
                return true;
            }
        };
        self.errors.add(name, message);
        self.network.lose([name.clone()]);
        false
    }

    /// `#[park]` and `#[executive]`.
    pub(super) fn roles(&mut self) {
        let mut executive = None;
        for component in &mut self.network.components {
            let name = &component.name;
            if component.park && !component.variable {
                component.park = false;
                self.errors.add(name, format!("`{name}` never leaves, so it cannot be parked; move it to `variable`, or remove `#[park]`"));
            }
            if !component.executive {
                continue;
            }
            if let Some(first) = &executive {
                let model = &self.network.name;
                self.errors.add(name, format!("`{model}` has two executives, `{first}` and `{name}`; a network has at most one"));
                component.executive = false;
                continue;
            }
            executive = Some(name.clone());
            if component.variable {
                self.errors.add(name, format!("executive `{name}` is variable, but must exist in every state; move it to `components`"));
                (component.variable, component.park) = (false, false);
                for state in &mut self.network.states {
                    state.components.retain(|member| !same(member, name));
                }
                self.network.lost.push(name.clone());
                self.network.broken = true;
            }
        }
    }
}
