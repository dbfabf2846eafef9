//! The atomic models with one real input and one real output.

use std::num::NonZeroU64;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

ports! {
    /// One real input and one real output.
    pub struct Scalar {
        input { in: f64 }
        output { out: f64 }
    }
}

/// Never answers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Passive;

#[atomic(ports = Scalar)]
impl Classic for Passive {
    fn external(&mut self, _: Span, _: ScalarIn, _: &mut Context<Self>) {}
}

/// Keeps the last input that was not zero, and answers a zero with it. It is deaf while it answers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Storage {
    response_time: Span,
    store: f64,
    left: Span,
}

impl Storage {
    /// A storage that holds zero and takes `response_time` to answer.
    pub fn new(response_time: Span) -> Self {
        Self { response_time, store: 0.0, left: Span::INFINITY }
    }
}

#[atomic(ports = Scalar)]
impl Classic for Storage {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<ScalarOut>) {
        out.send(ScalarOut::Out(self.store));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.left = Span::INFINITY;
    }

    fn external(&mut self, elapsed: Span, ScalarIn::In(x): ScalarIn, _: &mut Context<Self>) {
        if self.left != Span::INFINITY {
            self.left -= elapsed;
        } else if x == 0.0 {
            self.left = self.response_time;
        } else {
            self.store = x;
        }
    }
}

/// Outputs a one every period.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Generator {
    period: Span,
}

impl Generator {
    /// A generator whose first output comes after one `period`.
    pub fn new(period: Span) -> Self {
        Self { period }
    }
}

#[atomic(output(out: f64))]
impl Classic for Generator {
    fn time_advance(&self) -> Span {
        self.period
    }

    fn output(&self, out: &mut Outbox<GeneratorOut>) {
        out.send(GeneratorOut::Out(1.0));
    }

    fn internal(&mut self, _: &mut Context<Self>) {}
}

/// Outputs a one for every `n` ones that it receives.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NCounter {
    n: NonZeroU64,
    count: u64,
}

impl NCounter {
    /// A counter that has seen no one yet.
    pub fn new(n: NonZeroU64) -> Self {
        Self { n, count: 0 }
    }

    /// The binary counter, which outputs a one for every second one.
    pub fn binary() -> Self {
        Self::new(const { NonZeroU64::new(2).unwrap() })
    }
}

#[atomic(ports = Scalar)]
impl Classic for NCounter {
    fn time_advance(&self) -> Span {
        if self.count >= self.n.get() { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<ScalarOut>) {
        out.send(ScalarOut::Out(1.0));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.count -= self.n.get();
    }

    fn external(&mut self, _: Span, ScalarIn::In(x): ScalarIn, _: &mut Context<Self>) {
        self.count += u64::from(x == 1.0);
    }
}

/// Counts the inputs that are not zero, and answers a zero with the count.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct InfiniteCounter {
    count: f64,
    answers: Vec<f64>,
}

#[atomic(ports = Scalar)]
impl Classic for InfiniteCounter {
    fn time_advance(&self) -> Span {
        if self.answers.is_empty() { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<ScalarOut>) {
        for &count in &self.answers {
            out.send(ScalarOut::Out(count));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.answers.clear();
    }

    fn external(&mut self, _: Span, ScalarIn::In(x): ScalarIn, _: &mut Context<Self>) {
        if x == 0.0 {
            self.answers.push(self.count);
        } else {
            self.count += 1.0;
        }
    }
}

/// A billiard ball on a line: the input sets its speed, and it outputs its position every step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ramp {
    step: Span,
    left: Span,
    position: f64,
    slope: f64,
}

impl Ramp {
    /// A ball at rest at the origin.
    pub fn new(step: Span) -> Self {
        Self { step, left: step, position: 0.0, slope: 0.0 }
    }

    fn position_after(&self, span: Span) -> f64 {
        self.position + span.as_secs_f64() * self.slope
    }
}

#[atomic(ports = Scalar)]
impl Classic for Ramp {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<ScalarOut>) {
        out.send(ScalarOut::Out(self.position_after(self.left)));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.position = self.position_after(self.left);
        self.left = self.step;
    }

    fn external(&mut self, elapsed: Span, ScalarIn::In(slope): ScalarIn, _: &mut Context<Self>) {
        self.position = self.position_after(elapsed);
        self.left -= elapsed;
        self.slope = slope;
    }
}
