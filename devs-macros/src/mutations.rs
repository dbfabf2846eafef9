//! Whatever an editor passes while a model is being typed, the macros neither panic nor hang.

use proc_macro2::{Group, TokenStream, TokenTree};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};
use quote::quote;

use crate::errors::Errors;
use crate::stages::{self, atomic, network};

#[derive(Clone, Copy, Debug)]
enum Mutation {
    Delete(Index),
    /// With the next token.
    Swap(Index),
    Repeat(Index),
    /// The first by a copy of the second.
    Replace(Index, Index),
    /// All that follows in the same brackets.
    Truncate(Index),
}

fn mutation() -> impl Strategy<Value = Mutation> {
    prop_oneof![
        any::<Index>().prop_map(Mutation::Delete),
        any::<Index>().prop_map(Mutation::Swap),
        any::<Index>().prop_map(Mutation::Repeat),
        any::<(Index, Index)>().prop_map(|(place, other)| Mutation::Replace(place, other)),
        any::<Index>().prop_map(Mutation::Truncate),
    ]
}

/// Every token at any depth, a group before its contents.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let with_contents = |tree: TokenTree| match &tree {
        TokenTree::Group(group) => [vec![tree.clone()], flatten(group.stream())].concat(),
        _ => vec![tree],
    };
    tokens.into_iter().flat_map(with_contents).collect()
}

/// Calls `edit` with the siblings of the token at `place` in [`flatten`]'s order, and its position.
fn edit_at(
    tokens: TokenStream,
    mut place: usize,
    edit: &dyn Fn(&mut Vec<TokenTree>, usize),
) -> TokenStream {
    let mut trees: Vec<_> = tokens.into_iter().collect();
    for position in 0..trees.len() {
        let size = flatten(trees[position].clone().into()).len();
        match &trees[position] {
            _ if place == 0 => edit(&mut trees, position),
            TokenTree::Group(group) if place < size => {
                let contents = edit_at(group.stream(), place - 1, edit);
                trees[position] = Group::new(group.delimiter(), contents).into();
            }
            _ => {
                place -= size;
                continue;
            }
        }
        break;
    }
    trees.into_iter().collect()
}

fn mutate(tokens: TokenStream, mutation: &Mutation) -> TokenStream {
    let all = flatten(tokens.clone());
    if all.is_empty() {
        return tokens;
    }
    let (Mutation::Delete(place)
    | Mutation::Swap(place)
    | Mutation::Repeat(place)
    | Mutation::Replace(place, _)
    | Mutation::Truncate(place)) = mutation;
    edit_at(tokens, place.index(all.len()), &|trees, at| match mutation {
        Mutation::Delete(_) => drop(trees.remove(at)),
        Mutation::Swap(_) => {
            let next = (at + 1) % trees.len();
            trees.swap(at, next);
        }
        Mutation::Repeat(_) => trees.insert(at, trees[at].clone()),
        Mutation::Replace(_, other) => trees[at] = other.get(&all).clone(),
        Mutation::Truncate(_) => trees.truncate(at),
    })
}

/// Runs a macro's three stages on mutants of `valid`. Each must give a model or an error, and a
/// model must be Rust, or the compiler would bury the macro's errors under its own.
fn survives(valid: TokenStream, stages: fn(TokenStream, &mut Errors) -> Option<TokenStream>) {
    let mut errors = Errors::default();
    assert!(stages(valid.clone(), &mut errors).is_some());
    assert_eq!(errors.into_tokens().to_string(), "");

    let config = ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let result =
        TestRunner::new(config).run(&prop::collection::vec(mutation(), 1..4), |mutations| {
            let mutant = mutations.iter().fold(valid.clone(), mutate);
            let mut errors = Errors::default();
            let code = stages(mutant.clone(), &mut errors);
            prop_assert!(code.is_some() || !errors.is_empty(), "silent on {mutant}");
            let rust = syn::parse2::<syn::File>(code.unwrap_or_default());
            prop_assert!(rust.is_ok(), "{:?} in the code for {mutant}", rust.err());
            Ok(())
        });
    result.unwrap();
}

fn mealy_arguments() -> TokenStream {
    quote!(input(a: T, r#in: Vec<u8>), output(y: u8), feedthrough(a -> y), random, expose(sum))
}

/// The bodies are empty, since the macro leaves mistakes in them to the compiler.
fn mealy_item() -> TokenStream {
    quote! {
        impl<T: Debug> Mealy for Adder<T> where T: Clone {
            fn time_advance(&self) -> Span {}
            fn output(&self, elapsed: Span, inputs: &[AdderIn<T>], out: &mut Outbox<AdderOut>) -> u8 {}
            fn transition(&mut self, _: Span, inputs: Bag<AdderIn<T>>, sum: u8, cx: &mut Context<Self>) {}
        }
    }
}

#[test]
fn atomic_arguments() {
    survives(mealy_arguments(), |tokens, errors| atomic(tokens, mealy_item(), errors));
}

#[test]
fn atomic_item() {
    survives(mealy_item(), |tokens, errors| atomic(mealy_arguments(), tokens, errors));
}

#[test]
fn coupled() {
    let valid = quote! {
        #[classic]
        pub struct Farm<W: Model<Ports = Station>> {
            input { job: Job }
            output { done: Job, log: String }
            params { size: usize }
            components { #[executive] gate: Gate, workers: Vec<W> = hire(self.size), audit: Audit }
            couplings {
                input.job -> gate.job;
                gate.passed(job) -> workers[job.id % self.size].job, workers[0..2].job;
                gate.* -> _;
                observe gate.job -> audit.seen;
                workers[i].done(job) -> output.log(format!("{i}")), output.done if job.urgent;
            }
            select { workers, audit, gate }
        }
    };
    survives(valid, |tokens, errors| network(tokens, false, errors));
}

#[test]
fn structure_states() {
    let valid = quote! {
        struct Shop {
            input { part: Part }
            components { painter: Painter }
            variable { #[park] colour: Arm = Arm::new(), chrome: Arm }
            couplings { input.part -> painter.part; }
            state Colour(colour) { couplings { colour.ready -> painter.ready; } }
            state Chrome(chrome) {
                input { polish: Grit }
                couplings { input.polish -> chrome.polish; }
            }
            transitions {
                start Colour;
                Colour -> Chrome on painter.mode(mode) if mode.shiny with { chrome: plate(colour, mode) };
                Colour | Chrome -> Colour after LIMIT;
            }
        }
    };
    survives(valid, |tokens, errors| network(tokens, true, errors));
}

#[test]
fn state_machine() {
    let valid = quote! {
        struct Server {
            input { job: u32, cancel: () }
            output { done: u32 }
            params { service: Span }
            variables { job: u32 = 0 }
            phases { Idle, Busy lasts self.service }
            transitions {
                start Idle;
                Idle -> Busy on input.job(job) if job > 0 do { self.job = job; };
                _ -> _ on input.cancel;
                Busy -> Idle send output.done(self.job);
            }
        }
    };
    survives(valid, stages::machine);
}

#[test]
fn ports() {
    let valid =
        quote!(pub struct Station<T> { input { job: T, stop: () } output { done: [T; 2] } });
    survives(valid, stages::ports);
}
