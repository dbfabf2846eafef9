//! Keywords, non-ASCII letters and the macros' own words as names; several models in one module.

use super::Relay;
use crate::devs::{Span, coupled, state_machine, structure_states};

relay!(pub Keywords, in -> type: u8, KeywordsIn::In => KeywordsOut::Type);
relay!(pub Größe, größe -> λ: u8, GrößeIn::Größe => GrößeOut::Λ);

coupled! {
    /// Ports and components with awkward names.
    pub struct Awkward {
        input { in: u8 }
        output { 出口: u8 }
        components {
            r#loop: Keywords = Keywords::default(),
            maß: Größe = Größe::default(),
            observe: Relay = Relay::default(),
            new: Relay = Relay::default(),
        }
        couplings {
            input.in -> r#loop.r#in;
            r#loop.type -> maß.größe;
            maß.λ -> observe.put;
            observe.get -> new.put;
            new.get -> output.出口;
        }
    }
}

coupled! {
    /// Variables with the names that generated code is likely to want.
    pub struct Variables {
        input { value: u8 }
        output { value: (u8, usize) }
        params { index: usize, net: u8 }
        components { parts: [Relay; 2] = Default::default() }
        couplings {
            input.value(message) -> parts[self.index].put(message + self.net);
            parts[index].get(value) -> output.value((value, index));
        }
    }
}

coupled! {
    /// Variables with the very names that generated code has.
    pub struct Underscores {
        input { value: u8 }
        output { value: (u8, usize) }
        components { parts: [Relay; 2] = Default::default() }
        couplings {
            input.value(__net) -> parts[usize::from(__net)].put(__net + 1);
            parts[__value].get(__index) -> output.value((__index, __value));
        }
    }
}

structure_states! {
    /// States called like the macro's words.
    pub struct Words {
        input { on: u8 }
        output { after: u8 }
        variable { start: Relay = Relay::default(), with: Relay }
        state Start(start) { couplings { input.on -> start.put; } }
        state State(with) { couplings { with.get -> output.after; } }
        transitions {
            start Start;
            Start -> State on start.get(row) with { with: Relay(crate::devs::Slot::new(row)) };
        }
    }
}

state_machine! {
    /// Keywords as a machine's ports.
    pub struct Machine {
        input { in: u8 }
        output { return: u8 }
        variables { inputs: u8 = 0 }
        phases { Idle, Busy lasts Span::ZERO }
        transitions {
            start Idle;
            Idle -> Busy on input.in(out) do { self.inputs = out; };
            Busy -> Idle send output.return(self.inputs);
        }
    }
}

#[test]
fn messages_reach_the_right_ports() {
    use super::answer;

    assert_eq!(answer(Awkward::new(), AwkwardIn::In(7)), AwkwardOut::出口(7));
    assert_eq!(answer(Variables::new(1, 5), VariablesIn::Value(2)), VariablesOut::Value((7, 1)));
    assert_eq!(answer(Underscores::new(), UnderscoresIn::Value(1)), UnderscoresOut::Value((2, 1)));
    assert_eq!(answer(Words::new(), WordsIn::On(7)), WordsOut::After(7));
    assert_eq!(answer(Machine::new(), MachineIn::In(7)), MachineOut::Return(7));
}
