//! From `--sweep` flags to the points of an experiment.
//!
//! A point is the command line with one more flag for each swept parameter, so its values meet the
//! parameter's own parser and checks.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::flags;
use super::program::Program;
use crate::Error;

const MAX_POINTS: usize = 10_000;

pub(super) struct Sweep {
    pub parameters: Vec<String>,
    /// The value of each parameter at each point. The last parameter changes fastest.
    pub points: Vec<Vec<String>>,
    pub matches: Vec<ArgMatches>,
}

impl Sweep {
    pub fn new(
        specs: &[String],
        program: &dyn Program,
        args: &[OsString],
        given: &ArgMatches,
    ) -> Result<Self, Error> {
        let params = &program.params();
        let mut command =
            flags::command(program.params(), program.info(), None).map_err(Error::usage)?;
        let (mut parameters, mut swept, mut points) = (Vec::new(), Vec::new(), vec![Vec::new()]);
        for spec in specs {
            let refuse = |reason: String| Error::usage(format!("--sweep {spec}: {reason}"));
            let (name, list) =
                spec.split_once('=').map_or((&**spec, None), |(name, list)| (name, Some(list)));
            let (long, param) = parameter(params, name).map_err(refuse)?;
            if parameters.contains(&long) {
                return Err(refuse(format!("{long} is swept twice")));
            }
            if given.value_source(param.get_id().as_str()) == Some(ValueSource::CommandLine) {
                return Err(refuse(format!(
                    "{long} is both swept and set by --{long}; leave one out"
                )));
            }
            let values = values(param, &long, list).map_err(refuse)?;
            if points.len() * values.len() > MAX_POINTS {
                return Err(refuse(format!("a sweep has at most {MAX_POINTS} points")));
            }
            let extend = |point: &Vec<String>| -> Vec<Vec<String>> {
                values.iter().map(|value| point.iter().chain([value]).cloned().collect()).collect()
            };
            points = points.iter().flat_map(extend).collect();
            parameters.push(long);
            swept.push(param);
        }

        let (name, rest) = args.split_at(args.len().min(1));
        let parse = |point: &Vec<String>| {
            let settings = swept.iter().zip(&parameters).zip(point);
            let flags = settings.filter_map(|((param, long), value)| match switched_to(param) {
                Some(when_given) => (value == when_given).then(|| format!("--{long}")),
                None => Some(format!("--{long}={value}")),
            });
            let args =
                name.iter().cloned().chain(flags.map(OsString::from)).chain(rest.iter().cloned());
            command.try_get_matches_from_mut(args).map_err(|refusal| {
                Error::usage(refusal.to_string().trim_start_matches("error: ").to_owned())
            })
        };
        let matches = points.iter().map(parse).collect::<Result<_, _>>()?;
        Ok(Self { parameters, points, matches })
    }

    /// Such as ` at servers=2 layout=shared`; empty without a sweep.
    pub fn place(&self, point: usize) -> String {
        crate::experiment::place(&self.parameters, &self.points[point])
    }
}

/// Finds a parameter by its flag or its field, and gives its flag.
fn parameter<'a>(params: &'a Command, name: &str) -> Result<(String, &'a Arg), String> {
    let flags =
        || params.get_arguments().filter_map(|param| Some((param.get_long()?.to_owned(), param)));
    let wanted = name.trim().trim_start_matches('-');
    let named = |(long, param): &(String, &Arg)| {
        long.replace('_', "-") == wanted.replace('_', "-") || param.get_id() == wanted
    };
    flags().find(named).ok_or_else(|| {
        match flags().map(|(long, _)| long).collect::<Vec<_>>().join(", ") {
            known if known.is_empty() => "the model has no parameters".to_owned(),
            known => format!("the model has no parameter {name:?}; it has {known}"),
        }
    })
}

/// The value that a switch has when it is given; `None` for a flag that takes a value.
fn switched_to(param: &Arg) -> Option<&'static str> {
    match param.get_action() {
        ArgAction::SetTrue => Some("true"),
        ArgAction::SetFalse => Some("false"),
        _ => None,
    }
}

fn values(param: &Arg, long: &str, list: Option<&str>) -> Result<Vec<String>, String> {
    let is_switch = switched_to(param).is_some();
    let all: Vec<String> = match is_switch {
        true => vec!["false".into(), "true".into()],
        false => param.get_possible_values().iter().map(|value| value.get_name().into()).collect(),
    };
    let Some(list) = list else {
        let hint = || format!("{long} needs values, as in {long}=A,B,C");
        return Some(all).filter(|all| !all.is_empty()).ok_or_else(hint);
    };
    let value = |value: &str| match value.trim().to_owned() {
        value if value.is_empty() => Err("a value is empty".to_owned()),
        value if is_switch && !all.contains(&value) => {
            Err(format!("{long} is true or false, not {value:?}"))
        }
        value => Ok(value),
    };
    list.split(',').map(value).collect()
}
