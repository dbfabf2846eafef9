//! Small models whose runs can be worked out by hand.

use std::collections::VecDeque;

use devs_lab::prelude::*;

/// Sends each number on after a fixed delay. 13 makes it fail, 66 panic, and 99 stop the run.
pub struct Delay {
    delay: Span,
    now: Time,
    due: VecDeque<(Time, u32)>,
}

impl Delay {
    pub fn new(delay: Span) -> Self {
        Self { delay, now: Time::ZERO, due: VecDeque::new() }
    }
}

#[atomic(input(
    /// A number to hold back.
    job: u32
), output(done: u32))]
impl Atomic for Delay {
    fn time_advance(&self) -> Span {
        self.due.front().map_or(Span::INFINITY, |(due, _)| *due - self.now)
    }

    fn output(&self, out: &mut Outbox<DelayOut>) {
        out.send(DelayOut::Done(self.due[0].1));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        match self.due.pop_front() {
            Some((_, 13)) => cx.fail("unlucky"),
            Some((_, 66)) => panic!("beastly"),
            Some((_, 99)) => cx.stop(),
            _ => {}
        }
    }

    fn external(&mut self, _: Span, inputs: Bag<DelayIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.due.extend(inputs.into_iter().map(|DelayIn::Job(job)| (self.now + self.delay, job)));
    }
}

/// Repeats its inputs at once.
#[derive(Default)]
pub struct Echo(Vec<EchoIn>);

#[atomic(
    input(count: i64, level: f64, say: String, flag: bool),
    output(count: i64, level: f64, said: String, flag: bool)
)]
impl Atomic for Echo {
    fn time_advance(&self) -> Span {
        if self.0.is_empty() { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<EchoOut>) {
        for input in &self.0 {
            out.send(match input {
                EchoIn::Count(count) => EchoOut::Count(*count),
                EchoIn::Level(level) => EchoOut::Level(*level),
                EchoIn::Say(text) => EchoOut::Said(text.clone()),
                EchoIn::Flag(flag) => EchoOut::Flag(*flag),
            });
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0.clear();
    }

    fn external(&mut self, _: Span, inputs: Bag<EchoIn>, _: &mut Context<Self>) {
        self.0.extend(inputs);
    }
}

/// Counts the seconds.
#[derive(Default)]
pub struct Ticker(pub u64);

#[atomic(output(tick: u64))]
impl Atomic for Ticker {
    fn time_advance(&self) -> Span {
        Span::from_secs(1)
    }

    fn output(&self, out: &mut Outbox<TickerOut>) {
        out.send(TickerOut::Tick(self.0 + 1));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 += 1;
    }
}

structure_states! {
    /// Works fast for ten seconds, and slowly from then on.
    pub struct Shop {
        input { job: u32 }
        output { done: u32 }
        variable {
            day: Delay = Delay::new(Span::from_secs(1)),
            day_off: Delay = Delay::new(Span::from_secs(2)),
        }
        state Day(day) {
            couplings { input.job -> day.job; day.done -> output.done; }
        }
        state Night(day_off) {
            couplings { input.job -> day_off.job; day_off.done -> output.done; }
        }
        transitions {
            start Day;
            Day -> Night after Span::from_secs(10);
        }
    }
}
