//! The executive, which queues requests and sizes the pool.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Cloud, Request, Server};

/// How a cloud sizes its pool.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Policy {
    /// The servers that it keeps even when idle, unless `max` is less.
    pub min: usize,
    /// The most servers that it runs.
    pub max: usize,
    /// How long a new server takes to get ready.
    pub boot: Span,
    /// How long a server may stand idle before it is removed.
    pub linger: Span,
}

impl Default for Policy {
    fn default() -> Self {
        Self { min: 1, max: 16, boot: Span::from_secs(2), linger: Span::from_secs(10) }
    }
}

/// Gives each request to an idle server, and adds and removes servers by its [`Policy`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scaler {
    policy: Policy,
    now: Time,
    received: u64,
    waiting: VecDeque<Request>,
    /// Longest idle first. Work goes to the other end, which lets the surplus time out.
    idle: VecDeque<(Key, Time)>,
    booting: usize,
    size: usize,
    announced_size: usize,
}

impl Scaler {
    /// A scaler with no servers yet.
    pub fn new(policy: Policy) -> Self {
        Self {
            policy: Policy { min: policy.min.min(policy.max), ..policy },
            now: Time::ZERO,
            received: 0,
            waiting: VecDeque::new(),
            idle: VecDeque::new(),
            booting: 0,
            size: 0,
            announced_size: 0,
        }
    }

    fn assignable(&self) -> usize {
        self.waiting.len().min(self.idle.len())
    }

    /// The time until the longest idle server is due for removal.
    fn until_removal(&self) -> Span {
        match self.idle.front() {
            Some(&(_, since)) if self.size > self.policy.min => {
                self.policy.linger.saturating_sub(self.now - since)
            }
            _ => Span::INFINITY,
        }
    }
}

#[atomic(
    input(request: Span, booted: Key, idle: Key),
    output(assign: (Key, Request), size: usize)
)]
impl Atomic for Scaler {
    fn time_advance(&self) -> Span {
        let due = self.assignable() > 0 || self.size != self.announced_size;
        if due { Span::ZERO } else { self.until_removal() }
    }

    fn output(&self, out: &mut Outbox<ScalerOut>) {
        for (&(key, _), &request) in self.idle.iter().rev().zip(&self.waiting) {
            out.send(ScalerOut::Assign((key, request)));
        }
        if self.size != self.announced_size {
            out.send(ScalerOut::Size(self.size));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        let assigned = self.assignable();
        self.waiting.drain(..assigned);
        self.idle.truncate(self.idle.len() - assigned);
        self.announced_size = self.size;
    }

    fn external(&mut self, _: Span, inputs: Bag<ScalerIn>, cx: &mut Context<Self>) {
        for input in inputs {
            match input {
                ScalerIn::Request(work) => {
                    self.waiting.push_back(Request { id: self.received, arrived: cx.now(), work });
                    self.received += 1;
                }
                ScalerIn::Booted(key) => {
                    self.booting -= 1;
                    self.idle.push_back((key, cx.now()));
                }
                ScalerIn::Idle(key) => self.idle.push_back((key, cx.now())),
            }
        }
    }
}

impl Executive<Cloud> for Scaler {
    fn restructure(&mut self, cloud: &mut Structure<Cloud>) {
        self.now = cloud.now();
        while self.size < self.policy.max
            && (self.size < self.policy.min || self.idle.len() + self.booting < self.waiting.len())
        {
            cloud.servers().insert(Server::new(self.policy.boot));
            self.booting += 1;
            self.size += 1;
        }
        while self.idle.len() > self.waiting.len()
            && self.until_removal() == Span::ZERO
            && let Some((key, _)) = self.idle.pop_front()
        {
            cloud.servers().remove(key);
            self.size -= 1;
        }
    }
}
