//! Starts the workers of a federation: on threads of its own, or on a transport that it is given.

use super::member::Recipe;
use super::outcome::Outcome;
use super::plan::Plan;
use super::transport::{Threads, Transport, agree, digest};
use super::worker::{self, Emit, Job};
use super::{Error, ErrorKind, Federation};
use crate::threads::{MAX_THREADS, STACK_BYTES};
use devs_core::Time;
use serde::de::DeserializeOwned;
use std::sync::{Arc, mpsc};
use std::{io, process, thread};

type Recipes = Vec<(usize, Box<dyn Recipe>)>;

/// What a worker's thread tells the thread that called.
enum Notice<O> {
    Outputs(Vec<(Time, O)>),
    Ended(usize, Result<Outcome<O>, Error>),
    Abandoned(Error),
}

impl<O: DeserializeOwned + Send + 'static> Federation<O> {
    /// Runs every step at or before `until` on up to `threads` threads, and keeps the outputs.
    ///
    /// # Errors
    ///
    /// If the federation is refused, or a federate fails or panics.
    pub fn run(self, threads: usize, until: Time) -> Result<Outcome<O>, Error> {
        let mut outputs = Vec::new();
        let mut outcome = self.run_with(threads, until, |time, output| {
            outputs.push((time, output));
            Ok(())
        })?;
        outcome.outputs = outputs;
        Ok(outcome)
    }

    /// Like [`run`](Self::run), but hands each output to `emit` once no earlier one can come.
    ///
    /// `emit` runs on the calling thread.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or if `emit` fails. A thread that is stuck in a transition three
    /// seconds after another's fault is left behind.
    pub fn run_with(
        self,
        threads: usize,
        until: Time,
        mut emit: impl FnMut(Time, O) -> io::Result<()>,
    ) -> Result<Outcome<O>, Error> {
        self.stream(threads, until, &mut |batch| one_by_one(batch, &mut emit))
    }

    pub(crate) fn stream(
        self,
        threads: usize,
        until: Time,
        emit: &mut Emit<'_, O>,
    ) -> Result<Outcome<O>, Error> {
        if threads == 0 {
            return Err(Error::refused("a federation needs at least one thread"));
        }
        let size = threads.min(self.nodes.len()).clamp(1, MAX_THREADS);
        let (id, seed, end, interrupted) = (self.id, self.seed, end(until), self.interrupted);
        let (plan, shares) = self.divide(size)?;
        let plan = Arc::new(plan);
        // Bounded, so that a slow reader of the outputs slows the run and does not fill the memory.
        let (notify, notices) = mpsc::sync_channel(16);
        // The threads end by themselves if this function returns early or unwinds.
        let waiting = Arc::new(());
        for (mut transport, recipes) in Threads::connect(size).into_iter().zip(shares) {
            let (plan, notify, rank) = (Arc::clone(&plan), notify.clone(), transport.rank());
            let caller = Arc::downgrade(&waiting);
            let work = move || {
                let interrupted = &|| interrupted() || caller.strong_count() == 0;
                let gone = |_| io::Error::other("the run has ended");
                let emit = &mut |batch| notify.send(Notice::Outputs(batch)).map_err(gone);
                let abandon = &|error: &Error| drop(notify.send(Notice::Abandoned(error.clone())));
                let job = Job { plan: &plan, recipes, seed, end, interrupted, emit, abandon };
                drop(notify.send(Notice::Ended(rank, worker::run(job, &mut transport))));
            };
            let builder = thread::Builder::new().name(format!("federation {rank}"));
            builder.stack_size(STACK_BYTES).spawn(work).map_err(Error::transport)?;
        }
        drop(notify);

        let mut result = Err(Error::transport("a thread of the federation died"));
        for notice in &notices {
            match notice {
                Notice::Outputs(batch) => {
                    emit(batch).map_err(|error| Error::new(ErrorKind::Output, error))?;
                }
                Notice::Ended(0, ended) => result = ended.map(|outcome| outcome.of(id)),
                Notice::Ended(..) => {}
                Notice::Abandoned(error) => return Err(error),
            }
        }
        result
    }

    /// Runs this worker's share of the federation. Every worker of `transport` declares the same
    /// federation and calls this; `emit` gets the outputs on rank zero.
    ///
    /// If another worker has not responded three seconds after a fault here, this prints the error
    /// and ends the process with status 1, upon which an MPI launcher ends the rest.
    ///
    /// # Errors
    ///
    /// As [`run_with`](Self::run_with), or if the workers' declarations differ or one has gone.
    pub fn run_on(
        self,
        transport: &mut dyn Transport,
        until: Time,
        mut emit: impl FnMut(Time, O) -> io::Result<()>,
    ) -> Result<Outcome<O>, Error> {
        self.stream_on(transport, until, &mut |batch| one_by_one(batch, &mut emit))
    }

    pub(crate) fn stream_on(
        self,
        transport: &mut dyn Transport,
        until: Time,
        emit: &mut Emit<'_, O>,
    ) -> Result<Outcome<O>, Error> {
        let (id, seed, end, interrupted) = (self.id, self.seed, end(until), self.interrupted);
        let interrupted = &interrupted;
        let declared = [
            ("their federates or these federates' models", digest(&self.nodes)),
            ("their links", digest(&self.edges)),
            ("their type of output", digest(std::any::type_name::<O>())),
            ("their parameters", self.parameters),
            ("their seed", seed),
            ("the time at which they end", end),
        ];
        agree(transport, &declared)?;
        let (plan, mut shares) = self.divide(transport.size())?;
        let recipes = shares.swap_remove(transport.rank());
        drop(shares);
        let abandon = &|error: &Error| {
            eprintln!("error: {error}");
            process::exit(1)
        };
        worker::run(Job { plan: &plan, recipes, seed, end, interrupted, emit, abandon }, transport)
            .map(|outcome| outcome.of(id))
    }

    fn divide(self, size: usize) -> Result<(Plan, Vec<Recipes>), Error> {
        let plan = Plan::new(self.nodes, self.edges, size)?;
        let mut shares: Vec<Recipes> = (0..size).map(|_| Vec::new()).collect();
        for (index, recipe) in self.recipes.into_iter().enumerate() {
            shares[plan.workers[index]].push((index, recipe));
        }
        Ok((plan, shares))
    }
}

fn one_by_one<O>(
    batch: Vec<(Time, O)>,
    emit: &mut impl FnMut(Time, O) -> io::Result<()>,
) -> io::Result<()> {
    batch.into_iter().try_for_each(|(time, output)| emit(time, output))
}

fn end(until: Time) -> u64 {
    until.as_nanos().saturating_add(1)
}
