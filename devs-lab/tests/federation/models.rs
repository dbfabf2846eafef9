//! Small models that the tests share.

use devs_core::prelude::*;

/// Sends 1, 2, 3… at a fixed period, and does as it is told at one of them.
pub struct Clock {
    period: Span,
    ticks: u64,
    at: u64,
    act: fn(&mut Context<Self>),
}

impl Clock {
    pub fn every(seconds: u64) -> Self {
        Self { period: Span::from_secs(seconds), ticks: 0, at: 0, act: |_| {} }
    }

    pub fn at_tick(self, at: u64, act: fn(&mut Context<Self>)) -> Self {
        Self { at, act, ..self }
    }
}

#[atomic(output(tick: u64))]
impl Atomic for Clock {
    fn time_advance(&self) -> Span {
        self.period
    }

    fn output(&self, out: &mut Outbox<ClockOut>) {
        out.send(ClockOut::Tick(self.ticks + 1));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.ticks += 1;
        if self.ticks == self.at {
            (self.act)(cx);
        }
    }
}

/// Notes, in whole seconds, when it starts and finishes and what it gets. Stops on getting `last`.
#[derive(Default)]
pub struct Diary {
    pub entries: Vec<String>,
    pub last: u64,
}

impl Diary {
    fn note(&mut self, now: Time, what: impl std::fmt::Display) {
        self.entries.push(format!("{what}@{}", now.as_nanos() / 1_000_000_000));
    }
}

#[atomic(input(note: u64))]
impl Atomic for Diary {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.note(cx.now(), "start");
    }

    fn external(&mut self, _: Span, inputs: Bag<DiaryIn>, cx: &mut Context<Self>) {
        for DiaryIn::Note(value) in inputs {
            self.note(cx.now(), value);
            if value == self.last {
                cx.stop();
            }
        }
    }

    fn finish(&mut self, cx: &mut Context<Self>) {
        self.note(cx.now(), "finish");
    }
}

pub fn secs(seconds: u64) -> Time {
    Time::from_secs(seconds)
}
