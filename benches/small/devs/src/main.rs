//! A clock, a delay and a counter, to measure build time.

use devs_core::prelude::*;

struct Clock;

#[atomic(output(tick: u64))]
impl Atomic for Clock {
    fn time_advance(&self) -> Span {
        Span::from_secs(2)
    }
    fn output(&self, out: &mut Outbox<ClockOut>) {
        out.send(ClockOut::Tick(1));
    }
    fn internal(&mut self, _: &mut Context<Self>) {}
}

struct Delay(Span);

#[atomic(input(tick: u64), output(late: u64))]
impl Atomic for Delay {
    fn time_advance(&self) -> Span {
        self.0
    }
    fn output(&self, out: &mut Outbox<DelayOut>) {
        out.send(DelayOut::Late(1));
    }
    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = Span::INFINITY;
    }
    fn external(&mut self, _: Span, _: Bag<DelayIn>, _: &mut Context<Self>) {
        self.0 = Span::from_secs(1);
    }
}

struct Counter(usize);

#[atomic(input(tick: u64))]
impl Atomic for Counter {
    fn external(&mut self, _: Span, ticks: Bag<CounterIn>, _: &mut Context<Self>) {
        self.0 += ticks.len();
        println!("{}", self.0);
    }
}

coupled! {
    struct Top {
        components { clock: Clock, delay: Delay, counter: Counter }
        couplings { clock.tick -> delay.tick; delay.late -> counter.tick; }
    }
}

fn main() -> Result<(), devs_core::Error> {
    Simulation::new(Top::new(Clock, Delay(Span::INFINITY), Counter(0))).run_until(Time::from_secs(10))
}
