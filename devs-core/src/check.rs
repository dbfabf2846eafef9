//! The compile-time checks that need other models' tables.
//!
//! Generated code calls these in `const` items spanned on the user's tokens. A check that stands
//! in a type gives a type that the compiler knows to be wrong, so nothing that uses it is reported.

mod constant;
mod coverage;
mod flow;
mod text;

use core::marker::PhantomData;

pub use constant::{AnyConstant, Constant, kind_of};
pub use coverage::{all_coupled, own_ports_used};
pub use flow::{Cycle, Flow};
use text::{Text, same};

use crate::model::Component;
use crate::random::hash;
use crate::structure::{Executive, Managed};
use crate::table::{PortInfo, Shape};

/// `T`, once the check in `PASSED` has been evaluated.
pub type Checked<T, const PASSED: bool> = <Gate<PASSED> as Pass<T>>::Type;

pub struct Gate<const PASSED: bool>;

pub trait Pass<T> {
    type Type;
}

impl<T, const PASSED: bool> Pass<T> for Gate<PASSED> {
    type Type = T;
}

/// Facts about concrete types. An inherent const, where it exists, hides that of [`Otherwise`].
pub struct Facts<A, B = ()>(PhantomData<(A, B)>);

pub trait Otherwise {
    const IS_COMPONENT: bool = false;
    const IS_CLONE: bool = false;
    const IS_PARTIAL_EQ: bool = false;
    const IS_EXECUTIVE: bool = false;
    const ARE_SAME: bool = false;
}

impl<A, B> Otherwise for Facts<A, B> {}

impl<A: Component> Facts<A> {
    pub const IS_COMPONENT: bool = true;
}

impl<A: Clone> Facts<A> {
    pub const IS_CLONE: bool = true;
}

impl<A: PartialEq> Facts<A> {
    pub const IS_PARTIAL_EQ: bool = true;
}

impl<A: Executive<N>, N: Managed> Facts<A, N> {
    pub const IS_EXECUTIVE: bool = true;
}

impl<A> Facts<A, A> {
    pub const ARE_SAME: bool = true;
}

#[track_caller]
pub const fn require(holds: bool, complaint: &str) -> bool {
    assert!(holds, "{}", complaint);
    true
}

