//! A model in which any change of order, timing or random numbers shows in all later outputs.

use devs_core::prelude::*;

ports! {
    pub struct Pipe {
        input { take: u64 }
        output { give: u64 }
    }
}

pub fn mix(state: u64, value: u64) -> u64 {
    let z = (state ^ value).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    z ^ (z >> 29)
}

/// Hashes all that happens to it, and acts on the hash: at once, later, or by a request.
#[derive(Default)]
pub struct Actor {
    hash: u64,
    wait: Span,
    /// The time of its last transition, and how many it took then.
    busy: (Time, u32),
}

impl Actor {
    fn react(&mut self, event: u64, cx: &mut Context<Self>) {
        self.hash = mix(mix(self.hash, event), cx.rng().next_u64());
        self.busy = (cx.now(), if self.busy.0 == cx.now() { self.busy.1 + 1 } else { 0 });
        let restless = self.busy.1 < 3;
        self.wait = match self.hash % 8 {
            0 | 1 if restless => Span::ZERO,
            2 => Span::from_nanos(25),
            other => Span::from_nanos(1 + other % 3),
        };
        if restless && self.hash.is_multiple_of(5) {
            cx.request(PipeOut::Give(self.hash));
        }
    }
}

#[atomic(ports = Pipe, random, requests)]
impl Atomic for Actor {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.react(0, cx);
    }

    fn time_advance(&self) -> Span {
        self.wait
    }

    fn output(&self, out: &mut Outbox<PipeOut>) {
        for copy in 0..(self.hash >> 8) % 3 {
            out.send(PipeOut::Give(mix(self.hash, copy)));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.react(1, cx);
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<PipeIn>, cx: &mut Context<Self>) {
        let bag = inputs.into_iter().fold(elapsed.as_nanos(), |hash, PipeIn::Take(v)| mix(hash, v));
        self.react(bag, cx);
    }
}

/// Answers each bag with its hash, within the step.
pub struct Relay;

#[atomic(ports = Pipe)]
impl Mealy for Relay {
    fn output(&self, _: Span, inputs: &[PipeIn], out: &mut Outbox<PipeOut>) {
        out.send(PipeOut::Give(inputs.iter().fold(7, |hash, PipeIn::Take(v)| mix(hash, *v))));
    }

    fn transition(&mut self, _: Span, _: Bag<PipeIn>, _: &mut Context<Self>) {}
}

structure_states! {
    /// Two actors, one of which comes and goes, and perhaps a relay.
    pub struct Cell<R: Model<Ports = Pipe>> {
        ports = Pipe;
        components { relay: Option<R>, first: Actor = Actor::default() }
        variable { second: Actor = Actor::default() }
        couplings {
            input.take -> first.take, relay.take;
            first.give -> output.give;
            relay.give -> first.take, output.give;
        }
        state Pair(second) {
            couplings {
                first.give -> second.take;
                second.give -> first.take, relay.take, output.give;
            }
        }
        state Single() {}
        state Returning() {}
        transitions {
            start Pair;
            Pair -> Single on first.give(value) if value % 7 == 0;
            Single -> Returning on first.give(value) if value % 2 == 0;
            Single -> Pair after Span::from_nanos(4);
            Returning -> Pair after Span::ZERO;
        }
    }
}
