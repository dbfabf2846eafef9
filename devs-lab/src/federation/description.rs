//! What a model's tables tell before it is built.

use crate::tables::contains;
use devs_core::Model;
use devs_core::table::{CouplingKind, ModelInfo, ModelKind};
use std::any::type_name;
use std::collections::HashSet;
use std::ptr;

#[derive(Clone, Debug, Hash)]
pub(super) struct Description {
    type_name: &'static str,
    /// Whether it may contain a Mealy model.
    pub has_mealy: bool,
    /// Whether a Mealy model may send one of its outputs, so that this answers an input at once.
    pub answers: bool,
}

impl Description {
    pub fn of<M: Model>() -> Self {
        let (has_mealy, answers) = (contains(M::INFO, may_be_mealy), answers(M::INFO));
        Self { type_name: type_name::<M>(), has_mealy, answers }
    }
}

fn may_be_mealy(model: &ModelInfo) -> bool {
    matches!(model.kind, ModelKind::Mealy | ModelKind::Erased)
}

/// Follows each output back through the couplings to the atomic models that feed it.
fn answers(root: &'static ModelInfo) -> bool {
    let mut seen = HashSet::new();
    let mut open: Vec<_> = root.outputs.iter().map(|port| (root, port.name)).collect();
    while let Some((model, port)) = open.pop() {
        if may_be_mealy(model) {
            return true;
        }
        if !seen.insert((ptr::from_ref(model), port)) {
            continue;
        }
        if model.kind == ModelKind::Choice {
            open.extend(model.components.iter().map(|choice| (choice.model(), port)));
        }
        for coupling in model.couplings {
            if coupling.kind == CouplingKind::Output
                && coupling.to.is_some_and(|to| to.port == port)
                && let Some(sender) = coupling.from.component
            {
                open.push((model.components[sender].model(), coupling.from.port));
            }
        }
    }
    false
}
