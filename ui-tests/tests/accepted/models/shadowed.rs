//! Models among items that hide those of Rust's prelude and of this library's.

use super::Relay;

macro_rules! hide {
    ($($name:ident)*) => {$(
        #[allow(dead_code)]
        struct $name;
    )*};
}

hide!(Option Some None Result Ok Err Box Vec String Clone Copy Debug Default PartialEq Sized Fn Into);
hide!(Iterator Model Ports Message Span Time Context Bag Outbox Input Output Pool Key Variable);

mod core {}
mod devs_core {}

relay!(pub Hidden, put -> get: u8, HiddenIn::Put => HiddenOut::Get);

crate::devs::ports! {
    /// One way in and one way out.
    pub struct Pipe { input { put: u8 } output { get: u8 } }
}

crate::devs::structure_states! {
    /// Uses most of what the macro can generate.
    #[classic]
    pub struct Network {
        ports = Pipe;
        components { pair: [Hidden; 2] = [Hidden::default(), Hidden::default()] }
        variable { #[park] relay: Relay = Relay::default() }
        couplings { input.put(value) -> pair[..].put if value > 0; }
        select { relay, pair }
        state Open(relay) { couplings { pair[1].get(value) -> relay.put(value + 1); relay.get -> output.get; } }
        state Shut { couplings { pair[_].* -> _; } }
        transitions {
            start Open;
            Open -> Shut after crate::devs::Span::from_secs(1);
            Shut -> Open on input.put(0);
        }
    }
}

crate::devs::state_machine! {
    /// Answers at once.
    pub struct Machine {
        ports = Pipe;
        phases { Idle, Busy lasts crate::devs::Span::ZERO }
        transitions { start Idle; Idle -> Busy on input.put; Busy -> Idle send output.get(1); }
    }
}

/// One of two models.
#[derive(crate::devs::Model)]
pub enum Choice {
    /// The network.
    Network(Network),
    /// The machine.
    Machine(Machine),
}

#[test]
fn generated_code_does_not_rely_on_names_in_scope() {
    assert_eq!(super::answer(Choice::Network(Network::new()), PipeIn::Put(6)), PipeOut::Get(7));
    assert_eq!(super::answer(Choice::Machine(Machine::new()), PipeIn::Put(6)), PipeOut::Get(1));
}
