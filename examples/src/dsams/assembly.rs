//! The assembly station, which asks to be relieved when its shift is over.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Assembles for one shift. It finishes every job that it was given before it leaves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assembly {
    work: Span,
    jobs: usize,
    job_left: Span,
    shift_left: Span,
}

impl Assembly {
    /// A station at the start of its `shift`, which takes `work` a job.
    pub fn new(work: Span, shift: Span) -> Self {
        Self { work, jobs: 0, job_left: work, shift_left: shift }
    }

    fn spend(&mut self, elapsed: Span) {
        // Overtime leaves the shift at zero.
        self.shift_left = self.shift_left.saturating_sub(elapsed);
        if self.jobs > 0 {
            self.job_left -= elapsed;
        }
    }
}

#[atomic(input(job: ()), output(done: (), shift_over: ()), requests)]
impl Atomic for Assembly {
    fn time_advance(&self) -> Span {
        if self.jobs > 0 { self.job_left } else { self.shift_left }
    }

    fn output(&self, out: &mut Outbox<AssemblyOut>) {
        if self.jobs > 0 {
            out.send(AssemblyOut::Done(()));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.spend(self.time_advance());
        self.jobs = self.jobs.saturating_sub(1);
        self.job_left = self.work;
        if self.jobs == 0 && self.shift_left == Span::ZERO {
            self.shift_left = Span::INFINITY;
            cx.request(AssemblyOut::ShiftOver(()));
        }
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<AssemblyIn>, _: &mut Context<Self>) {
        self.spend(elapsed);
        self.jobs += inputs.len();
    }

    /// The input goes first, so a job that comes as the shift ends is still this shift's.
    fn confluent(&mut self, inputs: Bag<AssemblyIn>, cx: &mut Context<Self>) {
        let finished_a_job = self.jobs > 0;
        self.external(self.time_advance(), inputs, cx);
        if finished_a_job {
            self.internal(cx);
        }
    }
}
