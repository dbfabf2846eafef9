//! `#[cfg]` on ports, components and couplings.

use super::Relay;
use crate::devs::{Bag, Context, Mealy, Outbox, Span, atomic, coupled};

/// Has one of its two inputs.
pub struct Either;

#[atomic(
    input(#[cfg(false)] off: NoSuchType, #[cfg(true)] on: u8),
    output(
        /// A port with a doc comment.
        #[cfg(true)]
        get: u8
    )
)]
impl Mealy for Either {
    fn output(&self, _: Span, inputs: &[EitherIn], out: &mut Outbox<EitherOut>) {
        for EitherIn::On(value) in inputs {
            out.send(EitherOut::Get(*value));
        }
    }

    fn transition(&mut self, _: Span, _: Bag<EitherIn>, _: &mut Context<Self>) {}
}

coupled! {
    /// Has one of two ports of one name.
    pub struct Configured {
        input { #[cfg(true)] put: u8, #[cfg(false)] put: NoSuchType }
        output { get: u8 }
        components {
            either: Either = Either,
            #[cfg(false)] ghost: NoSuchType,
            #[cfg(true)] relay: Relay = Relay::default(),
        }
        couplings {
            input.put -> either.on;
            #[cfg(false)] either.get -> ghost.put;
            #[cfg(true)] either.get -> relay.put;
            relay.get -> output.get;
        }
    }
}

#[test]
fn only_what_is_configured_exists() {
    assert_eq!(super::answer(Configured::new(), ConfiguredIn::Put(7)), ConfiguredOut::Get(7));
}
