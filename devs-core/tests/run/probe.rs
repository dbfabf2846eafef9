//! A model that does as it is told, and writes down each transition.

use devs_core::prelude::*;

use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Act {
    /// Fire in so many seconds.
    Wait(u64),
    Request(u32),
    Hear(u32),
}

#[derive(Clone, Debug)]
pub struct Probe {
    left: Span,
    pub story: Vec<String>,
}

impl Default for Probe {
    fn default() -> Self {
        Self { left: Span::INFINITY, story: Vec::new() }
    }
}

impl Probe {
    pub fn due(secs: u64) -> Self {
        Self { left: span(secs), story: Vec::new() }
    }

    fn act(&mut self, what: String, acts: Bag<ProbeIn>, cx: &mut Context<Self>) {
        let acts: Vec<_> = acts.map(|ProbeIn::Act(act)| act).collect();
        self.story.push(format!("{} {what} {acts:?}", cx.now()));
        for act in acts {
            match act {
                Act::Wait(secs) => self.left = span(secs),
                Act::Request(n) => cx.request(ProbeOut::Y(n)),
                Act::Hear(_) => {}
            }
        }
    }
}

/// Sends zero when it fires.
#[atomic(input(act: Act), output(y: u32), requests)]
impl Atomic for Probe {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<ProbeOut>) {
        out.send(ProbeOut::Y(0));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.left = Span::INFINITY;
        self.story.push(format!("{} internal", cx.now()));
    }

    fn external(&mut self, elapsed: Span, acts: Bag<ProbeIn>, cx: &mut Context<Self>) {
        self.left -= elapsed;
        self.act(format!("external after {elapsed}"), acts, cx);
    }

    fn confluent(&mut self, acts: Bag<ProbeIn>, cx: &mut Context<Self>) {
        self.left = Span::INFINITY;
        self.act("confluent".into(), acts, cx);
    }
}
