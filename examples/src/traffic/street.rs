//! Streets, on which no car overtakes.

use super::Car;
use devs_core::prelude::*;
use std::collections::VecDeque;

/// Any number of streets of one length: cars leave in the order in which they entered.
#[derive(Clone, Debug)]
pub struct Street {
    length: Span,
    now: Time,
    cars: VecDeque<(Time, Car)>,
}

impl Street {
    /// Streets that take `length` to drive along.
    pub fn new(length: Span) -> Self {
        Self { length, now: Time::ZERO, cars: VecDeque::new() }
    }

    fn leaving(&self) -> impl Iterator<Item = Car> {
        let first = self.cars.front().map(|&(end, _)| end);
        self.cars.iter().take_while(move |&&(end, _)| Some(end) == first).map(|&(_, car)| car)
    }
}

#[atomic(input(entered: Car), output(left: Car))]
impl Atomic for Street {
    fn time_advance(&self) -> Span {
        self.cars.front().map_or(Span::INFINITY, |&(end, _)| end - self.now)
    }

    fn output(&self, out: &mut Outbox<StreetOut>) {
        for car in self.leaving() {
            out.send(StreetOut::Left(car));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        while self.cars.pop_front_if(|(end, _)| *end == self.now).is_some() {}
    }

    fn external(&mut self, _: Span, inputs: Bag<StreetIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        for StreetIn::Entered(car) in inputs {
            self.cars.push_back((self.now + self.length, car));
        }
    }
}
