//! Joins a model to its trajectory: what happens before and after each of its transitions.

use alloc::{borrow::Cow, collections::VecDeque, format, string::String, vec::Vec};

use super::{
    Hybrid, Watch,
    equations::Equations,
    fault::Fault,
    side::History,
    trajectory::{Due, Trajectory},
    watch::Watched,
};
use crate::{Span, Time};

/// The run state of a hybrid model whose crossings are named by `C`.
#[derive(Clone, Debug)]
pub(super) struct Course<C> {
    pub(super) trajectory: Trajectory,
    /// The crossings of the current trajectory.
    watched: Vec<Watched<C>>,
    /// How those of the trajectory before it stood at its end.
    past: Vec<(Watched<C>, History)>,
}

impl<C> Default for Course<C> {
    fn default() -> Self {
        Self { trajectory: Trajectory::default(), watched: Vec::new(), past: Vec::new() }
    }
}

struct EquationsOf<'a, M>(&'a M);

impl<M: Hybrid> Equations for EquationsOf<'_, M> {
    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        self.0.derivatives(x, rates);
    }

    fn crossings(&self, x: &[f64], levels: &mut Vec<f64>) {
        self.0.crossings(x, &mut Watch { levels, names: None });
    }
}

impl<C: Copy + PartialEq + core::fmt::Debug> Course<C> {
    /// The crossing that is due at the next wake-up.
    pub(super) fn crossing(&self) -> Option<C> {
        match self.trajectory.due {
            Due::Crossing(crossing) => self.watched.get(crossing).map(|watched| watched.name),
            _ => None,
        }
    }

    pub(super) fn crossings(&self) -> usize {
        self.watched.len()
    }

    /// Brings the model's continuous state to `elapsed` after the last wake-up, and no more.
    pub(super) fn catch_up<M: Hybrid>(&self, model: &mut M, elapsed: Span) {
        let mut x = Vec::new();
        self.trajectory.state_at(elapsed, &mut x);
        write(&x, model);
    }

    /// Prepares a transition, and returns the time since the model's last one.
    pub(super) fn interrupt<M: Hybrid>(
        &mut self,
        model: &mut M,
        elapsed: Span,
        fired: bool,
    ) -> Span {
        let mut histories = self.trajectory.interrupt(&EquationsOf(model), elapsed, fired);
        write(&self.trajectory.origin.x, model);
        if let (true, Due::Crossing(crossing)) = (fired, self.trajectory.due) {
            // The two directions of one function are neighbours with one name.
            let (watched, level) = (self.watched[crossing], histories[crossing].level);
            let twin = if watched.rising { crossing + 1 } else { crossing.wrapping_sub(1) };
            histories[crossing].fired = true;
            if self.watched.get(twin) == Some(&Watched { rising: !watched.rising, ..watched }) {
                histories[twin].fired = histories[twin].level == -level;
            }
        }
        self.past.clear();
        self.past.extend(self.watched.iter().copied().zip(histories));
        self.trajectory.quiet.saturating_add(elapsed)
    }

    /// Starts the trajectory that follows a transition, or the model's start.
    pub(super) fn restart<M: Hybrid<Crossing = C>>(
        &mut self,
        model: &mut M,
        timer: Span,
        now: Time,
    ) {
        let x = model.continuous().to_vec();
        self.list_crossings(model, &x);
        let histories = self.histories();
        let problem = (&EquationsOf(model) as &dyn Equations, &model.solver());
        self.trajectory.restart(problem, &x, &histories, timer, horizon(now));
    }

    /// Takes the next solver step, of which the model learns nothing.
    pub(super) fn proceed<M: Hybrid>(&mut self, model: &mut M, now: Time) {
        self.catch_up(model, self.trajectory.wake);
        self.trajectory.proceed(&EquationsOf(model), &model.solver(), horizon(now));
    }

    pub(super) fn list_crossings<M: Hybrid<Crossing = C>>(&mut self, model: &M, x: &[f64]) {
        self.watched.clear();
        model.crossings(x, &mut Watch { levels: &mut Vec::new(), names: Some(&mut self.watched) });
    }

    /// The history of each crossing. Several of one name are matched in their order.
    fn histories(&self) -> Vec<Option<History>> {
        let mut unmatched: VecDeque<_> = self.past.iter().collect();
        (self.watched.iter())
            .map(|watched| {
                let position = unmatched.iter().position(|(past, _)| past == watched)?;
                unmatched.remove(position).map(|&(_, history)| history)
            })
            .collect()
    }

    pub(super) fn describe<M: Hybrid>(&self, model: &M, mut fault: Fault) -> String {
        if let Fault::Accumulation { crossing } = fault
            && <dyn Equations>::wavers(
                &EquationsOf(model),
                &self.trajectory.target.x,
                crossing,
                &model.solver(),
            )
        {
            fault = Fault::Erratic { crossing };
        }
        let crossing =
            |i: usize| self.watched.get(i).map_or(format!("{i}"), |w| format!("{:?}", w.name));
        fault.describe(&|i| variable_name::<M>(i).into_owned(), &crossing)
    }
}

pub(super) fn variable_name<M: Hybrid>(variable: usize) -> Cow<'static, str> {
    M::VARIABLES.get(variable).map_or_else(|| format!("x[{variable}]").into(), |&name| name.into())
}

fn write<M: Hybrid>(x: &[f64], model: &mut M) {
    model.continuous().iter_mut().zip(x).for_each(|(variable, &value)| *variable = value);
}

/// The time from `now` to the clock's end.
fn horizon(now: Time) -> Span {
    Span::from_nanos(u64::MAX - 1 - now.as_nanos())
}
