//! Turns a continuous signal into events.

use super::{Signal, signal::span_of};
use crate::prelude::*;

/// Says whether `signal` is above `threshold`: when the signal first arrives, and at each change.
///
/// It follows both slopes, so it reports a crossing at its own time between two pieces.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Comparator {
    signal: Option<Signal>,
    threshold: Signal,
    band: f64,
    above: Option<bool>,
    left: Span,
}

impl Comparator {
    /// Compares with `threshold` until another arrives on the port of that name.
    #[must_use]
    pub fn new(threshold: f64) -> Self {
        let threshold = Signal::constant(threshold);
        Self { signal: None, threshold, band: 0.0, above: None, left: Span::INFINITY }
    }

    /// Switches up at half of `band` above the threshold, and down at as much below it.
    ///
    /// A quantised signal jumps by up to a quantum. A band of twice that keeps it from switching
    /// back and forth near the threshold.
    #[must_use]
    pub fn hysteresis(self, band: f64) -> Self {
        Self { band, ..self }
    }

    fn is_sound(&self) -> bool {
        self.threshold.is_finite() && self.signal.is_none_or(Signal::is_finite)
    }

    fn after(&self, elapsed: Span, inputs: &[ComparatorIn]) -> Self {
        let mut next = self.clone();
        next.signal = self.signal.map(|signal| signal.after(elapsed));
        next.threshold = self.threshold.after(elapsed);
        for input in inputs {
            match *input {
                ComparatorIn::Signal(signal) => next.signal = Some(signal),
                ComparatorIn::Threshold(threshold) => next.threshold = threshold,
            }
        }
        let Some(signal) = next.signal else { return next };
        let lead = signal - next.threshold;
        // Judging at the end of this tick puts each crossing in the tick nearest to it, and keeps
        // one that was just reported from being undone by that rounding.
        let value = lead.value + 0.5e-9 * lead.slope;
        let edge = |above: bool| if above { -0.5 * self.band } else { 0.5 * self.band };
        let above = value > self.above.map_or(0.0, edge);
        let approaching = if above { lead.slope < 0.0 } else { lead.slope > 0.0 };
        next.above = Some(above);
        next.left = if approaching {
            span_of((edge(above) - lead.value) / lead.slope).max(Span::from_nanos(1))
        } else {
            Span::INFINITY
        };
        next
    }
}

#[atomic(
    input(
        /// What is watched.
        signal: Signal,
        /// What it is compared with. It need not be coupled.
        threshold: Signal,
    ),
    output(
        /// Whether the signal is now above the threshold.
        above: bool,
    ),
)]
impl Mealy for Comparator {
    fn start(&mut self, cx: &mut Context<Self>) {
        if !(self.band >= 0.0 && self.band.is_finite() && self.is_sound()) {
            cx.fail(format_args!(
                "the threshold is {} and the hysteresis {}; \
                 both must be finite, and the second not negative",
                self.threshold.value, self.band
            ));
        }
    }

    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(
        &self,
        elapsed: Span,
        inputs: &[ComparatorIn],
        out: &mut Outbox<ComparatorOut>,
    ) -> Self {
        let next = self.after(elapsed, inputs);
        if let Some(above) = next.above.filter(|_| next.above != self.above && next.is_sound()) {
            out.send(ComparatorOut::Above(above));
        }
        next
    }

    fn transition(&mut self, _: Span, _: Bag<ComparatorIn>, next: Self, cx: &mut Context<Self>) {
        *self = next;
        if !self.is_sound() {
            let (signal, threshold) = (self.signal.unwrap_or_default(), self.threshold);
            cx.fail(format_args!("cannot compare {signal:?} with {threshold:?}"));
        }
    }
}
