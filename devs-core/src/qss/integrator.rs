//! The quantised-state integrators of first and second order.

use super::{Signal, signal::span_of};
use crate::float;
use crate::prelude::*;

/// Integrates `derivative`, and sends `value` whenever the state is a quantum from what it last sent.
///
/// It also sends at the start and after a `reset`. No input feeds through, so an integrator breaks
/// any loop of Mealy blocks. In a stable linear system the error stays in proportion to the quantum.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Integrator {
    second_order: bool,
    quantum: f64,
    relative_quantum: f64,
    state: f64,
    derivative: Signal,
    sent: Signal,
    /// Nothing has been sent for the initial or reset state.
    unsent: bool,
    left: Span,
}

impl Integrator {
    /// QSS1: sends constant pieces. Their number grows as `1 / quantum`.
    #[must_use]
    pub fn qss1(initial: f64, quantum: f64) -> Self {
        Self {
            second_order: false,
            quantum,
            relative_quantum: 0.0,
            state: initial,
            derivative: Signal::default(),
            sent: Signal::constant(initial),
            unsent: true,
            left: Span::ZERO,
        }
    }

    /// QSS2: sends sloping pieces. Their number grows as `1 / sqrt(quantum)`.
    #[must_use]
    pub fn qss2(initial: f64, quantum: f64) -> Self {
        Self { second_order: true, ..Self::qss1(initial, quantum) }
    }

    /// Lets the quantum grow to this fraction of the state, for a state of widely varying size.
    #[must_use]
    pub fn relative_quantum(self, fraction: f64) -> Self {
        Self { relative_quantum: fraction, ..self }
    }

    /// The state, not quantised, at the integrator's last transition.
    #[must_use]
    pub fn state(&self) -> f64 {
        self.state
    }

    fn state_after(&self, elapsed: Span) -> f64 {
        let seconds = elapsed.as_secs_f64();
        self.state + seconds * (self.derivative.value + 0.5 * seconds * self.derivative.slope)
    }

    fn piece_after(&self, elapsed: Span) -> Signal {
        let slope = if self.second_order { self.derivative.after(elapsed).value } else { 0.0 };
        Signal { value: self.state_after(elapsed), slope }
    }

    fn advance(&mut self, elapsed: Span) {
        self.state = self.state_after(elapsed);
        self.derivative = self.derivative.after(elapsed);
        self.sent = self.sent.after(elapsed);
    }

    /// Seconds until the state, now `gap` above the piece that was sent, is a quantum from it.
    fn seconds_to_quantum(&self, gap: f64) -> f64 {
        let quantum = self.quantum.max(self.relative_quantum * self.sent.value.abs());
        if gap.abs() >= quantum {
            return 0.0;
        }
        let (a, b) = (0.5 * self.derivative.slope, self.derivative.value - self.sent.slope);
        first_root(a, b, gap - quantum).min(first_root(a, b, gap + quantum))
    }

    fn schedule(&mut self, cx: &mut Context<Self>) {
        self.left = Span::INFINITY;
        if !self.derivative.is_finite() {
            cx.fail(format_args!("the derivative is not finite: {:?}", self.derivative));
        } else if !self.state.is_finite() {
            cx.fail(format_args!("the state is {}", self.state));
        } else if self.unsent {
            self.left = Span::ZERO;
        } else {
            let seconds = self.seconds_to_quantum(self.state - self.sent.value);
            self.left = span_of(seconds);
        }
    }
}

#[atomic(
    input(
        /// The rate of change. It is zero until the first piece arrives.
        derivative: Signal,
        /// Sets the state.
        reset: f64,
    ),
    output(
        /// The quantised state.
        value: Signal,
    ),
)]
impl Atomic for Integrator {
    fn start(&mut self, cx: &mut Context<Self>) {
        let sound = self.quantum > 0.0 && self.quantum.is_finite();
        if !sound || !(0.0..1.0).contains(&self.relative_quantum) {
            cx.fail(format_args!(
                "the quantum is {} and the relative quantum {}; \
                 the first must be positive and finite, the second in 0..1",
                self.quantum, self.relative_quantum
            ));
        }
        self.unsent = true;
        self.schedule(cx);
    }

    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<IntegratorOut>) {
        if let Some(piece) = self.piece_after(self.left).finite() {
            out.send(IntegratorOut::Value(piece));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        let piece = self.piece_after(self.left);
        self.advance(self.left);
        (self.sent, self.unsent) = (piece, false);
        self.schedule(cx);
        if self.left == Span::ZERO {
            cx.fail("the step size collapsed: the state moves by a quantum in under a nanosecond");
        }
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<IntegratorIn>, cx: &mut Context<Self>) {
        self.advance(elapsed);
        for input in inputs {
            match input {
                IntegratorIn::Derivative(derivative) => self.derivative = derivative,
                IntegratorIn::Reset(state) => (self.state, self.unsent) = (state, true),
            }
        }
        self.schedule(cx);
    }
}

/// The least positive root of `a t² + b t + c`, or infinity. `c` is not zero.
fn first_root(a: f64, b: f64, c: f64) -> f64 {
    let radical = if a == 0.0 { b } else { float::sqrt(b * b - 4.0 * a * c).copysign(b) };
    // This form loses no digits when `a` is small, and gives the linear root when it is zero.
    let q = -b.midpoint(radical);
    [q / a, c / q].into_iter().filter(|&root| root >= 0.0).fold(f64::INFINITY, f64::min)
}
