//! What the ends of a coupling carry. `from` and `to` are the ends as written.

use crate::const_text::{Text, same};
use crate::message::Message;
use crate::random::hash;
use crate::run::ends::PortOf;

const SHARE_IT: &str = "` is not `Clone`; derive `Clone`, or share it in an `Rc` or `Arc`";

pub trait Declared {
    /// The payload's type, as written.
    const PAYLOAD: &str;
}

impl<M: Message, I, const ID: u64> Declared for PortOf<M, I, ID> {
    const PAYLOAD: &str = {
        let mut place = 0;
        while hash(M::PORTS[place].name) != ID {
            place += 1;
        }
        M::PORTS[place].type_name
    };
}

#[track_caller]
pub const fn same_payload<From: Declared, To: Declared>(holds: bool, from: &str, to: &str) -> bool {
    if holds {
        return true;
    }
    let mut text = Text::new();
    if same(From::PAYLOAD, To::PAYLOAD) {
        text.add(&["`", from, "` and `", to, "` carry different types"]);
    } else {
        text.add(&["`", from, "` carries `", From::PAYLOAD, "`, "]);
        text.add(&["but `", to, "` takes `", To::PAYLOAD, "`"]);
    }
    text.add(&["; translate it: `", from, "(value) -> ", to, "(…)`"]);
    text.fail()
}

#[track_caller]
pub const fn spreads<To: Declared>(is_clone: bool, from: &str, to: &str) -> bool {
    if is_clone {
        return true;
    }
    let mut text = Text::new();
    text.add(&["`", from, "` goes to `", to, "` of several members, but `", To::PAYLOAD, SHARE_IT]);
    text.fail()
}

#[track_caller]
pub const fn fans_out<From: Declared>(is_clone: bool, from: &str, to: &str, other: &str) -> bool {
    if is_clone {
        return true;
    }
    let mut text = Text::new();
    text.add(&["`", from, "` goes to both `", to, "` and `", other, "`, "]);
    text.add(&["but its `", From::PAYLOAD, SHARE_IT]);
    text.fail()
}
