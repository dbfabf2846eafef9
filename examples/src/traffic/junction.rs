//! A junction with traffic lights, where trips also start and end.

use devs_core::RandomStream;
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The time that one car needs to cross.
const HEADWAY: Span = Span::from_secs(2);
/// How long the lights show green to each axis.
const GREEN: Span = Span::from_secs(30);
/// The mean time between two trips that start at one junction.
const TRIP_GAP: Span = Span::from_secs(40);
/// How many blocks a trip leads at most, along each axis.
const REACH: u16 = 8;

/// Where a junction is. Rows count from the north and columns from the west.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// From the north.
    pub row: u16,
    /// From the west.
    pub column: u16,
}

/// A car on a trip. It drives east or west first, and then north or south.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Car {
    /// The junction that it is driving to, or waiting at.
    pub next: Place,
    /// Where its trip ends.
    pub goal: Place,
    /// When its trip began.
    pub departed: Time,
}

impl Car {
    /// Zero while it has to go east or west, and one after that.
    fn axis(self) -> usize {
        usize::from(self.next.column == self.goal.column)
    }

    fn driving_on(mut self) -> Self {
        let (at, goal) = match self.axis() {
            0 => (&mut self.next.column, self.goal.column),
            _ => (&mut self.next.row, self.goal.row),
        };
        *at = if *at < goal { *at + 1 } else { *at - 1 };
        self
    }
}

/// Lets cars cross one at a time while their axis has green.
#[derive(Clone, Debug)]
pub struct Junction {
    place: Place,
    size: u16,
    now: Time,
    next_trip: Time,
    /// How far into their cycle the lights are at time zero, in nanoseconds.
    offset: u64,
    /// By axis: the waiting cars, each with the time at which it will have crossed.
    queues: [VecDeque<(Time, Car)>; 2],
    /// The lengths of the trips that have just ended here.
    parked: Vec<Span>,
}

impl Junction {
    /// The junction at `place` in a city of `size` × `size`.
    pub fn new(place: Place, size: u16) -> Self {
        let (now, next_trip) = (Time::ZERO, Time::INFINITY);
        Self {
            place,
            size,
            now,
            next_trip,
            offset: 0,
            queues: Default::default(),
            parked: Vec::new(),
        }
    }

    fn admit(&mut self, car: Car) {
        if car.goal == self.place {
            return self.parked.push(self.now - car.departed);
        }
        let queue = &mut self.queues[car.axis()];
        let ready = queue.back().map_or(self.now, |&(crossed, _)| crossed);
        let (green, clock) = (GREEN.as_nanos(), ready.as_nanos() + self.offset);
        let red = if clock / green % 2 == car.axis() as u64 { 0 } else { green - clock % green };
        queue.push_back((ready + Span::from_nanos(red) + HEADWAY, car));
    }

    fn plan_trip(&mut self, rng: &mut RandomStream) {
        self.next_trip = self.now + rng.exponential(TRIP_GAP);
    }

    fn start_trip(&mut self, rng: &mut RandomStream) {
        let last = self.size - 1;
        let mut near = |at: u16| {
            let (low, high) = (at.saturating_sub(REACH), at.saturating_add(REACH).min(last));
            low + (rng.next_u64() % u64::from(high - low + 1)) as u16
        };
        let goal = Place { row: near(self.place.row), column: near(self.place.column) };
        if goal != self.place {
            self.admit(Car { next: self.place, goal, departed: self.now });
        }
    }

    fn next_event(&self) -> Time {
        let crossings = self.queues.iter().filter_map(|queue| Some(queue.front()?.0));
        if self.parked.is_empty() { crossings.fold(self.next_trip, Time::min) } else { self.now }
    }
}

#[atomic(input(car: Car), output(passed: Car, parked: Span), random)]
impl Atomic for Junction {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.offset = cx.rng().next_u64() % (2 * GREEN.as_nanos());
        self.plan_trip(cx.rng());
    }

    fn time_advance(&self) -> Span {
        self.next_event() - self.now
    }

    fn output(&self, out: &mut Outbox<JunctionOut>) {
        let now = self.next_event();
        for &(crossed, car) in self.queues.iter().filter_map(VecDeque::front) {
            if crossed == now {
                out.send(JunctionOut::Passed(car.driving_on()));
            }
        }
        for &took in &self.parked {
            out.send(JunctionOut::Parked(took));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.parked.clear();
        for queue in &mut self.queues {
            queue.pop_front_if(|(crossed, _)| *crossed == self.now);
        }
        if self.next_trip == self.now {
            self.start_trip(cx.rng());
            self.plan_trip(cx.rng());
        }
    }

    fn external(&mut self, _: Span, inputs: Bag<JunctionIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        for JunctionIn::Car(car) in inputs {
            self.admit(car);
        }
    }
}