const fn find(mut ports: &[PortInfo], name: &str) -> Option<PortInfo> {
    while let [port, rest @ ..] = ports {
        if same(port.name, name) {
            return Some(*port);
        }
        ports = rest;
    }
    None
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

/// The id of `owner.name`, which must be among `wanted`; `others` are the ports of the other side.
#[track_caller]
pub const fn port(
    owner: &str,
    name: &str,
    usage: Use,
    wanted: &[PortInfo],
    others: &[PortInfo],
) -> u64 {
    if find(wanted, name).is_some() {
        return hash(name);
    }
    let (side, other, role) = match usage {
        Use::Source => ("output", "input", "the source of a coupling"),
        Use::Target => ("input", "output", "the target of a coupling"),
        Use::Observed => ("input", "output", "observed"),
        Use::OwnInput => ("input", "output", "used after `input.`"),
        Use::OwnOutput => ("output", "input", "used after `output.`"),
    };
    let mut text = Text::new();
    if find(others, name).is_some() {
        text.add(&["`", owner, ".", name, "` is an ", other, ", so it cannot be ", role]);
    } else {
        text.add(&["`", owner, "` has no ", side, " `", name, "`"]);
        if let Some(nearest) = text::nearest(name, wanted) {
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

/// Requires a state machine to have a rule for each of `inputs`. If a rule names another port,
/// that is the mistake, and [`port`] reports it.
#[track_caller]
pub const fn handled(machine: &str, mut inputs: &[PortInfo], named: &[&str]) {
    let mut rest = named;
    while let [name, others @ ..] = rest {
        if find(inputs, name).is_none() {
            return;
        }
        rest = others;
    }
    while let [PortInfo { name, .. }, others @ ..] = inputs {
        rest = named;
        while let [first, later @ ..] = rest
            && !same(first, name)
        {
            rest = later;
        }
        if rest.is_empty() {
            let mut text = Text::new();
            text.add(&["no phase of `", machine, "` handles the input `", name, "`; add a rule, "]);
            text.add(&["or ignore it with `_ -> _ on input.", name, ";`"]);
            text.fail();
        }
        inputs = others;
    }
}

#[track_caller]
pub const fn index(owner: &str, port: &str, shape: Shape, indexed: bool, usage: Use) -> bool {
    let mut text = Text::new();
    match (shape.is_collection(), indexed, usage) {
        (false, true, _) => text.add(&[
            "`",
            owner,
            "` is a single model, so it takes no index; write `",
            owner,
            ".",
            port,
            "`",
        ]),
        (true, false, Use::Target) => text.add(&[
            "`",
            owner,
            "` is a collection, so it needs an index; write `",
            owner,
            "[i].",
            port,
            "` for one member, or `",
            owner,
            "[..].",
            port,
            "` for all",
        ]),
        (true, false, _) => text.add(&[
            "`",
            owner,
            "` is a collection, so it needs an index; write `",
            owner,
            "[_].",
            port,
            "` for any member, or `",
            owner,
            "[i].",
            port,
            "` to name it",
        ]),
        _ => return true,
    }
    text.fail()
}

#[track_caller]
pub const fn in_bounds(owner: &str, shape: Shape, index: u64) {
    if let Shape::Array(len) = shape
        && index >= len as u64
    {
        let mut text = Text::new();
        text.add(&["index "]);
        text.add_number(index);
        text.add(&[" is past the end of `", owner, "`, whose length is "]);
        text.add_number(len as u64);
        text.fail();
    }
}

/// An end of a coupling: its text, its port's name, and the ports of its side.
pub type Named<'a> = (&'a str, &'a str, &'a [PortInfo]);

const fn payload(end: Named) -> &'static str {
    match find(end.2, end.1) {
        Some(port) => port.type_name,
        None => "",
    }
}

/// Each end comes with its owner's inputs, and then its outputs.
#[track_caller]
pub const fn forwards(
    from: Named,
    from_outputs: &[PortInfo],
    to: Named,
    to_outputs: &[PortInfo],
) -> bool {
    if find(from_outputs, from.1).is_some() || find(to.2, to.1).is_some() {
        return true;
    }
    if find(from.2, from.1).is_none() || find(to_outputs, to.1).is_none() {
        return true;
    }
    let mut text = Text::new();
    text.add(&[
        "this coupling is backwards: `",
        from.0,
        "` is an input and `",
        to.0,
        "` an output",
    ]);
    text.add(&["; write `", to.0, " -> ", from.0, "`"]);
    text.fail()
}

#[track_caller]
pub const fn spreads(is_clone: bool, from: &str, to: Named) -> bool {
    if is_clone {
        return true;
    }
    let mut text = Text::new();
    text.add(&["`", from, "` goes to `", to.0, "` of several members, but `", payload(to)]);
    text.add(&["` is not `Clone`; derive `Clone`, or share it in an `Rc` or `Arc`"]);
    text.fail()
}

#[track_caller]
pub const fn same_payload(are_same: bool, from: Named, to: Named) -> bool {
    if are_same {
        return true;
    }
    let mut text = Text::new();
    if same(payload(from), payload(to)) {
        text.add(&["`", from.0, "` and `", to.0, "` carry different types"]);
    } else {
        text.add(&[
            "`",
            from.0,
            "` carries `",
            payload(from),
            "`, but `",
            to.0,
            "` takes `",
            payload(to),
            "`",
        ]);
    }
    text.add(&["; translate it: `", from.0, "(value) -> ", to.0, "(…)`"]);
    text.fail()
}

#[track_caller]
pub const fn fans_out(is_clone: bool, from: Named, first: &str, second: &str) -> bool {
    if is_clone {
        return true;
    }
    let mut text = Text::new();
    text.add(&[
        "`",
        from.0,
        "` goes to both `",
        first,
        "` and `",
        second,
        "`, but its `",
        payload(from),
    ]);
    text.add(&["` is not `Clone`; derive `Clone`, or share it in an `Rc` or `Arc`"]);
    text.fail()
}
