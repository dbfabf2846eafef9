//! Mistakes in an atomic model.

use syn::{FnArg, ImplItem, ImplItemFn, Receiver, ReturnType, Signature};

use super::ports::check_ports;
use crate::errors::{Errors, nearest, suggest};
use crate::syntax::atomic::{Atomic, Formalism, last_name};
use crate::syntax::ports::Port;
use crate::tidy::tidy;
use crate::tokens::mentions;

/// What the literature and other simulators call the functions, in lower case without `_`.
const PEER_NAMES: [(&str, &[&str]); 7] = [
    ("time_advance", &["ta", "timeadvance", "sigma", "advance", "lifetime"]),
    ("output", &["lambda", "λ", "outputfnc", "outputfunc", "outputfunction", "out"]),
    ("internal", &["deltaint", "deltint", "dint", "inttransition", "internaltransition"]),
    ("external", &["deltaext", "deltext", "dext", "exttransition", "externaltransition"]),
    (
        "confluent",
        &[
            "deltacon",
            "deltaconf",
            "deltcon",
            "conftransition",
            "confluenttransition",
            "confluencetransition",
        ],
    ),
    ("start", &["init", "initialize", "initialise"]),
    ("finish", &["stop", "exit", "finalize"]),
];

/// The functions that take `&mut self`.
const MUTATORS: [&str; 7] =
    ["internal", "external", "confluent", "transition", "start", "resume", "finish"];

pub fn check(atomic: &mut Atomic, errors: &mut Errors) {
    check_arguments(atomic, errors);
    for item in std::mem::take(&mut atomic.item.items) {
        match item {
            ImplItem::Fn(function) => check_function(atomic, function, errors),
            other => atomic.item.items.push(other),
        }
    }
    check_completeness(atomic, errors);
}

fn functions(formalism: Formalism) -> &'static [&'static str] {
    match formalism {
        Formalism::Atomic => &[
            "time_advance",
            "output",
            "internal",
            "external",
            "confluent",
            "start",
            "resume",
            "finish",
        ],
        Formalism::Classic => {
            &["time_advance", "output", "internal", "external", "start", "resume", "finish"]
        }
        Formalism::Mealy => &["time_advance", "output", "transition", "start", "resume", "finish"],
        Formalism::Hybrid => &[
            "continuous",
            "derivatives",
            "crossings",
            "crossing_output",
            "crossed",
            "solver",
            "time_advance",
            "output",
            "internal",
            "external",
            "confluent",
            "start",
            "resume",
            "finish",
        ],
    }
}

fn check_arguments(atomic: &mut Atomic, errors: &mut Errors) {
    let arguments = &mut atomic.arguments;
    check_ports(&mut arguments.inputs, errors);
    check_ports(&mut arguments.outputs, errors);
    if let Some(adopted) =
        arguments.adopted.take_if(|_| !arguments.inputs.is_empty() || !arguments.outputs.is_empty())
    {
        errors.add(
            adopted,
            "a model either adopts an interface or declares its own `input` and `output`, not both",
        );
    }
    if let Some(feedthrough) =
        arguments.feedthrough.take_if(|_| atomic.formalism != Formalism::Mealy)
    {
        errors.add(
            feedthrough.key,
            "only a `Mealy` model has `feedthrough`: no other's output depends on its input",
        );
    }
    if let (Some(feedthrough), None) = (&mut arguments.feedthrough, &arguments.adopted) {
        let mut exists = |name: &syn::Ident, ports: &[Port], side: &str| {
            let names: Vec<_> = ports.iter().map(|port| port.name.to_string()).collect();
            let (word, names) =
                (name.to_string(), names.iter().map(String::as_str).collect::<Vec<_>>());
            let exists = names.contains(&word.as_str());
            if !exists {
                errors.add(
                    name,
                    format!(
                        "`{}` has no {side} port `{word}`; {}",
                        atomic.name,
                        suggest(&word, &names)
                    ),
                );
            }
            exists
        };
        let (inputs, outputs) = (&arguments.inputs, &arguments.outputs);
        feedthrough
            .pairs
            .retain(|(from, to)| exists(from, inputs, "input") & exists(to, outputs, "output"));
    }
}

/// Puts the function back into the `impl` if it is one of the trait's.
fn check_function(atomic: &mut Atomic, function: ImplItemFn, errors: &mut Errors) {
    let (name, known) = (&function.sig.ident, functions(atomic.formalism));
    let (word, formalism) = (name.to_string(), atomic.formalism.name());
    if let Some(&known) = known.iter().find(|known| **known == word) {
        atomic.present.push(known);
        if signature_fits(&function.sig, errors) {
            atomic.item.items.push(ImplItem::Fn(function));
        }
        return;
    }
    let plain = word.to_lowercase().replace('_', "");
    let peer =
        PEER_NAMES.iter().find(|(own, peers)| *own == word || peers.contains(&plain.as_str()));
    let mut meant = peer.map(|(own, _)| *own).or_else(|| nearest(&word, known.iter().copied()));
    let advice = match (meant, atomic.formalism) {
        (Some("confluent"), Formalism::Classic) => {
            "in Classic DEVS `internal` runs first, then `external`; remove it, or implement `Atomic`".to_owned()
        }
        (Some("internal" | "external" | "confluent"), Formalism::Mealy) => {
            meant = Some("transition");
            "it has one `transition` for all cases".to_owned()
        }
        (Some(meant), _) => format!("did you mean `{meant}`?"),
        (None, _) if word == "transition" => {
            atomic.present.push("external");
            meant = atomic.has("time_advance").then_some("internal");
            "write `internal` and `external`, or implement `Mealy`".to_owned()
        }
        (None, _) => format!("it has `{}`. A helper belongs in `impl {}`", known.join("`, `"), atomic.name),
    };
    errors.add(name, format!("`{formalism}` has no function `{word}`; {advice}"));
    atomic.present.extend(meant);
    atomic.strays.push(function);
}

