//! The controller unit, which takes orders and drives the lights and displays.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Mode;

/// Where the belt can stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    /// Station 1, where the product starts.
    #[default]
    Assembly,
    /// Station 2.
    PaintShop,
}

/// What is to be done to the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    /// Assemble it.
    Assemble,
    /// Paint it.
    Paint(Mode),
}

impl Order {
    /// Where the work is done.
    pub fn place(self) -> Place {
        match self {
            Self::Assemble => Place::Assembly,
            Self::Paint(_) => Place::PaintShop,
        }
    }
}

const STOPPED: u8 = 0;
const FORWARD: u8 = 1;
const BACKWARD: u8 = 2;

/// Gives the conveyor one order at a time, in the order received.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Controller {
    waiting: VecDeque<Order>,
    position: Place,
    busy: bool,
    show_arrival: bool,
    show_finish: bool,
}

impl Controller {
    /// Whether it has an order that it has not yet reported as finished.
    pub fn has_orders(&self) -> bool {
        self.busy || self.show_finish || !self.waiting.is_empty()
    }

    fn next_order(&self) -> Option<Order> {
        self.waiting.front().copied().filter(|_| !self.busy)
    }
}

#[atomic(
    input(order: Order, arrived: Place, handed_back: ()),
    output(dispatch: Order, finished: Place, led: (Place, bool), station: u8, direction: u8)
)]
impl Atomic for Controller {
    fn time_advance(&self) -> Span {
        let due = self.show_arrival || self.show_finish || self.next_order().is_some();
        if due { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<ControllerOut>) {
        if self.show_arrival {
            out.send(ControllerOut::Station(match self.position {
                Place::Assembly => 11,
                Place::PaintShop => 21,
            }));
            out.send(ControllerOut::Direction(STOPPED));
            out.send(ControllerOut::Led((self.position, false)));
        }
        if self.show_finish {
            out.send(ControllerOut::Finished(self.position));
        }
        if let Some(order) = self.next_order() {
            out.send(ControllerOut::Dispatch(order));
            if order.place() != self.position {
                out.send(ControllerOut::Led((order.place(), true)));
                out.send(ControllerOut::Direction(match order.place() {
                    Place::Assembly => BACKWARD,
                    Place::PaintShop => FORWARD,
                }));
            }
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        (self.show_arrival, self.show_finish) = (false, false);
        if !self.busy {
            self.busy = self.waiting.pop_front().is_some();
        }
    }

    fn external(&mut self, _: Span, inputs: Bag<ControllerIn>, _: &mut Context<Self>) {
        for input in inputs {
            match input {
                ControllerIn::Order(order) => self.waiting.push_back(order),
                ControllerIn::Arrived(place) => (self.position, self.show_arrival) = (place, true),
                ControllerIn::HandedBack(()) => (self.busy, self.show_finish) = (false, true),
            }
        }
    }
}
