//! The motor, whose engine and sensor can be replaced.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Direction;

/// How long an engine takes for a quarter turn.
pub const QUARTER_TURN: Span = Span::from_millis(10);

/// How long an engine drives on without a new instruction.
pub const DRIVE: Span = Span::from_secs(10);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Phase {
    Stopped,
    Turning(Direction),
    Driving,
}

/// Turns as told, says where it then faces, and drives that way for a while.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Engine {
    fault: Option<Direction>,
    facing: Direction,
    phase: Phase,
    left: Span,
    tested: Option<Direction>,
}

impl Engine {
    /// An engine that stands facing north, and never reports the direction `fault`.
    pub fn new(fault: Option<Direction>) -> Self {
        let facing = Direction::North;
        Self { fault, facing, phase: Phase::Stopped, left: Span::INFINITY, tested: None }
    }

    /// The last value that came on its `test` port.
    pub fn tested(&self) -> Option<Direction> {
        self.tested
    }
}

#[atomic(input(steer: Direction, test: Direction), output(facing: Direction))]
impl Atomic for Engine {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<EngineOut>) {
        if let Phase::Turning(direction) = self.phase
            && self.fault != Some(direction)
        {
            out.send(EngineOut::Facing(direction));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        (self.phase, self.left) = match self.phase {
            Phase::Turning(direction) => {
                self.facing = direction;
                (Phase::Driving, DRIVE)
            }
            Phase::Driving | Phase::Stopped => (Phase::Stopped, Span::INFINITY),
        };
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<EngineIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for input in inputs {
            match input {
                EngineIn::Steer(direction) => {
                    self.phase = Phase::Turning(direction);
                    self.left = QUARTER_TURN * u64::from(self.facing.turns_to(direction));
                }
                EngineIn::Test(direction) => self.tested = Some(direction),
            }
        }
    }
}

/// Reports at once the direction that the engine has taken.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sensor {
    seen: Option<Direction>,
}

#[atomic(input(facing: Direction), output(report: Direction))]
impl Atomic for Sensor {
    fn time_advance(&self) -> Span {
        self.seen.map_or(Span::INFINITY, |_| Span::ZERO)
    }

    fn output(&self, out: &mut Outbox<SensorOut>) {
        if let Some(direction) = self.seen {
            out.send(SensorOut::Report(direction));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.seen = None;
    }

    fn external(&mut self, _: Span, inputs: Bag<SensorIn>, _: &mut Context<Self>) {
        for SensorIn::Facing(direction) in inputs {
            self.seen = Some(direction);
        }
    }
}

structure_states! {
    /// A faulty engine and its sensor, until `replace` brings sound ones and a `test` port.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Motor {
        input { steer: Direction }
        output { report: Direction }
        variable {
            engine: Engine = Engine::new(Some(Direction::West)),
            sensor: Sensor = Sensor::default(),
            engine1: Engine = Engine::new(None),
            sensor1: Sensor = Sensor::default(),
        }

        state First(engine, sensor) {
            input { replace: () }
            couplings {
                input.steer -> engine.steer;
                engine.facing -> sensor.facing;
                sensor.report -> output.report;
            }
        }
        state Second(engine1, sensor1) {
            input { test: Direction }
            couplings {
                input.steer -> engine1.steer;
                input.test -> engine1.test;
                engine1.facing -> sensor1.facing;
                sensor1.report -> output.report;
            }
        }

        transitions {
            start First;
            First -> Second on input.replace;
        }
    }
}
