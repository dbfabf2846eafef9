//! Models inside a function, and inside another macro.

use super::Relay;

/// A network whose tokens come partly from a macro and partly from its caller.
macro_rules! wrapper {
    ($name:ident, $part:ident: $ty:ty = $init:expr, $value:pat => $translated:expr, $index:expr) => {
        $crate::devs::coupled! {
            /// Wraps a pair of components.
            pub struct $name {
                input { put: u8 }
                output { get: u8 }
                params { limit: u8 }
                components { $part: [$ty; 2] = [$init, $init] }
                couplings {
                    input.put(value) -> $part[$index].put if value < self.limit;
                    $part[_].get($value) -> output.get($translated);
                }
            }
        }
    };
}

const LAST: usize = 1;
const BOTH: core::ops::Range<usize> = 0..2;

wrapper!(Wrapper, inner: Relay = Relay::default(), value => value * 2, LAST);
wrapper!(Broadcast, inner: Relay = Relay::default(), value => value, BOTH);

#[test]
fn a_macro_can_write_a_model() {
    assert_eq!(super::answer(Wrapper::new(9), WrapperIn::Put(4)), WrapperOut::Get(8));
}

#[test]
fn a_function_can_hold_models() {
    relay!(Local, put -> get: u8, LocalIn::Put => LocalOut::Get);
    wrapper!(Outer, local: Local = Local::default(), value => value + 1, 0);

    assert_eq!(super::answer(Outer::new(9), OuterIn::Put(4)), OuterOut::Get(5));
}
