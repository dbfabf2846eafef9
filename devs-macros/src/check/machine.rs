//! Mistakes in a state machine.

use syn::Ident;
use syn::ext::IdentExt;

use super::ports::check_ports;
use crate::errors::{Errors, nearest, suggest};
use crate::names::same;
use crate::patterns::matches_all;
use crate::syntax::network::Network;
use crate::syntax::network::machine::{Machine, Phase, Rule, Table};
use crate::syntax::ports::Port;
use crate::tidy::tidy;

/// The fields that every machine has.
const RESERVED: [&str; 2] = ["phase", "remaining"];

pub fn check(machine: &mut Machine, errors: &mut Errors) {
    check_declarations(machine, errors);
    let Machine { shell, table } = machine;
    if table.incomplete {
        table.rules.clear();
        table.start_action = None;
        table.phases.iter_mut().for_each(|phase| phase.lifetime = None);
        shell.start = None;
        return;
    }
    resolve_names(shell, table, errors);
    check_rules(shell, table, errors);
    // After a rule is lost, what seems to be missing may have been in it.
    if !shell.broken {
        check_phases(shell, table, errors);
        check_port_use(shell, table, errors);
    }
}

fn check_declarations(Machine { shell, table }: &mut Machine, errors: &mut Errors) {
    let ports = shell.inputs.len() + shell.outputs.len();
    check_ports(&mut shell.inputs, errors);
    check_ports(&mut shell.outputs, errors);
    table.incomplete |= shell.inputs.len() + shell.outputs.len() < ports;
    if let Some(adopted) = shell.ports.take_if(|_| ports > 0) {
        errors.add(
            adopted,
            "a model either adopts an interface or declares its own `input` and `output`, not both",
        );
        table.incomplete = true;
    }

    let mut fields = Vec::new();
    let mut is_new = |name: &Ident| {
        let word = name.unraw().to_string();
        if RESERVED.contains(&word.as_str()) {
            errors.add(name, format!("a state machine keeps its `{word}` by itself; rename this, or read `self.{word}()`"));
        } else if fields.contains(&word) {
            errors.add(
                name,
                format!(
                    "`{}` already has a param or variable `{word}`; remove or rename one",
                    shell.name
                ),
            );
        } else {
            fields.push(word);
            return true;
        }
        table.incomplete = true;
        false
    };
    shell.params.retain(|param| is_new(&param.name));
    table.variables.retain(|variable| is_new(&variable.name));

    for phase in std::mem::take(&mut table.phases) {
        if table.phases.iter().any(|earlier| same(&earlier.name, &phase.name)) {
            errors.add(
                &phase.name,
                format!("phase `{}` is declared twice; remove or rename one", phase.name),
            );
            table.incomplete = true;
        } else {
            table.phases.push(phase);
        }
    }
    if table.phases.is_empty() && !table.incomplete && !shell.broken {
        errors.add(
            &shell.name,
            format!("`{}` has no phase; add `phases {{ Idle, Busy lasts span }}`", shell.name),
        );
    }
    table.incomplete |= table.phases.is_empty();
}

/// Replaces each misspelt name by what was meant, and drops the rules in which that is unclear.
fn resolve_names(shell: &mut Network, table: &mut Table, errors: &mut Errors) {
    let names = |ports: &[Port]| ports.iter().map(|port| port.name.clone()).collect::<Vec<_>>();
    let (inputs, outputs) = (names(&shell.inputs), names(&shell.outputs));
    let phases: Vec<_> = table.phases.iter().map(|phase| phase.name.clone()).collect();
    let (model, adopted) = (shell.name.clone(), shell.ports.is_some());
    let mut resolve = |name: &mut Ident, what: &str, among: &[Ident], opposite: &[Ident]| {
        if among.iter().any(|known| same(known, name)) {
            return true;
        }
        let (word, words) =
            (name.to_string(), among.iter().map(Ident::to_string).collect::<Vec<_>>());
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let reversed = if opposite.contains(name) { ", which goes the other way" } else { "" };
        errors.add(
            &name,
            format!("`{model}` has no {what} `{word}`{reversed}; {}", suggest(&word, &words)),
        );
        let meant =
            nearest(&word, words).and_then(|meant| among.iter().find(|known| *known == meant));
        meant.inspect(|&meant| meant.clone_into(name)).is_some()
    };

    if shell.start.take_if(|start| !resolve(start, "phase", &phases, &[])).is_some() {
        shell.broken = true;
    }
    table.rules.retain_mut(|rule| {
        let mut known = true;
        for phase in rule.from.iter_mut().chain(&mut rule.to) {
            known &= resolve(phase, "phase", &phases, &[]);
        }
        if let (Some(input), false) = (&mut rule.input, adopted) {
            known &= resolve(&mut input.port, "input port", &inputs, &outputs);
        }
        for send in rule.sends.iter_mut().filter(|_| !adopted) {
            known &= resolve(&mut send.port, "output port", &outputs, &inputs);
        }
        shell.broken |= !known;
        known
    });
}

