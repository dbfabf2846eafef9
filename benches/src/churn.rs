//! Agents are created, live a while, report and are removed.

use devs_core::prelude::*;

use crate::{Outcome, SplitMix};

pub struct Agent {
    id: u64,
    life: Span,
}

#[atomic(output(report: u64))]
impl Atomic for Agent {
    fn time_advance(&self) -> Span {
        self.life
    }

    fn output(&self, out: &mut Outbox<AgentOut>) {
        out.send(AgentOut::Report(self.id));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        cx.retire();
    }
}

pub struct Spawner {
    born: u64,
    agents: u64,
    due: bool,
    gap: Span,
    rng: SplitMix,
}

#[atomic]
impl Atomic for Spawner {
    fn time_advance(&self) -> Span {
        self.gap
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.due = true;
    }
}

impl Executive<Churn> for Spawner {
    #[inline]
    fn restructure(&mut self, churn: &mut Structure<Churn>) {
        if std::mem::take(&mut self.due) {
            let life = Span::from_nanos(1 + SplitMix(self.born).draw() % 16_384);
            churn.agents().insert(Agent { id: self.born, life });
            self.born += 1;
        }
        self.gap = if self.born < self.agents {
            Span::from_nanos(1 + self.rng.draw() % 16)
        } else {
            Span::INFINITY
        };
    }
}

#[derive(Default)]
pub struct Register {
    reports: u64,
    sum: u64,
}

#[atomic(input(report: u64))]
impl Atomic for Register {
    fn external(&mut self, _: Span, inputs: Bag<RegisterIn>, cx: &mut Context<Self>) {
        for RegisterIn::Report(id) in inputs {
            self.reports += 1;
            self.sum = self.sum.wrapping_add(id ^ cx.now().as_nanos());
        }
    }
}

coupled! {
    pub struct Churn {
        params { total: u64 }
        components {
            #[executive]
            spawner: Spawner = Spawner { born: 0, agents: self.total, due: false, gap: Span::INFINITY, rng: SplitMix(1) },
            agents: Pool<Agent> = Pool::new(),
            register: Register = Register::default(),
        }
        couplings { agents[_].report -> register.report; }
    }
}

impl Churn {
    pub fn outcome(&self) -> Outcome {
        Outcome::new(3 * self.register.reports, self.register.sum)
    }
}
