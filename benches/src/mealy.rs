//! Pulses through a chain of Mealy stages, each of which adds one.

use devs_core::prelude::*;

use crate::Outcome;

pub struct Pulser {
    sent: u64,
    pulses: u64,
}

#[atomic(output(pulse: u64))]
impl Atomic for Pulser {
    fn time_advance(&self) -> Span {
        if self.sent < self.pulses { Span::from_nanos(1) } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<PulserOut>) {
        out.send(PulserOut::Pulse(self.sent));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.sent += 1;
    }
}

#[derive(Clone)]
pub struct AddOne;

#[atomic(input(a: u64), output(y: u64))]
impl Mealy for AddOne {
    fn output(&self, _: Span, inputs: &[AddOneIn], out: &mut Outbox<AddOneOut>) {
        for AddOneIn::A(value) in inputs {
            out.send(AddOneOut::Y(value + 1));
        }
    }

    fn transition(&mut self, _: Span, _: Bag<AddOneIn>, _: &mut Context<Self>) {}
}

pub struct Total(u64);

#[atomic(input(value: u64))]
impl Atomic for Total {
    fn external(&mut self, _: Span, inputs: Bag<TotalIn>, _: &mut Context<Self>) {
        for TotalIn::Value(value) in inputs {
            self.0 += value;
        }
    }
}

coupled! {
    pub struct Chain {
        params { length: usize, pulses: u64 }
        components {
            pulser: Pulser = Pulser { sent: 0, pulses: self.pulses },
            stages: Vec<AddOne> = vec![AddOne; self.length],
            total: Total = Total(0),
        }
        couplings {
            pulser.pulse -> stages[0].a;
            stages[i].y -> stages[i + 1].a if i + 1 < self.length;
            stages[i].y -> total.value if i + 1 == self.length;
        }
    }
}

impl Chain {
    pub fn outcome(&self) -> Outcome {
        Outcome::new(self.pulser.sent * (self.length as u64 + 2), self.total.0)
    }
}
