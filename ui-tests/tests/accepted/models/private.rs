//! Private payloads and components, in private and in public models.

use crate::devs::{Bag, Context, Mealy, Outbox, Span, atomic, coupled};

#[derive(Clone, Debug, Default, PartialEq)]
struct Secret(u8);

relay!(Hidden, put -> get: Secret, HiddenIn::Put => HiddenOut::Get);

struct Whisper;

#[atomic(input(put: Secret), output(get: Secret))]
impl Mealy for Whisper {
    fn output(&self, _: Span, inputs: &[WhisperIn], out: &mut Outbox<WhisperOut>) {
        for WhisperIn::Put(secret) in inputs {
            out.send(WhisperOut::Get(secret.clone()));
        }
    }

    fn transition(&mut self, _: Span, _: Bag<WhisperIn>, _: &mut Context<Self>) {}
}

coupled! {
    /// Public, with a private payload and private components.
    pub struct Facade {
        input { put: Secret }
        output { get: u8 }
        components { hidden: Hidden = Hidden::default(), whisper: Whisper = Whisper }
        couplings {
            input.put -> hidden.put;
            hidden.get -> whisper.put;
            whisper.get(Secret(value)) -> output.get(value);
        }
    }
}

#[test]
fn a_private_payload_passes() {
    assert_eq!(super::answer(Facade::new(), FacadeIn::Put(Secret(7))), FacadeOut::Get(7));
}
