//! A federate's simulation, driven so that it sees what it would see as a component.

use super::arrivals::Arrivals;
use super::tap::Envelope;
use super::{Blueprint, Decode, Make, Member, Sender, Take, Tap};
use crate::federation::Error;
use crate::federation::outcome::Standing;
use crate::federation::plan::{Joins, Plan};
use crate::federation::post::{Post, Route};
use crate::federation::stamp::{NEVER, OVERFLOW, Stamp};
use devs_core::{Input, Model, Output, Simulation, Time};
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The queue of injected inputs among the arrivals: they come first in a bag.
const INJECTED: usize = 0;

pub(super) struct Hosted<M: Model> {
    life: Life<M>,
    seed: u64,
    joins: Joins,
    resigns: u64,
    answers: bool,
    /// By slot: whether the link has a delay, and how to read its messages.
    ports: Vec<(bool, Decode<M>)>,
    arrivals: Arrivals<Input<M>>,
    /// What has come for the step under way, over links without delay.
    instant: Vec<(Sender, Input<M>)>,
    has_fired: bool,
    outlet: Outlet<M>,
    readouts: Vec<Take<M>>,
    last: Stamp,
    next: Stamp,
    standing: Standing,
}

#[expect(clippy::large_enum_variant, reason = "a federate runs for most of its life")]
enum Life<M: Model> {
    Waiting(Make<M>),
    Running(Simulation<M>),
    Resigned,
}

struct Outlet<M: Model> {
    sender: Sender,
    taps: Vec<(Option<Route>, Tap<M>)>,
}

impl<M: Model> Outlet<M> {
    #[inline]
    fn send(
        &self,
        messages: impl Iterator<Item = (Time, Output<M>)>,
        stamp: Stamp,
        settled: bool,
        post: &mut Post,
    ) -> Result<(), Error> {
        let sender = if settled { self.sender.settling() } else { self.sender };
        for (_, message) in messages {
            for (route, tap) in &self.taps {
                (tap.forward)(&message, &Envelope { stamp, sender, route: *route }, post)?;
            }
        }
        Ok(())
    }
}

impl<M: Model> Hosted<M> {
    pub fn new(blueprint: Blueprint<M>, plan: &Plan, index: usize, seed: u64) -> Self {
        let Blueprint { build, taps, ports, mut inputs, readouts } = blueprint;
        let node = &plan.nodes[index];
        let mut arrivals = Arrivals::new(ports.len() + 1);
        inputs.sort_by_key(|(time, _)| *time);
        for (time, input) in inputs {
            arrivals.push(INJECTED, time.min(OVERFLOW), input());
        }
        let taps = taps.into_iter().map(|tap| (tap.link.map(|link| plan.route(link)), tap));
        let ports = ports.into_iter().map(|(link, decode)| (plan.edges[link].delay > 0, decode));
        let mut hosted = Self {
            life: Life::Waiting(build),
            seed,
            joins: node.joins,
            resigns: node.resigns,
            answers: node.model.answers,
            ports: ports.collect(),
            arrivals,
            instant: Vec::new(),
            has_fired: false,
            outlet: Outlet { sender: Sender::firing(index), taps: taps.collect() },
            readouts,
            last: Stamp::before(0),
            next: Stamp::NEVER,
            standing: Standing::new(node.name.clone()),
        };
        hosted.reschedule();
        hosted
    }

    /// Joining and resigning come before all steps of their instant.
    #[inline]
    fn reschedule(&mut self) {
        let arrival = self.arrivals.next_time();
        self.next = match (&self.life, self.joins) {
            (Life::Running(sim), _) if sim.has_requests() => self.last.then_requests(),
            (Life::Running(sim), _) => match sim.next_time().as_nanos().min(arrival) {
                time if time < self.resigns => self.last.then(time),
                _ => Stamp::before(self.resigns),
            },
            (Life::Waiting(_), Joins::At(time)) if time <= arrival => Stamp::before(time),
            (Life::Waiting(_), Joins::OnMessage) if arrival < self.resigns => {
                Stamp::before(arrival)
            }
            _ => Stamp::first(arrival),
        };
    }

    /// Whether `stamp` is a step that the running simulation can take.
    #[inline]
    fn is_plain(&self, stamp: Stamp) -> bool {
        matches!(self.life, Life::Running(_))
            && stamp != Stamp::before(stamp.time)
            && stamp.time < OVERFLOW
    }

    /// Takes what is due in place of a step.
    #[cold]
    fn come_or_go(&mut self, stamp: Stamp) -> Result<(), Error> {
        let time = Time::from_nanos(stamp.time);
        if stamp.time >= OVERFLOW {
            if let Life::Running(sim) = &mut self.life
                && sim.next_time() <= time
            {
                sim.step().map_err(Error::failed)?;
            }
            return Err(Error::failed(devs_core::ErrorKind::ClockOverflow));
        }
        if stamp != Stamp::before(stamp.time) {
            while self.arrivals.pop_at(stamp.time).is_some() {
                self.standing.missed += 1;
            }
            return Ok(());
        }
        match mem::replace(&mut self.life, Life::Resigned) {
            Life::Waiting(build) => {
                let builder = Simulation::builder(build()).seed(self.seed).start_time(time);
                let mut sim = builder.name(&self.standing.name).build();
                let stopped = sim.is_stopped();
                // No step is taken, but a fault of the start shows.
                sim.run_steps(time, 0).map_err(Error::failed)?;
                self.standing.joined = Some(stamp.time);
                self.life = Life::Running(sim);
                if stopped { self.resign() } else { Ok(()) }
            }
            Life::Running(mut sim) => {
                // A step in which nothing fires brings the clock to the time of resigning.
                sim.open_request_step(time).and_then(|step| step.close()).map_err(Error::failed)?;
                self.life = Life::Running(sim);
                self.resign()
            }
            Life::Resigned => Ok(()),
        }
    }

