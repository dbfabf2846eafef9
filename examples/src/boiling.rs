//! The pot of boiling water of Barros, Zeigler and Fishwick, "Multimodels and Dynamic Structure
//! Models: An Integration of DSDE/DEVS and OOPM", in the paper's two versions: [`coarse::Pot`] and
//! [`fine::Pot`]. Both go through these phases:
//!
//! ```text
//!        on            100 °C            foam at the rim
//! Cold ─────> Heating ────────> Boiling ─────────────────> Overflow
//!  ^          │     ^            │   │                      │   │
//!  │      off │     │ on     off │   │ no water    no water │   │ off
//!  │          v     │            │   └─────> Underflow <────┘   │
//!  └───────── Cooling <──────────┴──────────────────────────────┘
//!   near ambient
//! ```

pub mod coarse;
pub mod fine;

use std::{collections::VecDeque, fmt, str::FromStr};

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// In °C.
const BOILING_POINT: f64 = 100.0;
/// Cooling only approaches the ambient temperature, so it ends this far from it.
const COLD_MARGIN: f64 = 0.5;

/// The numbers of the pot. The paper gives none.
#[derive(Clone, Copy, Debug, clap::Parser, Serialize, Deserialize)]
pub struct Physics {
    /// Temperature of the room, and of the water at the start, in °C.
    #[arg(long, default_value_t = 20.0, value_parser = finite, allow_negative_numbers = true)]
    pub ambient: f64,
    /// Temperature of the heated pot, in °C.
    #[arg(long, default_value_t = 120.0, value_parser = finite)]
    pub pot: f64,
    /// Rate of heating, per second.
    #[arg(long, default_value_t = 0.05, value_parser = not_negative)]
    pub k1: f64,
    /// Rate of cooling, per second.
    #[arg(long, default_value_t = 0.02, value_parser = not_negative)]
    pub k2: f64,
    /// How far boiling water falls in a second.
    #[arg(long, default_value_t = 0.01, value_parser = not_negative)]
    pub evaporation: f64,
    /// How far foam rises in a second of boiling, and falls in a second of cooling.
    #[arg(long, default_value_t = 0.02, value_parser = not_negative)]
    pub foaming: f64,
    /// Height of the water, and of the foam on it, at the start.
    #[arg(long, default_value_t = 10.0, value_parser = not_negative)]
    pub water: f64,
    /// Height of the pot's rim.
    #[arg(long, default_value_t = 12.0, value_parser = not_negative)]
    pub rim: f64,
}

impl Default for Physics {
    fn default() -> Self {
        clap::Parser::parse_from(["boiling"])
    }
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    Some(finite(text)?).filter(|&value| value >= 0.0).ok_or("expected zero or more")
}

/// What the pot is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    /// Nothing changes.
    Cold,
    /// The temperature approaches the pot's.
    Heating,
    /// The temperature approaches the room's, and the foam falls to the water.
    Cooling,
    /// The water falls and the foam rises.
    Boiling,
    /// The water falls, and the foam spills over the rim.
    Overflow,
    /// The water is gone, for good.
    Underflow,
}

/// A limit that a variable reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    /// The water is at its boiling point.
    Boils,
    /// The water is near the ambient temperature.
    Cold,
    /// The foam is at the rim.
    Rim,
    /// No water is left.
    Dry,
    /// The foam is down at the water.
    FoamSettled,
}

/// A position of the stove's knob.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Knob {
    /// The pot is heated.
    On,
    /// It is not.
    Off,
}

impl FromStr for Knob {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "on" => Ok(Self::On),
            "off" => Ok(Self::Off),
            _ => Err("expected `on` or `off`"),
        }
    }
}

impl fmt::Display for Knob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::On { "on" } else { "off" })
    }
}

/// Passes on turns of the knob one a step. A structure takes one transition a step, and no turn
/// may be lost to another of the same instant, or to a limit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dial {
    turns: VecDeque<Knob>,
}

#[atomic(input(knob: Knob), output(turned: Knob))]
impl Atomic for Dial {
    fn time_advance(&self) -> Span {
        if self.turns.is_empty() { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<DialOut>) {
        out.send(DialOut::Turned(self.turns[0]));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.turns.pop_front();
    }

    fn external(&mut self, _: Span, inputs: Bag<DialIn>, _: &mut Context<Self>) {
        self.turns.extend(inputs.into_iter().map(|DialIn::Knob(knob)| knob));
    }
}
