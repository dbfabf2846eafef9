//! The couplings, and whether they serve the network's own ports.

use std::mem::take;

use quote::{ToTokens, quote};
use syn::Expr;

use super::Checker;
use super::ends::Scope;
use crate::names::same;
use crate::syntax::network::{Coupling, Orphan, Source, Target};
use crate::tokens::alike;

impl Checker<'_> {
    pub(super) fn couplings(&mut self) {
        for mut coupling in take(&mut self.network.couplings) {
            let scope =
                Scope { states: self.scope(coupling.state), common: coupling.state.is_none() };
            let sound = if self.is_reversed(&coupling) {
                false
            } else {
                let mut sound = self.source(&mut coupling.source, &scope);
                for target in &mut coupling.targets {
                    sound &= self.target(target, &scope);
                }
                sound && self.has_sound_form(&coupling) && self.has_sound_targets(&coupling)
            };
            if sound {
                self.network.couplings.push(coupling);
            } else {
                self.lose_coupling(coupling);
            }
        }
    }

    pub(super) fn lose_coupling(&mut self, coupling: Coupling) {
        self.network.broken = true;
        let Coupling { source, mut targets, guard, .. } = coupling;
        let code = targets.iter_mut().flat_map(|target| [target.index.take(), target.value.take()]);
        let expressions = code.chain([guard]).flatten().collect();
        let reversed = source.owner == "output";
        let targets = targets.into_iter().filter(|target| reversed || target.component.is_none());
        self.network.excused.extend(targets.map(|target| (target.owner, Some(target.port))));
        self.lose_source(source, expressions);
    }

    pub(super) fn lose_source(&mut self, source: Source, expressions: Vec<Expr>) {
        let patterns = source.index.into_iter().chain(source.pattern).collect();
        self.network.orphans.push(Orphan { patterns, expressions });
        self.network.excused.push((source.owner, source.port));
    }

    /// `output.a -> input.b` is one mistake, not two.
    fn is_reversed(&mut self, coupling: &Coupling) -> bool {
        let owner = &coupling.source.owner;
        let reversed =
            owner == "output" && coupling.targets.iter().any(|target| target.owner == "input");
        if reversed {
            self.errors.add(owner, "`output` can only be a target and `input` only a source, each of a coupling with a component");
        }
        reversed
    }

    /// The rules of `*` and `observe`.
    fn has_sound_form(&mut self, coupling: &Coupling) -> bool {
        let Coupling { observe, source, targets, guard, .. } = coupling;
        let owner = &source.owner;
        let plain = targets.is_empty() && guard.is_none() && source.pattern.is_none();
        let message = if source.port.is_none() && (*observe || !plain) {
            format!("`*` only discards, as in `{owner}.* -> _;`; name the port")
        } else if *observe && source.component.is_none() {
            "`observe` copies what a component's input receives; for the model's own input, remove `observe`".to_owned()
        } else if *observe && targets.is_empty() {
            "`observe` needs a target to give its copy to".to_owned()
        } else {
            return true;
        };
        self.errors.add(source_tokens(source), message);
        false
    }

    fn has_sound_targets(&mut self, coupling: &Coupling) -> bool {
        let source = &coupling.source;
        let twins: Vec<_> =
            self.network.couplings.iter().filter(|other| same_messages(other, coupling)).collect();
        if coupling.targets.is_empty() && twins.iter().any(|other| other.targets.is_empty()) {
            self.errors.add(
                source_tokens(source),
                format!("duplicate coupling: `{}` is already there", coupling.text),
            );
            return false;
        }
        let may_loop = coupling.observe || coupling.allow_self_loop || self.network.allow_self_loop;
        for (position, target) in coupling.targets.iter().enumerate() {
            let (from, to) = (source_name(source), format!("{}.{}", target.owner, target.port));
            let single = source.index.is_none() && target.index.is_none();
            let mut earlier =
                twins.iter().flat_map(|other| &other.targets).chain(&coupling.targets[..position]);
            let message = if source.component.is_none() && target.component.is_none() {
                format!("`{from}` goes straight to `{to}`; a message must pass through a component")
            } else if source.component == target.component && single && !may_loop {
                format!(
                    "`{}` is coupled to itself; if that is meant, put `#[allow(self_loop)]` on the coupling",
                    source.owner
                )
            } else if earlier.any(|other| same_target(other, target)) {
                format!(
                    "duplicate coupling: `{from}` already goes to `{to}`, so each message would arrive twice"
                )
            } else {
                continue;
            };
            let Target { owner, port, .. } = target;
            self.errors.add(quote!(#owner #port), message);
            return false;
        }
        true
    }

    pub(super) fn own_ports_coupled(&mut self) {
        let network = &*self.network;
        let sources =
            network.couplings.iter().map(|coupling| &coupling.source).chain(network.triggers());
        let read: Vec<_> = sources
            .filter(|source| source.component.is_none())
            .flat_map(|source| &source.port)
            .collect();
        let targets = network.couplings.iter().flat_map(|coupling| &coupling.targets);
        let fed: Vec<_> = targets
            .filter(|target| target.component.is_none())
            .map(|target| &target.port)
            .collect();
        let excused = |name| {
            let own = network
                .excused
                .iter()
                .filter(|(owner, _)| network.component_index(owner).is_none());
            network.has_lost(name) || own.flat_map(|(_, port)| port).any(|port| port == name)
        };

        for name in network.inputs.iter().map(|port| &port.name) {
            if !read.contains(&name) && !excused(name) {
                self.errors.add(name, format!("input `{name}` goes nowhere; couple it, or discard it with `input.{name} -> _;`"));
            }
        }
        for name in network.outputs.iter().map(|port| &port.name) {
            if !fed.contains(&name) && !excused(name) {
                self.errors.add(name, format!("nothing feeds output `{name}`; add `component.port -> output.{name};`, or remove it"));
            }
        }
    }
}

/// The tokens that an error about `source` underlines.
pub(super) fn source_tokens(Source { owner, port, .. }: &Source) -> impl ToTokens {
    quote!(#owner #port)
}

pub(super) fn source_name(source: &Source) -> String {
    let port = source.port.as_ref().map_or_else(|| "*".to_owned(), ToString::to_string);
    format!("{}.{port}", source.owner)
}

/// Whether two couplings take the very same messages in some state.
fn same_messages(a: &Coupling, b: &Coupling) -> bool {
    a.source.component == b.source.component
        && (a.state == b.state || a.state.is_none() || b.state.is_none())
        && a.observe == b.observe
        && a.source.port == b.source.port
        && alike(&a.source.index, &b.source.index)
        && alike(&a.source.pattern, &b.source.pattern)
        && alike(&a.guard, &b.guard)
}

fn same_target(a: &Target, b: &Target) -> bool {
    same(&a.owner, &b.owner)
        && a.port == b.port
        && alike(&a.index, &b.index)
        && alike(&a.value, &b.value)
}
