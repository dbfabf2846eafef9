use std::cell::RefCell;
use std::fmt::Debug;

use devs_core::prelude::*;
use rand::Rng;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedIndex;
use serde::{Deserialize, Serialize};

use super::at_once_if;
use crate::measure::Count;

/// Chooses a branch for each job. Measures: `routed`.
///
/// The choice travels with the job, and a coupling follows it:
///
/// ```
/// use devs_core::prelude::*;
/// use devs_lab::blocks::{Queue, Router, Ticket};
///
/// coupled! {
///     pub struct Tills {
///         input { job: Ticket }
///         output { done: Ticket }
///         components {
///             router: Router<Ticket> = Router::shortest_queue(3),
///             tills: Vec<Queue<Ticket>> = vec![Queue::new(1, Span::from_secs(40)); 3],
///         }
///         couplings {
///             input.job -> router.job;
///             router.routed((branch, job)) -> tills[branch].job(job);
///             tills[branch].done(job) -> output.done(job), router.left(branch);
///             tills[_].* -> _;
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Router<J> {
    rule: Rule,
    leaving: RefCell<Vec<(usize, J)>>,
    routed: Count,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Rule {
    Weighted(WeightedIndex<f64>),
    RoundRobin { branches: usize, next: usize },
    Shortest { loads: Vec<u64> },
}

impl Rule {
    fn choose(&mut self, rng: &mut dyn Rng) -> usize {
        match self {
            Self::Weighted(weights) => weights.sample(rng),
            Self::RoundRobin { branches, next } => std::mem::replace(next, (*next + 1) % *branches),
            Self::Shortest { loads } => {
                let branch = (0..loads.len()).min_by_key(|&branch| loads[branch]).unwrap_or(0);
                loads[branch] += 1;
                branch
            }
        }
    }

    fn note_departure(&mut self, branch: usize) -> Result<(), String> {
        if let Self::Shortest { loads } = self {
            let load = loads.get_mut(branch).filter(|load| **load > 0);
            *load
                .ok_or_else(|| format!("a job left branch {branch}, to which none was sent"))? -= 1;
        }
        Ok(())
    }
}

impl<J> Router<J> {
    fn with_rule(rule: Rule) -> Self {
        Self { rule, leaving: RefCell::default(), routed: Count::new() }
    }

    /// Chooses at random, each branch in proportion to its weight.
    ///
    /// # Panics
    ///
    /// If a weight is negative or not finite, or none is positive.
    #[track_caller]
    pub fn weighted(weights: impl IntoIterator<Item = f64>) -> Self {
        let weights: Vec<f64> = weights.into_iter().collect();
        let finite = weights.iter().sum::<f64>().is_finite();
        match finite.then(|| WeightedIndex::new(&weights)) {
            Some(Ok(weights)) => Self::with_rule(Rule::Weighted(weights)),
            _ => panic!("weights must be finite, not negative and not all zero: {weights:?}"),
        }
    }

    /// Takes the branches in turn, from the first.
    ///
    /// # Panics
    ///
    /// If there are no branches.
    #[track_caller]
    pub fn round_robin(branches: usize) -> Self {
        assert!(branches > 0, "a router needs at least one branch");
        Self::with_rule(Rule::RoundRobin { branches, next: 0 })
    }

    /// Chooses the branch that holds the fewest jobs, and of equals the first. Tell it on `left`
    /// of every job that leaves a branch, by whatever port.
    ///
    /// # Panics
    ///
    /// If there are no branches.
    #[track_caller]
    pub fn shortest_queue(branches: usize) -> Self {
        assert!(branches > 0, "a router needs at least one branch");
        Self::with_rule(Rule::Shortest { loads: vec![0; branches] })
    }

    /// How many jobs it holds, which is zero once an instant is over.
    pub fn inside(&self) -> usize {
        self.leaving.borrow().len()
    }
}

#[atomic(
    input(
        /// A job to route.
        job: J,
        /// A job has left this branch. Only the shortest-queue rule takes notice.
        left: usize,
    ),
    output(
        /// The chosen branch and the job.
        routed: (usize, J)
    ),
    random,
    expose(routed)
)]
impl<J: Debug + 'static> Atomic for Router<J> {
    fn time_advance(&self) -> Span {
        at_once_if(self.inside() > 0)
    }

    fn output(&self, out: &mut Outbox<RouterOut<J>>) {
        for routed in self.leaving.take() {
            out.send(RouterOut::Routed(routed));
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<RouterIn<J>>, cx: &mut Context<Self>) {
        // Branches are chosen last, so that they reflect every departure of this step.
        let leaving = self.leaving.get_mut();
        let first_new = leaving.len();
        for input in inputs {
            match input {
                RouterIn::Job(job) => leaving.push((0, job)),
                RouterIn::Left(branch) => {
                    if let Err(reason) = self.rule.note_departure(branch) {
                        cx.fail(reason);
                    }
                }
            }
        }
        for (branch, _) in &mut leaving[first_new..] {
            *branch = self.rule.choose(cx.rng());
            self.routed.increment();
        }
    }
}
