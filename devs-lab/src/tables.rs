//! Questions about a model's `const` tables.

use std::collections::HashSet;
use std::ptr;

use devs_core::table::ModelInfo;

/// Whether `root`, or a model at any depth inside it, passes `test`.
pub(crate) fn contains(root: &'static ModelInfo, test: impl Fn(&ModelInfo) -> bool) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), vec![root]);
    while let Some(model) = waiting.pop() {
        if test(model) {
            return true;
        }
        if seen.insert(ptr::from_ref(model)) {
            waiting.extend(model.components.iter().map(|component| component.model()));
        }
    }
    false
}

/// Whether two tables give the same pictures. The address of a `const` does not tell, as one table
/// may have several, nor does the name, which all instances of a generic model share.
pub(crate) fn same(a: &ModelInfo, b: &ModelInfo) -> bool {
    let (mut waiting, mut seen) = (vec![(a, b)], HashSet::new());
    while let Some((a, b)) = waiting.pop() {
        if ptr::eq(a, b) || !seen.insert((ptr::from_ref(a), ptr::from_ref(b))) {
            continue;
        }
        if a.name != b.name || outline(a) != outline(b) {
            return false;
        }
        waiting.extend(a.components.iter().zip(b.components).map(|(a, b)| (a.model(), b.model())));
    }
    true
}

fn outline(info: &ModelInfo) -> impl PartialEq {
    let ports = info.inputs.iter().chain(info.outputs).map(|port| port.name);
    let texts = (ports.chain(info.couplings.iter().map(|coupling| coupling.text)))
        .chain(info.states.iter().map(|state| state.name))
        .chain(info.transitions.iter().map(|transition| transition.text));
    let components = info.components.iter().map(|component| (component.name, component.shape));
    (texts.collect::<Vec<_>>(), components.collect::<Vec<_>>())
}
