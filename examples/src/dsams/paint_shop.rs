//! The paint shop, whose arms are mounted and parked to suit each job.

use std::str::FromStr;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::Timing;

/// Which arms a painting needs. It parses from its code or its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// Code 1.
    Both,
    /// Code 2.
    Colour,
    /// Code 3.
    Chrome,
}

impl FromStr for Mode {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let modes = [(Self::Both, "both"), (Self::Colour, "colour"), (Self::Chrome, "chrome")];
        crate::code::parse(text, &modes)
    }
}

/// A painting arm, which takes a while to get ready.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Arm {
    preparation: Span,
    preparing: bool,
    uses: u64,
}

impl Arm {
    /// An idle arm that takes `preparation` to get ready.
    pub fn new(preparation: Span) -> Self {
        Self { preparation, preparing: false, uses: 0 }
    }

    /// How often it has been made ready. Parking keeps the count.
    pub fn uses(&self) -> u64 {
        self.uses
    }
}

#[atomic(input(prepare: ()), output(ready: ()))]
impl Atomic for Arm {
    fn time_advance(&self) -> Span {
        if self.preparing { self.preparation } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<ArmOut>) {
        out.send(ArmOut::Ready(()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.preparing = false;
        self.uses += 1;
    }

    fn external(&mut self, _: Span, _: Bag<ArmIn>, _: &mut Context<Self>) {
        self.preparing = true;
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Phase {
    Idle,
    Calling(Mode),
    Awaiting { mode: Mode, arms: u8 },
    Painting(Mode),
}

/// Requests the arms for a job, waits until all are ready, then paints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Painter {
    timing: Timing,
    phase: Phase,
}

#[atomic(input(job: Mode, ready: ()), output(mode: Mode, prepare: (), done: ()), requests)]
impl Atomic for Painter {
    fn time_advance(&self) -> Span {
        match self.phase {
            Phase::Idle | Phase::Awaiting { .. } => Span::INFINITY,
            Phase::Calling(_) => Span::ZERO,
            Phase::Painting(Mode::Both) => self.timing.paint_both,
            Phase::Painting(Mode::Colour) => self.timing.paint_colour,
            Phase::Painting(Mode::Chrome) => self.timing.paint_chrome,
        }
    }

    fn output(&self, out: &mut Outbox<PainterOut>) {
        out.send(match self.phase {
            Phase::Calling(_) => PainterOut::Prepare(()),
            _ => PainterOut::Done(()),
        });
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.phase = match self.phase {
            Phase::Calling(mode @ Mode::Both) => Phase::Awaiting { mode, arms: 2 },
            Phase::Calling(mode) => Phase::Awaiting { mode, arms: 1 },
            _ => Phase::Idle,
        };
    }

    fn external(&mut self, _: Span, inputs: Bag<PainterIn>, cx: &mut Context<Self>) {
        for input in inputs {
            match (self.phase, input) {
                (Phase::Idle, PainterIn::Job(mode)) => {
                    // A request outruns every output, so the arms are there when they are called.
                    cx.request(PainterOut::Mode(mode));
                    self.phase = Phase::Calling(mode);
                }
                (Phase::Awaiting { mode, arms: 1 }, PainterIn::Ready(())) => {
                    self.phase = Phase::Painting(mode);
                }
                (Phase::Awaiting { mode, arms }, PainterIn::Ready(())) => {
                    self.phase = Phase::Awaiting { mode, arms: arms - 1 };
                }
                (phase, input) => cx.fail(format!("the painter got {input:?} while {phase:?}")),
            }
        }
    }
}

structure_states! {
    /// A painter with the arms of its current mode.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct PaintShop {
        input { job: Mode }
        output { done: () }
        params { timing: Timing }
        components { painter: Painter = Painter { timing: self.timing, phase: Phase::Idle } }
        variable {
            #[park] colour: Arm = Arm::new(self.timing.colour_arm),
            #[park] chrome: Arm = Arm::new(self.timing.chrome_arm),
        }
        couplings {
            input.job -> painter.job;
            painter.done -> output.done;
        }

        state Both(colour, chrome) {
            couplings {
                painter.prepare -> colour.prepare, chrome.prepare;
                colour.ready -> painter.ready;
                chrome.ready -> painter.ready;
            }
        }
        state Colour(colour) {
            couplings { painter.prepare -> colour.prepare; colour.ready -> painter.ready; }
        }
        state Chrome(chrome) {
            couplings { painter.prepare -> chrome.prepare; chrome.ready -> painter.ready; }
        }

        transitions {
            start Both;
            Colour | Chrome -> Both on painter.mode(Mode::Both);
            Both | Chrome -> Colour on painter.mode(Mode::Colour);
            Both | Colour -> Chrome on painter.mode(Mode::Chrome);
        }
    }
}
