//! Small models that the tests share.

use std::collections::VecDeque;
use std::fmt::Debug;

use devs_core::prelude::*;
use devs_core::{Input, Observer, Output};

pub fn secs(secs: u64) -> Time {
    Time::from_secs(secs)
}

pub fn span(secs: u64) -> Span {
    Span::from_secs(secs)
}

/// Keeps what it receives.
#[derive(Clone, Debug)]
pub struct Log<T>(pub Vec<T>);

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[atomic(input(a: T))]
impl<T: Debug> Atomic for Log<T> {
    fn external(&mut self, _: Span, inputs: Bag<LogIn<T>>, _: &mut Context<Self>) {
        self.0.extend(inputs.map(|LogIn::A(value)| value));
    }
}

/// Sends on what it receives, after a fixed delay.
#[derive(Clone, Debug)]
pub struct Delay<T> {
    delay: Span,
    held: VecDeque<(Span, Slot<T>)>,
}

impl<T> Delay<T> {
    pub fn new(secs: u64) -> Self {
        Self { delay: span(secs), held: VecDeque::new() }
    }

    pub fn holding(secs: u64, value: T) -> Self {
        Self { delay: span(secs), held: [(span(secs), Slot::new(value))].into() }
    }

    fn pass(&mut self, elapsed: Span) {
        self.held.iter_mut().for_each(|(left, _)| *left -= elapsed);
    }
}

#[atomic(input(a: T), output(y: T))]
impl<T: Debug> Atomic for Delay<T> {
    fn time_advance(&self) -> Span {
        self.held.front().map_or(Span::INFINITY, |(left, _)| *left)
    }

    fn output(&self, out: &mut Outbox<DelayOut<T>>) {
        let due = self.held.iter().take_while(|(left, _)| *left == self.time_advance());
        out.extend(due.filter_map(|(_, slot)| slot.take()).map(DelayOut::Y));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.pass(self.time_advance());
        self.held.retain(|(_, slot)| slot.is_some());
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<DelayIn<T>>, _: &mut Context<Self>) {
        self.pass(elapsed);
        self.held.extend(inputs.map(|DelayIn::A(value)| (self.delay, Slot::new(value))));
    }
}

pub fn fed<M: Model>(model: M, inputs: impl IntoIterator<Item = (u64, Input<M>)>) -> Simulation<M> {
    let mut sim = Simulation::new(model);
    inputs.into_iter().for_each(|(time, input)| sim.inject(secs(time), input).unwrap());
    sim
}

pub fn ran<M: Model>(model: M, inputs: impl IntoIterator<Item = (u64, Input<M>)>) -> Simulation<M> {
    let mut sim = fed(model, inputs);
    sim.run().unwrap();
    sim
}

/// The outputs so far, with their times in whole seconds.
pub fn outputs<M: Model, O: Observer>(sim: &mut Simulation<M, O>) -> Vec<(u64, Output<M>)> {
    sim.drain_outputs().map(|(time, output)| (time.as_nanos() / 1_000_000_000, output)).collect()
}
