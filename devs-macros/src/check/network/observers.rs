//! Where the copies that `observe` makes end up.

use super::Checker;
use super::couplings::{source_name, source_tokens};
use crate::syntax::network::{Coupling, Target};

impl Checker<'_> {
    pub(super) fn observers(&mut self) {
        // From the back, so that of a cycle the coupling that closes it is blamed.
        for index in (0..self.network.couplings.len()).rev() {
            if let Some(message) = self.observer_mistake(index) {
                let coupling = self.network.couplings.remove(index);
                self.errors.add(source_tokens(&coupling.source), message);
                self.lose_coupling(coupling);
            }
        }
    }

    fn observer_mistake(&self, index: usize) -> Option<String> {
        let couplings = &self.network.couplings;
        let observer = Some(&couplings[index]).filter(|coupling| coupling.observe)?;
        let name = source_name(&observer.source);
        let mut states: Vec<_> = self.scope(observer.state).into_iter().map(Some).collect();
        if states.is_empty() {
            states.push(None);
        }
        states.into_iter().find_map(|state| {
            let in_force = |coupling: &&Coupling| coupling.state.is_none() || coupling.state == state;
            let in_force: Vec<_> = couplings.iter().filter(in_force).collect();
            let feeding = upstream(observer, &in_force);
            let own_input = feeding.iter().find(|coupling| coupling.source.component.is_none());
            let own_output = observer.targets.iter().find(|target| target.component.is_none());
            if feeding.iter().any(|coupling| std::ptr::eq(*coupling, observer)) {
                Some(format!("the copy of what `{name}` receives comes back to `{name}`, and would be copied for ever"))
            } else {
                let (from, to) = (source_name(&own_input?.source), &own_output?.port);
                Some(format!("observing `{name}` takes `{from}` straight to `output.{to}`; a message must pass through a component"))
            }
        })
    }
}

/// The couplings whose messages `observer` copies, at first hand or through other observers.
fn upstream<'a>(observer: &'a Coupling, couplings: &[&'a Coupling]) -> Vec<&'a Coupling> {
    let mut found: Vec<&Coupling> = Vec::new();
    let mut open = vec![observer];
    while let Some(Coupling { source, .. }) = open.pop() {
        let observed = |target: &Target| {
            target.component == source.component && Some(&target.port) == source.port.as_ref()
        };
        for &coupling in couplings {
            if coupling.targets.iter().any(observed)
                && !found.iter().any(|known| std::ptr::eq(*known, coupling))
            {
                found.push(coupling);
                open.extend(coupling.observe.then_some(coupling));
            }
        }
    }
    found
}