fn check_rules(shell: &mut Network, table: &Table, errors: &mut Errors) {
    for (place, rule) in table.rules.iter().enumerate() {
        let left: Vec<_> = table.phases.iter().filter(|phase| rule.leaves(phase)).collect();
        let endless = |name: &&Ident| !left.iter().any(|phase| same(&phase.name, name));
        let hider = |phase: &&Phase| {
            table.rules[..place]
                .iter()
                .find(|earlier| earlier.leaves(phase) && hides(earlier, rule))
        };
        let mut hiders = left.iter().filter_map(|phase| Some((phase, hider(phase)?)));
        // A rule for every phase is meant for those that earlier rules leave open.
        let is_hidden = !rule.from.is_empty() || hiders.clone().count() == left.len();

        if let Some(phase) = rule.from.iter().find(endless) {
            let fix = format!("write `{phase} lasts span` in `phases`, or add `on input.port`");
            errors.add(
                phase,
                format!("this rule is never taken: phase `{phase}` has no lifetime; {fix}"),
            );
        } else if left.is_empty() {
            errors.add(
                &rule.head,
                "this rule is never taken: no phase has a lifetime; add `on input.port`",
            );
        } else if rule.input.is_none() && rule.to.is_none() {
            let fix = "name the next phase, which may be the same one";
            errors.add(
                &rule.head,
                format!("`-> _` keeps the remaining time, and here none is left; {fix}"),
            );
        } else if let Some((phase, earlier)) = hiders.next().filter(|_| is_hidden) {
            let earlier = format!("{} {}", tidy(&earlier.head), earlier.text);
            let mistake = format!(
                "in phase `{}` the earlier rule `{}` hides this one",
                phase.name,
                earlier.trim()
            );
            errors.add(
                &rule.head,
                format!("{mistake}; give that one a guard, or put this one first"),
            );
        } else {
            continue;
        }
        shell.broken = true;
    }
}

/// Whether `earlier` is taken whenever `later` could be, in a phase that both leave.
fn hides(earlier: &Rule, later: &Rule) -> bool {
    let written =
        |rule: &Rule| (rule.input.as_ref().map(|input| tidy(&input.payload)), tidy(&rule.guard));
    let (earlier_port, later_port) = (earlier.input.as_ref(), later.input.as_ref());
    let pattern = earlier_port.and_then(|input| input.payload.as_ref());
    let takes_all = pattern.is_none_or(matches_all) || written(earlier).0 == written(later).0;
    earlier_port.map(|input| &input.port) == later_port.map(|input| &input.port)
        && (takes_all && earlier.guard.is_none() || written(earlier) == written(later))
}

fn check_phases(shell: &Network, table: &Table, errors: &mut Errors) {
    let mut ends_well = true;
    for phase @ Phase { name, .. } in table.phases.iter().filter(|phase| phase.lifetime.is_some()) {
        let mut successors =
            table.rules.iter().filter(|rule| rule.input.is_none() && rule.leaves(phase));
        let lack = match successors.clone().next() {
            None => "no successor",
            Some(_) if successors.all(|rule| rule.guard.is_some()) => {
                "no successor for when every guard fails"
            }
            Some(_) => continue,
        };
        errors.add(
            name,
            format!("phase `{name}` has a lifetime, but {lack}; add a rule `{name} -> Next;`"),
        );
        ends_well = false;
    }

    let Some(start) = &shell.start else {
        let first = &table.phases[0].name;
        return errors.add(
            &shell.name,
            format!("`{}` has no start; add `start {first};` to `transitions`", shell.name),
        );
    };
    let mut reached = Vec::new();
    reach(table, start, &mut reached);
    // Of a chain of unreachable phases only the head is a mistake, so heads go first.
    let is_entered = |phase: &&Phase| {
        table.rules.iter().any(|rule| rule.to.as_ref().is_some_and(|to| same(to, &phase.name)))
    };
    let (entered, heads): (Vec<_>, Vec<_>) = table.phases.iter().partition(is_entered);
    for Phase { name, .. } in heads.into_iter().chain(entered).filter(|_| ends_well) {
        if !reached.iter().any(|known| same(known, name)) {
            let fix = format!("add a rule `… -> {name}`, or remove the phase");
            errors.add(name, format!("phase `{name}` cannot be reached from `{start}`; {fix}"));
            reach(table, name, &mut reached);
        }
    }
}

fn reach<'a>(table: &'a Table, from: &'a Ident, reached: &mut Vec<&'a Ident>) {
    let mut open = vec![from];
    while let Some(name) = open.pop() {
        if !reached.iter().any(|known| same(known, name)) {
            reached.push(name);
            for phase in table.phases.iter().filter(|phase| same(&phase.name, name)) {
                open.extend(
                    table.rules.iter().filter(|rule| rule.leaves(phase)).flat_map(|rule| &rule.to),
                );
            }
        }
    }
}

fn check_port_use(shell: &Network, table: &Table, errors: &mut Errors) {
    for Port { name, .. } in &shell.inputs {
        if !table.rules.iter().flat_map(|rule| &rule.input).any(|input| input.port == *name) {
            let fix = format!(
                "add a rule `… on input.{name};`, or ignore it with `_ -> _ on input.{name};`"
            );
            errors.add(
                name,
                format!("no phase of `{}` handles the input `{name}`; {fix}", shell.name),
            );
        }
    }
}
