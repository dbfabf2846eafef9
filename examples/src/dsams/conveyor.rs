//! The conveyor: an engine that moves the belt, and a sensor that sees where it is.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Mode, Order, Place};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Phase {
    Idle,
    Starting(Order),
    Moving(Order),
    Stopping(Order),
    AtWork,
    HandingBack,
}

/// Takes the product to the station of an order, and hands it back when the work is done.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Engine {
    delay: Span,
    position: Place,
    phase: Phase,
}

impl Engine {
    /// An engine at the assembly station, each of whose actions takes `delay`.
    pub fn new(delay: Span) -> Self {
        Self { delay, position: Place::Assembly, phase: Phase::Idle }
    }
}

#[atomic(
    input(order: Order, done: ()),
    output(position: Place, assemble: (), paint: Mode, handed_back: ())
)]
impl Atomic for Engine {
    fn time_advance(&self) -> Span {
        match self.phase {
            Phase::Idle | Phase::AtWork => Span::INFINITY,
            _ => self.delay,
        }
    }

    fn output(&self, out: &mut Outbox<EngineOut>) {
        match self.phase {
            Phase::Starting(order) | Phase::Stopping(order) if order.place() == self.position => {
                out.send(match order {
                    Order::Assemble => EngineOut::Assemble(()),
                    Order::Paint(mode) => EngineOut::Paint(mode),
                });
            }
            Phase::Moving(order) => out.send(EngineOut::Position(order.place())),
            Phase::HandingBack => out.send(EngineOut::HandedBack(())),
            _ => {}
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.phase = match self.phase {
            Phase::Starting(order) if order.place() != self.position => Phase::Moving(order),
            Phase::Moving(order) => {
                self.position = order.place();
                Phase::Stopping(order)
            }
            Phase::Starting(_) | Phase::Stopping(_) | Phase::AtWork => Phase::AtWork,
            Phase::HandingBack | Phase::Idle => Phase::Idle,
        };
    }

    fn external(&mut self, _: Span, inputs: Bag<EngineIn>, cx: &mut Context<Self>) {
        for input in inputs {
            match (self.phase, input) {
                (Phase::Idle, EngineIn::Order(order)) => self.phase = Phase::Starting(order),
                (Phase::AtWork, EngineIn::Done(())) => self.phase = Phase::HandingBack,
                (phase, input) => cx.fail(format!("the engine got {input:?} while {phase:?}")),
            }
        }
    }
}

ports! {
    /// The interface of a conveyor's sensor.
    pub struct PositionSensor {
        input { position: Place }
        output { at_assembly: (), at_paint_shop: () }
    }
}

/// Signals at once the station that the belt has reached.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sensor {
    seen: Option<Place>,
}

#[atomic(ports = PositionSensor)]
impl Atomic for Sensor {
    fn time_advance(&self) -> Span {
        self.seen.map_or(Span::INFINITY, |_| Span::ZERO)
    }

    fn output(&self, out: &mut Outbox<PositionSensorOut>) {
        match self.seen {
            Some(Place::Assembly) => out.send(PositionSensorOut::AtAssembly(())),
            Some(Place::PaintShop) => out.send(PositionSensorOut::AtPaintShop(())),
            None => {}
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.seen = None;
    }

    fn external(&mut self, _: Span, inputs: Bag<PositionSensorIn>, _: &mut Context<Self>) {
        for PositionSensorIn::Position(place) in inputs {
            self.seen = Some(place);
        }
    }
}

coupled! {
    /// The belt between the two stations.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Conveyor<S: Model<Ports = PositionSensor>> {
        input { order: Order, done: () }
        output { assemble: (), paint: Mode, handed_back: (), at_assembly: (), at_paint_shop: () }
        params { delay: Span }
        components { engine: Engine = Engine::new(self.delay), sensor: S }
        couplings {
            input.order -> engine.order;
            input.done -> engine.done;
            engine.assemble -> output.assemble;
            engine.paint -> output.paint;
            engine.handed_back -> output.handed_back;
            engine.position -> sensor.position;
            sensor.at_assembly -> output.at_assembly;
            sensor.at_paint_shop -> output.at_paint_shop;
        }
    }
}