    #[cold]
    fn resign(&mut self) -> Result<(), Error> {
        self.standing.resigned = Some(self.last.time);
        self.wind_up()
    }

    fn wind_up(&mut self) -> Result<(), Error> {
        if let Life::Running(mut sim) = mem::replace(&mut self.life, Life::Resigned) {
            sim.finish().map_err(Error::failed)?;
            let readouts = self.readouts.drain(..).map(|take| take(sim.model()));
            self.standing.readouts = readouts.collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// A whole step in one call, for a federate whose outputs need not be told apart by kind.
    #[inline]
    fn step(&mut self, stamp: Stamp, post: &mut Post) -> Result<(), Error> {
        let Life::Running(sim) = &mut self.life else { return Ok(()) };
        self.last = stamp;
        let time = Time::from_nanos(stamp.time);
        while stamp.requests == 0
            && let Some(message) = self.arrivals.pop_at(stamp.time)
        {
            sim.inject(time, message).map_err(Error::failed)?;
        }
        sim.run_steps(time, 1).map_err(Error::failed)?;
        self.outlet.send(sim.drain_outputs(), stamp, false, post)?;
        self.standing.steps += 1;
        if sim.is_stopped() {
            self.resign()?;
        }
        self.reschedule();
        Ok(())
    }
}

impl<M: Model> Member for Hosted<M> {
    fn next(&self) -> Stamp {
        self.next
    }

    fn now(&self) -> u64 {
        self.last.time
    }

    fn receive(&mut self, slot: usize, key: u64, value: &[u8]) -> Result<(), Error> {
        let (delayed, decode) = &self.ports[slot];
        let message = decode(value)?;
        if *delayed {
            self.arrivals.push(INJECTED + 1 + slot, key, message);
            if key <= self.next.time {
                self.reschedule();
            }
        } else {
            self.instant.push((Sender(key), message));
        }
        Ok(())
    }

    fn advance(&mut self, horizon: u64, post: &mut Post, pause: &AtomicBool) -> Result<(), Error> {
        while self.next.time < horizon {
            let stamp = self.next;
            if self.is_plain(stamp) && !self.answers {
                self.step(stamp, post)?;
            } else {
                self.fire(stamp, post)?;
                self.close(stamp, post)?;
            }
            if pause.load(Relaxed) {
                break;
            }
        }
        Ok(())
    }

    fn fire(&mut self, stamp: Stamp, post: &mut Post) -> Result<(), Error> {
        if self.next != stamp {
            return Ok(());
        }
        self.last = stamp;
        if !self.is_plain(stamp) {
            self.come_or_go(stamp)?;
            self.reschedule();
            return Ok(());
        }
        let Life::Running(sim) = &mut self.life else { return Ok(()) };
        let mut step = sim.open_step(Time::from_nanos(stamp.time)).map_err(Error::failed)?;
        while stamp.requests == 0
            && let Some(message) = self.arrivals.pop_at(stamp.time)
        {
            step.deliver(message);
        }
        // In each bag, the federates declared before this one come before its own components.
        self.instant.sort_by_key(|&(sender, _)| sender);
        let earlier = self.instant.partition_point(|&(sender, _)| sender < self.outlet.sender);
        self.instant.drain(..earlier).for_each(|(_, message)| step.deliver(message));
        step.fire();
        step.suspend();
        self.has_fired = true;
        self.outlet.send(sim.drain_outputs(), stamp, false, post)
    }

    fn close(&mut self, stamp: Stamp, post: &mut Post) -> Result<(), Error> {
        let Life::Running(sim) = &mut self.life else {
            self.standing.missed += self.instant.drain(..).len() as u64;
            return Ok(());
        };
        let time = Time::from_nanos(stamp.time);
        let step = if mem::take(&mut self.has_fired) {
            Ok(sim.resume_step().expect("firing suspends the step"))
        } else if self.instant.is_empty() {
            return Ok(());
        } else if stamp.requests > 0 {
            sim.open_request_step(time)
        } else {
            sim.open_step(time)
        };
        self.last = stamp;
        let mut step = step.map_err(Error::failed)?;
        self.instant.sort_by_key(|&(sender, _)| sender);
        self.instant.drain(..).for_each(|(_, message)| step.deliver(message));
        step.close().map_err(Error::failed)?;
        self.outlet.send(sim.drain_outputs(), stamp, true, post)?;
        self.standing.steps += 1;
        if sim.is_stopped() {
            self.resign()?;
        }
        self.reschedule();
        Ok(())
    }

    fn finish(&mut self, end: u64) -> Result<Standing, Error> {
        if let Life::Running(sim) = &mut self.life
            && end < NEVER
        {
            self.last = Stamp::before(end - 1);
            sim.run_until(Time::from_nanos(end - 1)).map_err(Error::failed)?;
        }
        self.wind_up()?;
        Ok(self.standing.clone())
    }
}
