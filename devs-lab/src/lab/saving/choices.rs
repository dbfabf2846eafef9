//! The flags that a run has built in. A resumed run may repeat them, but cannot change them.

use std::collections::BTreeMap;

use std::path::Path;

use clap::ArgMatches;
use clap::parser::ValueSource;
use devs_core::Span;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::lab::program::Program;

/// Each flag's values, as text.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Choices(BTreeMap<String, Vec<String>>);

impl Choices {
    pub fn of(program: &dyn Program, matches: &ArgMatches) -> Self {
        Self(built_in(program).into_iter().map(|(id, flag)| (flag, values(matches, &id))).collect())
    }

    pub fn value(&self, flag: &str) -> Option<&str> {
        Some(self.0.get(flag)?.first()?)
    }

    pub fn check(
        &self,
        program: &dyn Program,
        matches: &ArgMatches,
        file: &Path,
    ) -> Result<(), Error> {
        for (id, flag) in built_in(program) {
            if matches.value_source(&id).is_none_or(|source| source == ValueSource::DefaultValue) {
                continue;
            }
            let given = values(matches, &id);
            let saved = match self.0.get(&flag).map(Vec::as_slice) {
                Some(saved)
                    if saved.len() == given.len()
                        && saved.iter().zip(&given).all(|(a, b)| same(a, b)) =>
                {
                    continue;
                }
                None | Some([]) => format!("without {flag}"),
                Some([off]) if off == "false" => format!("without {flag}"),
                Some(saved) => format!("with {flag} {}", saved.join(" ")),
            };
            let file = file.display();
            return Err(Error::usage(format!(
                "{file} was saved {saved}, and a resumed run cannot change that; leave the flag out"
            )));
        }
        Ok(())
    }
}

/// The id and the spelling of each parameter, the seed and the warm-up.
fn built_in(program: &dyn Program) -> Vec<(String, String)> {
    let params = program.params();
    let params = params.get_arguments().map(|param| {
        let id = param.get_id().to_string();
        let flag = param.get_long().map_or_else(|| id.to_uppercase(), |long| format!("--{long}"));
        (id, flag)
    });
    params
        .chain(
            [("seed", "--seed"), ("warm_up", "--warm-up")]
                .map(|(id, flag)| (id.into(), flag.into())),
        )
        .collect()
}

fn values(matches: &ArgMatches, id: &str) -> Vec<String> {
    matches
        .get_raw(id)
        .into_iter()
        .flatten()
        .map(|value| value.to_string_lossy().into_owned())
        .collect()
}

/// `1` is `1.0`, and `500ms` is `0.5s`.
fn same(a: &str, b: &str) -> bool {
    if let (Ok(a), Ok(b)) = (a.parse::<i128>(), b.parse::<i128>()) {
        a == b
    } else if let (Ok(a), Ok(b)) = (a.parse::<f64>(), b.parse::<f64>()) {
        a.total_cmp(&b).is_eq()
    } else {
        a == b || a.parse::<Span>().is_ok_and(|a| b.parse() == Ok(a))
    }
}
