//! Rare spellings that the manual allows.

use super::Relay;
use crate::devs::{Atomic, Executive, Structure, atomic, coupled, structure_states};

type Byte = u8;

coupled! {
    #[cfg(not(target_has_atomic = "8"))]
    struct LeftOut { components { missing: Missing } }
}

structure_states! {
    /// Spells the type of a port in two ways.
    pub struct Aliased {
        components { relay: Relay = Relay::default() },
        output { get: u8 };
        couplings { relay.get -> output.get }
        state Empty;
        state First { input { put: u8 } couplings { input.put -> relay.put } }
        state Second { input { put: Byte } couplings { input.put(n) -> relay.put(n + 1) } }
        transitions { start Second; Second -> First on relay.get; First -> Empty on relay.get }
    }
}

/// Replaces a component whose name the handle has a method for.
pub struct Fitter(pub usize);

#[atomic]
impl Atomic for Fitter {}

coupled! {
    /// Has a component called `switch`.
    pub struct Panel {
        components { #[executive] fitter: Fitter = Fitter(0), switch: Fitter = Fitter(1) }
    }
}

impl Executive<Panel> for Fitter {
    fn restructure(&mut self, panel: &mut Structure<Panel>) {
        (**panel).switch().replace(Fitter(2));
    }
}

#[test]
fn an_alias_is_the_same_type() {
    assert_eq!(super::answer(Aliased::new(), AliasedIn::Put(4)), AliasedOut::Get(5));
}

#[test]
fn an_executive_reaches_a_component_called_switch() {
    assert_eq!(crate::devs::Simulation::new(Panel::new()).model().switch.0, 2);
}
