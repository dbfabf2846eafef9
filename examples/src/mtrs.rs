//! The Motor Tracing and Replacement System of the FDSDE thesis.
//!
//! ```text
//!         +------------+ --steer------------> +-------------------------------+
//!  in --> | controller | --replace----------> | motor                         |
//! out <-- |            | - test (afterwards)> | First:  engine ---> sensor    |
//!         +------------+ <-------------report | Second: engine1 --> sensor1   |
//!                                             +-------------------------------+
//! ```
//!
//! The controller steers a motor and passes on its reports. The first motor never reports west.
//! When it falls silent, one request changes two levels of structure: the motor gets new parts
//! and a `test` port, and then the system couples that port.
//!
//! Instructions that come while one is still unanswered wait their turn, so each gets one answer.

mod controller;
mod motor;

use std::str::FromStr;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{controller::*, motor::*};

/// A heading. It parses from its code or its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// Code 1.
    North = 1,
    /// Code 2.
    East,
    /// Code 3.
    South,
    /// Code 4.
    West,
}

impl Direction {
    /// The number by which the thesis names it.
    pub fn code(self) -> u8 {
        self as u8
    }

    /// Quarter turns to `other`, by the shorter way.
    fn turns_to(self, other: Self) -> u8 {
        let one_way = self.code().abs_diff(other.code());
        one_way.min(4 - one_way)
    }
}

impl FromStr for Direction {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        use Direction::{East, North, South, West};
        crate::code::parse(
            text,
            &[(North, "north"), (East, "east"), (South, "south"), (West, "west")],
        )
    }
}

structure_states! {
    /// A controller and the motor that it watches.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Mtrs {
        input {
            /// The direction to take: 1 north, 2 east, 3 south, 4 west.
            in: Direction,
        }
        output {
            /// The direction taken, or 9 if the motor did not report in time.
            out: u8,
        }
        components { controller: Controller = Controller::default(), motor: Motor = Motor::new() }
        couplings {
            input.in -> controller.instruction;
            controller.steer -> motor.steer;
            motor.report -> controller.report;
            controller.answer -> output.out;
        }

        state Original {
            couplings { controller.replace -> motor.replace; controller.test -> _; }
        }
        state Repaired {
            couplings { controller.replace -> _; controller.test -> motor.test; }
        }

        transitions {
            start Original;
            Original -> Repaired on controller.replace;
        }
    }
}

impl Default for Mtrs {
    fn default() -> Self {
        Self::new()
    }
}
