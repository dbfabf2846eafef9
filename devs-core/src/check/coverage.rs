//! Ports that no coupling or rule serves.

use super::ends::{Owner, has};
use crate::const_text::{Text, same};
use crate::table::PortInfo;

#[inline]
const fn contains(mut names: &[&str], name: &str) -> bool {
    while let [first, rest @ ..] = names {
        if same(first, name) {
            return true;
        }
        names = rest;
    }
    false
}

/// The ports that are neither `used` nor `excused`.
#[derive(Clone, Copy)]
struct Unused<'a> {
    ports: &'a [PortInfo],
    used: &'a [&'a str],
    excused: &'a [&'a str],
}

impl Unused<'_> {
    #[inline]
    const fn next(&mut self) -> Option<&'static str> {
        while let [PortInfo { name, .. }, rest @ ..] = self.ports {
            self.ports = rest;
            if !contains(self.used, name) && !contains(self.excused, name) {
                return Some(name);
            }
        }
        None
    }

    /// The first, and whether there are more. There are none if a used name is unknown, as that
    /// one is probably misspelt.
    #[inline]
    const fn first(mut self) -> Option<(&'static str, bool)> {
        let (all, mut used) = (self.ports, self.used);
        let Some(first) = self.next() else { return None };
        while let [name, rest @ ..] = used {
            if !has(all, name) {
                return None;
            }
            used = rest;
        }
        Some((first, self.next().is_some()))
    }

    /// Adds their names, each after `owner` and `dot`.
    #[inline]
    const fn list(mut self, text: &mut Text, owner: &str, dot: &str) {
        let mut separator = "";
        while let Some(name) = self.next() {
            text.add(&[separator, "`", owner, dot, name, "`"]);
            separator = ", ";
        }
    }
}

/// Each of `states` is a phrase for a state, and the ports that are coupled in it. An output among
/// `targets` is a mistake that is reported at its coupling.
#[track_caller]
#[inline]
pub const fn all_coupled(
    Owner { name: owner, shape, inputs, outputs }: Owner,
    mut targets: &[&str],
    excused: &[&str],
    mut states: &[(&str, &[&str])],
) {
    while let [target, rest @ ..] = targets {
        if !has(inputs, target) && has(outputs, target) {
            return;
        }
        targets = rest;
    }
    while let [(state, used), rest @ ..] = states {
        let unused = Unused { ports: outputs, used, excused };
        if let Some((first, several)) = unused.first() {
            let (mut text, index) = (Text::new(), if shape.is_collection() { "[_]" } else { "" });
            text.add(&[if several { "outputs " } else { "output " }]);
            unused.list(&mut text, owner, ".");
            let (verb, them, port) =
                if several { (" go", "them", "*") } else { (" goes", "it", first) };
            text.add(&[verb, " nowhere", state, "; couple ", them, ", or discard ", them]);
            text.add(&[" with `", owner, index, ".", port, " -> _;`"]);
            text.fail();
        }
        states = rest;
    }
}

/// For a network that has adopted its ports.
#[track_caller]
#[inline]
pub const fn own_ports_used(network: Owner, used: &[&str], are_inputs: bool) {
    let ports = if are_inputs { network.inputs } else { network.outputs };
    let unused = Unused { ports, used, excused: &[] };
    let Some((first, several)) = unused.first() else { return };
    let mut text = Text::new();
    text.add(&[
        if are_inputs { "input" } else { "nothing feeds output" },
        if several { "s " } else { " " },
    ]);
    unused.list(&mut text, "", "");
    if are_inputs {
        let fix = if several { " go nowhere; couple each" } else { " goes nowhere; couple it" };
        text.add(&[fix, ", or discard it with `input.", first, " -> _;`"]);
    } else {
        text.add(&["; add a coupling such as `component.port -> output.", first, ";`"]);
    }
    text.fail();
}

/// Requires a state machine to have a rule for each of its inputs.
#[track_caller]
#[inline]
pub const fn handled(machine: Owner, used: &[&str]) {
    let unused = Unused { ports: machine.inputs, used, excused: &[] };
    let Some((input, _)) = unused.first() else { return };
    let mut text = Text::new();
    text.add(&["no phase of `", machine.name, "` handles the input `", input, "`; add a rule, "]);
    text.add(&["or ignore it with `_ -> _ on input.", input, ";`"]);
    text.fail();
}
