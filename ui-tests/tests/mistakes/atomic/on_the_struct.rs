use devs_core::prelude::*;

#[atomic]
struct Timer {
    left: Span,
}

#[atomic(input(set: Span), output(ring: u32))]
impl Atomic for Timer {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<TimerOut>) {
        out.send(TimerOut::Ring(1));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = Span::INFINITY;
    }

    fn external(&mut self, _: Span, inputs: Bag<TimerIn>, _: &mut Context<Self>) {
        for TimerIn::Set(span) in inputs {
            self.left = span;
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Timer { left: Span::ZERO });
    sim.inject(Time::ZERO, TimerIn::Set(Span::ZERO)).unwrap();
}
