//! The server, and what it takes and gives.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// A piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    /// Its place in the order of arrival, from 0.
    pub id: u64,
    /// When it reached the cloud.
    pub arrived: Time,
    /// How long it keeps a server busy.
    pub work: Span,
}

/// The answer to a [`Request`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    /// The request's `id`.
    pub id: u64,
    /// The time since the request reached the cloud.
    pub latency: Span,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Phase {
    Booting(Span),
    Idle,
    Serving(Span, Reply),
}

/// Boots, then serves one request at a time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Server {
    phase: Phase,
}

impl Server {
    /// A server that is ready after `boot`.
    pub fn new(boot: Span) -> Self {
        Self { phase: Phase::Booting(boot) }
    }
}

#[atomic(input(request: Request), output(booted: (), reply: Reply))]
impl Atomic for Server {
    fn time_advance(&self) -> Span {
        match self.phase {
            Phase::Booting(span) | Phase::Serving(span, _) => span,
            Phase::Idle => Span::INFINITY,
        }
    }

    fn output(&self, out: &mut Outbox<ServerOut>) {
        out.send(match self.phase {
            Phase::Serving(_, reply) => ServerOut::Reply(reply),
            _ => ServerOut::Booted(()),
        });
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.phase = Phase::Idle;
    }

    fn external(&mut self, _: Span, inputs: Bag<ServerIn>, cx: &mut Context<Self>) {
        for ServerIn::Request(Request { id, arrived, work }) in inputs {
            if !matches!(self.phase, Phase::Idle) {
                cx.fail(format!("request {id} came to a server that is not idle"));
            }
            self.phase = Phase::Serving(work, Reply { id, latency: (cx.now() - arrived) + work });
        }
    }
}