fn signature_fits(signature: &Signature, errors: &mut Errors) -> bool {
    let name = &signature.ident;
    let mut fits = true;
    if let Some(receiver) = signature.receiver().filter(|receiver| mentions(receiver, "mut")) {
        let advice = match name.to_string().as_str() {
            "output" => Some(
                "change the state in the transition that follows, or move a value out of a `Slot`",
            ),
            "time_advance" | "derivatives" | "crossings" | "crossing_output" | "solver" => {
                Some("change the state in a transition")
            }
            _ => None,
        };
        if let Some(advice) = advice {
            errors.add(
                receiver,
                format!("`{name}` takes `&self`, not `{}`; {advice}", tidy(receiver)),
            );
            fits = false;
        }
    }
    let changes_state = MUTATORS.iter().any(|mutator| name == mutator);
    let shared =
        |receiver: &&Receiver| matches!(tidy(receiver).as_str(), "&self" | "self" | "mut self");
    if let Some(receiver) = signature.receiver().filter(shared).filter(|_| changes_state) {
        errors.add(receiver, format!("`{name}` takes `&mut self`, not `{}`", tidy(receiver)));
        fits = false;
    }
    let (length, what) = match (&signature.output, signature.inputs.iter().nth(1)) {
        (ReturnType::Type(_, ty), _) if name == "time_advance" => (ty, "the time advance"),
        (_, Some(FnArg::Typed(elapsed)))
            if name == "external" || name == "transition" || name == "output" =>
        {
            (&elapsed.ty, "the elapsed time")
        }
        _ => return fits,
    };
    if last_name(length).is_some_and(|name| name == "Time") {
        errors.add(length, format!("{what} is a length, and `Time` is an instant; write `Span`"));
        fits = false;
    }
    fits
}

fn check_hybrid(atomic: &Atomic, errors: &mut Errors) {
    let model = &atomic.name;
    for (function, rest) in [
        ("continuous", "(&mut self) -> &mut [f64]"),
        ("derivatives", "(&self, x: &[f64], rates: &mut [f64])"),
    ] {
        if !atomic.has(function) {
            errors.add(
                model,
                format!(
                    "the hybrid model `{model}` has no `{function}`; add `fn {function}{rest}`"
                ),
            );
        }
    }
    let answer = ["crossed", "crossing_output"].into_iter().find_map(|name| atomic.function(name));
    if let Some(ImplItemFn { sig: Signature { ident, .. }, .. }) =
        answer.filter(|_| !atomic.has("crossings"))
    {
        let fix = "add `fn crossings(&self, x: &[f64], watch: &mut Watch<…>)`";
        errors.add(ident, format!("`{ident}` never runs: `{model}` lists no crossings; {fix}"));
    }
}

fn check_completeness(atomic: &Atomic, errors: &mut Errors) {
    let (model, arguments) = (&atomic.name, &atomic.arguments);
    if atomic.formalism == Formalism::Hybrid {
        check_hybrid(atomic, errors);
    }
    let sends = atomic.has("output") || atomic.has("crossing_output") || arguments.requests;
    if let Some(Port { name, .. }) = arguments.outputs.first().filter(|_| !sends) {
        errors.add(
            name,
            format!("`{model}` has the output port `{name}`, but no `fn output` to send on it"),
        );
    }
    if atomic.formalism == Formalism::Mealy {
        if !atomic.has("transition") {
            let example =
                "fn transition(&mut self, elapsed: Span, inputs: Bag<…>, cx: &mut Context<Self>)";
            errors.add(
                model,
                format!("the Mealy model `{model}` has no `transition`; add `{example}`"),
            );
        }
        return;
    }
    if let Some(Port { name, .. }) = arguments.inputs.first().filter(|_| !atomic.has("external")) {
        errors.add(
            name,
            format!("`{model}` has the input port `{name}`, but no `fn external` to receive on it"),
        );
    }
    let place = |function| atomic.function(function).map_or(model, |function| &function.sig.ident);
    if atomic.has("time_advance") {
        if !atomic.has("internal") {
            let mistake = format!(
                "`{model}` has `time_advance`, but no `fn internal` for when that time has passed"
            );
            errors.add(place("time_advance"), mistake);
        }
    } else if let Some(idle) = ["output", "internal", "confluent"].into_iter().find(|&function| {
        atomic.has(function) && !(function == "confluent" && atomic.has("crossings"))
    }) {
        let fix = "add `fn time_advance(&self) -> Span`";
        errors.add(
            place(idle),
            format!("`{idle}` never runs: without `time_advance`, `{model}` is passive; {fix}"),
        );
    }
}
