//! A collection whose members take their transitions on rayon's threads.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;
use core::ops::{Deref, DerefMut};
use std::panic::{self, AssertUnwindSafe};

use rayon::prelude::*;

use crate::env::{At, Env, Scratch};
use crate::error::Error;
use crate::flow::Flow;
use crate::model::{Component, Input, Model, Output};
use crate::path::{Link, Path};
use crate::run::members::Members;
use crate::run::{Cause, Change, Needs, NoMember, Run, Status};
use crate::table::{ModelInfo, ModelKind, Role, Shape};
use crate::time::Time;

/// A `Vec` of models whose transitions in one step run in parallel, on rayon's current pool.
///
/// It is coupled and indexed like a `Vec`, and gives the same results. Outputs and routing stay on
/// one thread, and sharing out a step costs microseconds, so it is for a few members with heavy
/// transitions at the same instants. The members and their messages must be `Send`.
///
/// An observer is never called from another thread. So the members take turns while one watches
/// events, or if their own structure can change and there is any observer at all.
///
/// ```
/// use devs_core::ParallelVec;
/// use devs_core::prelude::*;
///
/// struct Solver { sum: u64 }
///
/// #[atomic(input(terms: u64))]
/// impl Atomic for Solver {
///     fn external(&mut self, _: Span, inputs: Bag<SolverIn>, _: &mut Context<Self>) {
///         for SolverIn::Terms(terms) in inputs { self.sum += (1..=terms).sum::<u64>(); }
///     }
/// }
///
/// coupled! {
///     struct Solvers {
///         input { terms: u64 }
///         components { all: ParallelVec<Solver> = (0..4).map(|_| Solver { sum: 0 }).collect() }
///         couplings { input.terms -> all[..].terms; }
///     }
/// }
///
/// let mut sim = Simulation::new(Solvers::new());
/// sim.inject(Time::ZERO, SolversIn::Terms(100))?;
/// sim.run()?;
/// assert_eq!(sim.model().all[3].sum, 5050);
/// # Ok::<(), devs_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct ParallelVec<M>(Vec<M>);

impl<M> Default for ParallelVec<M> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<M> From<Vec<M>> for ParallelVec<M> {
    fn from(members: Vec<M>) -> Self {
        Self(members)
    }
}

impl<M> FromIterator<M> for ParallelVec<M> {
    fn from_iter<I: IntoIterator<Item = M>>(members: I) -> Self {
        Self(Vec::from_iter(members))
    }
}

impl<M> Deref for ParallelVec<M> {
    type Target = [M];

    fn deref(&self) -> &[M] {
        &self.0
    }
}

impl<M> DerefMut for ParallelVec<M> {
    fn deref_mut(&mut self) -> &mut [M] {
        &mut self.0
    }
}

impl<'a, M> IntoIterator for &'a ParallelVec<M> {
    type Item = &'a M;
    type IntoIter = core::slice::Iter<'a, M>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<M: Model<Run: Send> + Send> Component for ParallelVec<M> {
    type Interface = M::Ports;
    type Index = usize;
    type Run = ParallelRun<M>;

    const TABLE: &'static ModelInfo = M::TABLE;
    const SHAPE: Shape = Shape::Vec;
    const NEEDS: Needs = M::NEEDS;
    const FLOW: &'static Flow = M::FLOW;

    fn places(&self) -> usize {
        self.0.len()
    }

    fn index_at(&self, place: usize) -> Option<usize> {
        Some(place)
    }
}

/// The run state of a `Vec`, with another way to take the transitions.
pub struct ParallelRun<M: Model> {
    members: Members<M>,
    /// Whether components inside a member come and go, which every observer hears of.
    restructures: bool,
}

impl<M: Model> Default for ParallelRun<M> {
    fn default() -> Self {
        Self { members: Members::default(), restructures: restructures(M::TABLE) }
    }
}

fn restructures(root: &'static ModelInfo) -> bool {
    let (mut seen, mut open) = (BTreeSet::new(), alloc::vec![root]);
    while let Some(model) = open.pop() {
        let mut components = model.components.iter();
        if model.kind == ModelKind::Erased
            || components.any(|c| c.role != Role::Fixed || c.shape == Shape::Pool)
        {
            return true;
        }
        if seen.insert(core::ptr::from_ref(model)) {
            open.extend(model.components.iter().map(|component| component.model()));
        }
    }
    false
}

impl<M: Model<Run: Send> + Send> Run<ParallelVec<M>> for ParallelRun<M> {
    #[inline]
    fn status(&self) -> Status {
        Run::<Vec<M>>::status(&self.members)
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &ParallelVec<M>,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn(usize, Output<M>),
    ) {
        self.members.emit(&model.0, cause, at, out);
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &ParallelVec<M>,
        index: usize,
        message: Input<M>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        self.members.deliver(&model.0, index, message, at)
    }

    fn transition<const PLAIN: bool>(
        &mut self,
        model: &mut ParallelVec<M>,
        at: &At<PLAIN>,
    ) -> bool {
        let observed = at.env.watched || (self.restructures && at.env.attended);
        let Members { runs, schedule, status, .. } = &mut self.members;
        if observed || schedule.active().len() < 2 {
            return self.members.transition(&mut model.0, at);
        }
        let mut all: Vec<_> = model.0.iter_mut().zip(runs).map(Some).collect();
        let active = schedule.active().iter().map(|place| place.get() as usize);
        let tasks: Vec<_> = active.filter_map(|place| Some((place, all[place].take()?))).collect();
        let (now, path) = (at.now(), at.path);
        let take = |(place, (member, run))| {
            Effects::of::<M>(member, run, now, path.join(Link::Index(place)))
        };
        let mut effects =
            tasks.into_par_iter().with_max_len(1).map(take).collect::<Vec<_>>().into_iter();
        // In the order in which a `Vec` takes the transitions, so that the same fault comes first.
        schedule.update_active(now, model.len(), M::NEEDS.requests, |_| {
            effects.next().expect("each active member had a task").apply(at.env)
        });
        *status = schedule.status(now, |_| {});
        true
    }

    fn change(&mut self, model: &mut ParallelVec<M>, change: Change, at: &At<false>) {
        self.members.change(&mut model.0, change, at);
    }
}

/// What one member's transition did outside the member.
struct Effects {
    before: Time,
    status: Status,
    signals: u8,
    retires: bool,
    fault: Option<Error>,
    culprit: Option<(String, Time)>,
    panic: Option<Box<dyn Any + Send>>,
}

impl Effects {
    fn of<M: Model>(member: &mut M, run: &mut M::Run, now: Time, path: Path) -> Self {
        let (scratch, nobody) = (Scratch::default(), RefCell::new(()));
        let env = Env::new(now, &scratch, &nobody, false);
        let before = run.status().next;
        let at = At::<true> { env: &env, path };
        let panic = panic::catch_unwind(AssertUnwindSafe(|| run.transition(member, &at))).err();
        Self {
            before,
            status: run.status(),
            signals: scratch.signals.get(),
            retires: env.retiring.get(),
            fault: scratch.fault.take(),
            culprit: scratch.panicked.take(),
            panic,
        }
    }

    fn apply(self, env: &Env) -> (Option<Time>, Status) {
        env.raise(self.signals);
        env.retiring.update(|retiring| retiring | self.retires);
        if let Some(fault) = self.fault {
            env.scratch.fault.borrow_mut().get_or_insert(fault);
        }
        if let Some(panic) = self.panic {
            env.scratch.panicked.set(self.culprit);
            panic::resume_unwind(panic);
        }
        (Some(self.before), self.status)
    }
}
