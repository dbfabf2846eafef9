//! Conservative time management: what each thread or rank does.
//!
//! 1. Synchronise: swap messages, and agree on the earliest event anywhere and on a horizon before
//!    which no further message can come from another worker.
//! 2. Hand out the outputs from before that earliest event.
//! 3. Run this worker's federates up to the horizon.
//! 4. If links without delay join federates on several workers, take one step of these together.

mod hosts;
mod outputs;
mod watch;

use super::member::Recipe;
use super::outcome::{Outcome, Standing};
use super::plan::Plan;
use super::post::{self, OUTPUT, Status};
use super::transport::Transport;
use super::{Error, ErrorKind};
use devs_core::Time;
use hosts::Hosts;
use outputs::Outputs;
use serde::de::DeserializeOwned;
use std::{io, mem};
use watch::Watch;

pub(super) type Emit<'a, O> = dyn FnMut(Vec<(Time, O)>) -> io::Result<()> + 'a;

/// A worker's part of a run.
pub(super) struct Job<'a, 'e, O> {
    pub plan: &'a Plan,
    /// This worker's federates, with their numbers.
    pub recipes: Vec<(usize, Box<dyn Recipe>)>,
    pub seed: u64,
    /// The first time that is not run.
    pub end: u64,
    pub interrupted: &'a (dyn Fn() -> bool + Sync),
    /// Takes batches of outputs, on worker zero.
    pub emit: &'a mut Emit<'e, O>,
    /// Ends the run by force, when another worker does not respond to a fault on this one.
    pub abandon: &'a (dyn Fn(&Error) + Sync),
}

pub(super) fn run<O: DeserializeOwned>(
    job: Job<'_, '_, O>,
    transport: &mut dyn Transport,
) -> Result<Outcome<O>, Error> {
    let Job { plan, recipes, seed, end, interrupted, emit, abandon } = job;
    Watch::keep(interrupted, abandon, |watch| {
        let hosts = Hosts::new(plan, transport.rank(), recipes, seed, watch);
        let arrived = vec![Vec::new(); transport.size()];
        let outputs = Outputs::default();
        let mut worker = Worker { plan, transport, hosts, outputs, arrived, exchanges: 0, end };
        worker.run(emit, watch)?;
        worker.conclude()
    })
}

struct Worker<'a, O> {
    plan: &'a Plan,
    transport: &'a mut dyn Transport,
    hosts: Hosts<'a>,
    outputs: Outputs<O>,
    arrived: Vec<Vec<u8>>,
    exchanges: u64,
    end: u64,
}

impl<O: DeserializeOwned> Worker<'_, O> {
    fn run(&mut self, emit: &mut Emit<'_, O>, watch: &Watch) -> Result<(), Error> {
        let mut window = 0;
        loop {
            let Status { earliest, horizon, end, shared } = self.synchronise(watch)?;
            if let Some(batch) = self.outputs.take_before(earliest.min(end))
                && let Err(error) = emit(batch)
            {
                watch.report(0, Error::new(ErrorKind::Output, error));
            }
            if earliest >= end {
                return Ok(());
            }
            // A window that was cut short is finished first, or a fast sender would get ever
            // further ahead of a slow receiver, and fill its memory.
            let horizon = if earliest < window { horizon.min(window) } else { horizon };
            // Every delay is a nanosecond at least, so the earliest instant is always safe.
            let horizon = horizon.max(earliest + 1).min(end);
            window = horizon;
            self.hosts.advance(horizon);
            if shared.time < horizon {
                for (round, turns) in self.plan.rounds.iter().enumerate() {
                    if round > 0 {
                        self.synchronise(watch)?;
                    }
                    self.hosts.take_turns(turns, shared);
                }
            }
        }
    }

    fn synchronise(&mut self, watch: &Watch) -> Result<Status, Error> {
        let mut status = self.hosts.status();
        status.end = self.end.min(watch.end());
        status.horizon = status.horizon.min(self.outputs.horizon());
        // The swap leaves empty buffers, with their capacity, for the next window.
        self.hosts.swap_parcels(&mut self.arrived);
        self.arrived.iter_mut().for_each(|parcel| status.append_to(parcel));
        self.transport.exchange(&mut self.arrived).map_err(Error::transport)?;
        self.exchanges += 1;

        let mut arrived = mem::take(&mut self.arrived);
        for parcel in &mut arrived {
            let (frames, theirs) = Status::split_from(parcel)?;
            status = status.min(theirs);
            for (channel, key, value) in post::frames(frames) {
                if channel != OUTPUT {
                    self.hosts.receive(channel, key, value);
                } else if let Err(error) = self.outputs.hold(key, value) {
                    watch.report(0, error);
                }
            }
            parcel.clear();
        }
        self.arrived = arrived;
        Ok(status)
    }

    /// Tells everyone of the first fault, if there was one, and worker zero of the results.
    fn conclude(mut self) -> Result<Outcome<O>, Error> {
        type Farewell = (Option<(u64, Error)>, Vec<(usize, Standing)>);
        // The first exchange keeps `finish` from running in some federates after another's fault.
        let mut standings = Vec::new();
        for finishing in [false, true] {
            let own = if finishing { self.hosts.finish(self.end) } else { Vec::new() };
            let fault = self.hosts.fault();
            let mut parcels =
                vec![post::encode::<Farewell>(&(fault.clone(), vec![]))?; self.arrived.len()];
            parcels[0] = post::encode::<Farewell>(&(fault, own))?;
            self.transport.exchange(&mut parcels).map_err(Error::transport)?;
            let mut faults = Vec::new();
            for parcel in &parcels {
                let (fault, theirs) = post::decode::<Farewell>(parcel)?;
                faults.extend(fault);
                standings.extend(theirs);
            }
            if let Some((_, error)) = faults.into_iter().min_by_key(|(time, _)| *time) {
                return Err(error);
            }
        }
        standings.sort_by_key(|(index, _)| *index);
        let standings = standings.into_iter().map(|(_, standing)| standing).collect();
        Ok(Outcome::new(standings, self.exchanges))
    }
}
