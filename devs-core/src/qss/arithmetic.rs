//! Blocks that make and combine signals.

use super::Signal;
use crate::prelude::*;

/// Sends one piece at the start: a constant, or a ramp.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Constant {
    signal: Signal,
    sent: bool,
}

impl Constant {
    /// Takes a number, or a [`Signal`] with a slope.
    #[must_use]
    pub fn new(signal: impl Into<Signal>) -> Self {
        Self { signal: signal.into(), sent: false }
    }
}

#[atomic(output(
    /// The signal.
    value: Signal,
))]
impl Atomic for Constant {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.sent = false;
        if !self.signal.is_finite() {
            cx.fail(format_args!("the constant is not finite: {:?}", self.signal));
        }
    }

    fn time_advance(&self) -> Span {
        if self.sent { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<ConstantOut>) {
        out.send(ConstantOut::Value(self.signal));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.sent = true;
    }
}

/// Multiplies a signal by a constant, in the step in which it arrives.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Gain {
    factor: f64,
}

impl Gain {
    /// A gain of `factor`.
    #[must_use]
    pub fn new(factor: f64) -> Self {
        Self { factor }
    }
}

#[atomic(
    input(
        /// What is multiplied.
        signal: Signal,
    ),
    output(
        /// The product.
        scaled: Signal,
    ),
)]
impl Mealy for Gain {
    fn output(&self, _: Span, inputs: &[GainIn], out: &mut Outbox<GainOut>) {
        if let Some(GainIn::Signal(signal)) = inputs.last()
            && let Some(scaled) = (*signal * self.factor).finite()
        {
            out.send(GainOut::Scaled(scaled));
        }
    }

    fn transition(&mut self, _: Span, inputs: Bag<GainIn>, cx: &mut Context<Self>) {
        for GainIn::Signal(signal) in inputs {
            if !(signal * self.factor).is_finite() {
                cx.fail(format_args!("{} times {signal:?} is not finite", self.factor));
            }
        }
    }
}

/// Adds two signals, in the step in which either changes. Each is zero until it first arrives.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sum {
    weights: [f64; 2],
    terms: [Signal; 2],
}

impl Sum {
    /// Gives `a + b`.
    #[must_use]
    pub fn new() -> Self {
        Self::weighted(1.0, 1.0)
    }

    /// Multiplies each input by its weight first: `weighted(1.0, -1.0)` gives `a - b`.
    #[must_use]
    pub fn weighted(a: f64, b: f64) -> Self {
        Self { weights: [a, b], terms: [Signal::default(); 2] }
    }

    fn terms_after(&self, elapsed: Span, inputs: &[SumIn]) -> [Signal; 2] {
        let mut terms = self.terms.map(|term| term.after(elapsed));
        for input in inputs {
            match *input {
                SumIn::A(a) => terms[0] = a,
                SumIn::B(b) => terms[1] = b,
            }
        }
        terms
    }

    fn total(&self, [a, b]: [Signal; 2]) -> Signal {
        a * self.weights[0] + b * self.weights[1]
    }
}

impl Default for Sum {
    fn default() -> Self {
        Self::new()
    }
}

#[atomic(
    input(
        /// The first term.
        a: Signal,
        /// The second term.
        b: Signal,
    ),
    output(
        /// The weighted sum.
        sum: Signal,
    ),
)]
impl Mealy for Sum {
    fn output(&self, elapsed: Span, inputs: &[SumIn], out: &mut Outbox<SumOut>) {
        if let Some(total) = self.total(self.terms_after(elapsed, inputs)).finite() {
            out.send(SumOut::Sum(total));
        }
    }

    fn transition(&mut self, elapsed: Span, inputs: Bag<SumIn>, cx: &mut Context<Self>) {
        self.terms = self.terms_after(elapsed, &[]);
        for input in inputs {
            self.terms = self.terms_after(Span::ZERO, &[input]);
        }
        if !self.total(self.terms).is_finite() {
            let [a, b] = self.terms;
            cx.fail(format_args!("the sum of {a:?} and {b:?} is not finite"));
        }
    }
}
