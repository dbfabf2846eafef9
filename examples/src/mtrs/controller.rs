//! The controller unit, which steers the motor and notices its silence.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Direction;

/// How long the motor may stay silent after an instruction.
pub const PATIENCE: Span = Span::from_millis(40);

/// The answer to an instruction that the motor did not report on.
pub const FAILURE: u8 = 9;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
enum Phase {
    #[default]
    Ready,
    Listening {
        left: Span,
    },
    Answering(Direction),
}

/// Gives the motor one instruction at a time, and answers each with its report or [`FAILURE`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Controller {
    waiting: VecDeque<Direction>,
    phase: Phase,
}

#[atomic(
    input(instruction: Direction, report: Direction),
    output(steer: Direction, test: Direction, answer: u8, replace: ()),
    requests
)]
impl Atomic for Controller {
    fn time_advance(&self) -> Span {
        match self.phase {
            Phase::Ready if self.waiting.is_empty() => Span::INFINITY,
            Phase::Ready | Phase::Answering(_) => Span::ZERO,
            Phase::Listening { left } => left,
        }
    }

    fn output(&self, out: &mut Outbox<ControllerOut>) {
        match self.phase {
            Phase::Ready => {
                out.send(ControllerOut::Steer(self.waiting[0]));
                out.send(ControllerOut::Test(self.waiting[0]));
            }
            Phase::Listening { .. } => out.send(ControllerOut::Answer(FAILURE)),
            Phase::Answering(direction) => out.send(ControllerOut::Answer(direction.code())),
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.phase = match self.phase {
            Phase::Ready => {
                self.waiting.pop_front();
                Phase::Listening { left: PATIENCE }
            }
            Phase::Listening { .. } => {
                cx.request(ControllerOut::Replace(()));
                Phase::Ready
            }
            Phase::Answering(_) => Phase::Ready,
        };
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<ControllerIn>, _: &mut Context<Self>) {
        if let Phase::Listening { left } = &mut self.phase {
            *left -= elapsed;
        }
        for input in inputs {
            match input {
                ControllerIn::Instruction(direction) => self.waiting.push_back(direction),
                ControllerIn::Report(direction) => self.phase = Phase::Answering(direction),
            }
        }
    }
}
