//! A program's federation, with its types erased.

use std::io;

use clap::{ArgMatches, Args};
use devs_core::{Message, Model, Output, Time};
use serde::de::DeserializeOwned;

use super::ranks::Ranks;
use super::{Lab, interrupt};
use crate::Error;
use crate::federation::{self, Federation, Outcome, Standing};

/// Declares and runs a program's federation, whatever its types.
pub(super) type Launch<'a> = dyn Fn(&ArgMatches, Order<'_>) -> Result<Result<Vec<Standing>, federation::Error>, Error>
    + Sync
    + 'a;

pub(super) struct Order<'a> {
    pub seed: u64,
    pub until: Time,
    pub threads: usize,
    pub ranks: Option<&'a mut Ranks>,
    pub print: &'a mut dyn FnMut(&[Row]) -> io::Result<()>,
}

/// An output: its time, port and value.
pub(super) type Row<'a> = (Time, &'a str, &'a dyn std::fmt::Debug);

impl<'a, P: Args, M: Model> Lab<'a, P, M> {
    /// Gives the model a second form, as a [`Federation`] with the same outputs. That form runs
    /// with `--threads N` and under `mpirun`; `port` turns its outputs into the model's.
    pub fn federation<O: DeserializeOwned + Send + 'static, E: std::fmt::Display>(
        mut self,
        declare: impl Fn(&P) -> Result<Federation<O>, E> + Sync + 'a,
        port: impl Fn(O) -> Output<M> + Sync + 'a,
    ) -> Self {
        self.federation = Some(Box::new(move |matches, order| {
            let params = P::from_arg_matches(matches).map_err(Error::usage)?;
            let mut federation = declare(&params).map_err(Error::usage)?;
            federation.seed(order.seed).interrupted = interrupt::requested;
            let emit = &mut |batch: Vec<(Time, O)>| {
                let batch: Vec<_> =
                    batch.into_iter().map(|(time, output)| (time, port(output))).collect();
                let rows = batch.iter().map(|(time, output)| {
                    (*time, M::INFO.outputs[output.port()].name, output.value())
                });
                (order.print)(&rows.collect::<Vec<_>>())
            };
            let outcome = match order.ranks {
                Some(ranks) => federation.stream_on(&mut **ranks, order.until, emit),
                None => federation.stream(order.threads, order.until, emit),
            };
            Ok(outcome.map(|outcome: Outcome<O>| outcome.standings().to_vec()))
        }));
        self
    }
}
