//! The port and the index at each end of a coupling.

use crate::const_text::{Text, nearest, same};
use crate::message::{Message, Ports};
use crate::model::{Component, Input, Output};
use crate::random::hash;
use crate::run::ends::PortOf;
use crate::table::{PortInfo, Shape};

pub type InputOf<C, const ID: u64> = PortOf<Input<C>, <C as Component>::Index, ID>;
pub type OutputOf<C, const ID: u64> = PortOf<Output<C>, <C as Component>::Index, ID>;

/// What has ports: a component, or the model itself.
#[derive(Clone, Copy)]
pub struct Owner {
    pub(super) name: &'static str,
    pub(super) shape: Shape,
    pub(super) inputs: &'static [PortInfo],
    pub(super) outputs: &'static [PortInfo],
}

pub const fn part<C: Component>(name: &'static str) -> Owner {
    slot::<C::Interface>(name, C::SHAPE)
}

/// An owner of which only the interface is known.
pub const fn slot<P: Ports>(name: &'static str, shape: Shape) -> Owner {
    Owner { name, shape, inputs: P::In::PORTS, outputs: P::Out::PORTS }
}

#[inline]
pub(super) const fn has(mut ports: &[PortInfo], name: &str) -> bool {
    while let [port, rest @ ..] = ports {
        if same(port.name, name) {
            return true;
        }
        ports = rest;
    }
    false
}

/// How a coupling uses a port.
#[derive(Clone, Copy)]
pub enum Use {
    Source,
    Target,
    Observed,
    OwnInput,
    OwnOutput,
}

/// A port that exists, on the side that its use needs.
pub struct Found(Owner, &'static str, Use);

#[track_caller]
#[inline]
pub const fn port(owner: Owner, name: &'static str, usage: Use) -> Found {
    let (wanted, others, side, other) = match usage {
        Use::Source | Use::OwnOutput => (owner.outputs, owner.inputs, "output", "input"),
        _ => (owner.inputs, owner.outputs, "input", "output"),
    };
    if has(wanted, name) {
        return Found(owner, name, usage);
    }
    let role = match usage {
        Use::Source => "the source of a coupling",
        Use::Target => "the target of a coupling",
        Use::Observed => "observed",
        Use::OwnInput => "used after `input.`",
        Use::OwnOutput => "used after `output.`",
    };
    let mut text = Text::new();
    if has(others, name) {
        text.add(&["`", owner.name, ".", name, "` is an ", other, ", so it cannot be ", role]);
    } else {
        text.add(&["`", owner.name, "` has no ", side, " `", name, "`"]);
        if let Some(nearest) = nearest(name, wanted) {
            text.add(&["; did you mean `", nearest, "`?"]);
            text.fail();
        }
    }
    if wanted.is_empty() {
        text.add(&["; it has no ", side, "s"]);
    } else {
        text.add(&["; its ", side, if wanted.len() == 1 { " is " } else { "s are " }]);
        text.add_ports(wanted);
    }
    text.fail()
}

/// The port's id, if it is `indexed` just where its owner is a collection.
#[track_caller]
#[inline]
pub const fn index(Found(Owner { name, shape, .. }, port, usage): Found, indexed: bool) -> u64 {
    if shape.is_collection() == indexed {
        return hash(port);
    }
    let mut text = Text::new();
    if indexed {
        text.add(&["`", name, "` is a single model, so it takes no index; "]);
        text.add(&["write `", name, ".", port, "`"]);
        text.fail();
    }
    let [first, first_use, second, second_use] = match usage {
        Use::Target => ["[i].", "` for one member", "[..].", "` for all"],
        _ => ["[_].", "` for any member", "[i].", "` to name it"],
    };
    text.add(&["`", name, "` is a collection, so it needs an index; "]);
    text.add(&["write `", name, first, port, first_use, ", or `", name, second, port, second_use]);
    text.fail()
}

#[track_caller]
#[inline]
pub const fn in_bounds(owner: Owner, index: u64) {
    if let Shape::Array(len) = owner.shape
        && index >= len as u64
    {
        let mut text = Text::new();
        text.add(&["index "]);
        text.add_number(index);
        text.add(&[" is past the end of `", owner.name, "`, whose length is "]);
        text.add_number(len as u64);
        text.fail();
    }
}

/// Refuses a coupling whose ends are both on the wrong side.
#[track_caller]
#[inline]
pub const fn forwards(from: Owner, source: &str, to: Owner, target: &str) -> bool {
    if has(from.outputs, source)
        || has(to.inputs, target)
        || !has(from.inputs, source)
        || !has(to.outputs, target)
    {
        return true;
    }
    let mut text = Text::new();
    text.add(&["this coupling is backwards: `", from.name, ".", source, "` is an input and `"]);
    text.add(&[to.name, ".", target, "` an output; "]);
    text.add(&["write `", to.name, ".", target, " -> ", from.name, ".", source, "`"]);
    text.fail()
}
