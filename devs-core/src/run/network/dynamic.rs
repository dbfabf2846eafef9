//! Rule 6: a network with structure states or an executive changes its structure.

use core::cell::Cell;

use super::{Network, NetworkRun};
use crate::observer::EventKind;
use crate::run::schedule::Schedule;
use crate::run::{At, Change, Flag};
use crate::table::{ComponentInfo, Role};
use crate::time::{Span, Time};

/// A network whose structure is being changed.
pub struct Site<'a> {
    pub(crate) at: &'a At<'a, false>,
    pub(crate) components: &'static [ComponentInfo],
    pub(crate) dynamic: &'a Dynamic,
    pub(crate) schedule: Option<&'a Schedule>,
}

const NO_ROW: usize = usize::MAX;

pub(crate) struct Dynamic {
    /// The first transition enabled in this step.
    enabled: Cell<usize>,
    /// When the first `after` falls due, and its row.
    deadline: Time,
    timer: u64,
    /// How far off the deadline is while the network is paused.
    paused_deadline: Time,
    pub seed: u64,
    pub replacements: Cell<u64>,
}

impl Default for Dynamic {
    fn default() -> Self {
        let (enabled, never) = (Cell::new(NO_ROW), Time::INFINITY);
        Self {
            enabled,
            deadline: never,
            timer: 0,
            paused_deadline: never,
            seed: 0,
            replacements: Cell::new(0),
        }
    }
}

impl Dynamic {
    fn change(&mut self, change: Change, now: Time) {
        match change {
            Change::Start { seed } => *self = Self { seed, ..Self::default() },
            Change::Reseed { seed } => self.seed = seed,
            Change::Pause => {
                self.paused_deadline = self.deadline - (now - Time::ZERO);
                self.deadline = Time::INFINITY;
            }
            Change::Resume => {
                self.deadline = now.schedule(self.paused_deadline - Time::ZERO);
                self.paused_deadline = Time::INFINITY;
            }
            Change::Finish => self.deadline = Time::INFINITY,
            Change::Tape(tape) => {
                tape.time(&mut self.deadline);
                tape.time(&mut self.paused_deadline);
                for word in [&mut self.timer, &mut self.seed, self.replacements.get_mut()] {
                    tape.word(word);
                }
                if self.deadline < now {
                    tape.reject();
                    self.deadline = now;
                }
            }
            _ => {}
        }
    }
}

impl<N: Network> NetworkRun<N> {
    /// Notes an enabled transition. Returns whether it is the one to take, so far.
    #[inline]
    pub(crate) fn enable(&self, row: usize) -> bool {
        N::Dynamic::get(&self.dynamic)
            .is_some_and(|dynamic| row < dynamic.enabled.replace(row.min(dynamic.enabled.get())))
    }

    #[inline(always)]
    pub(super) fn deadline(&self) -> Time {
        N::Dynamic::get(&self.dynamic).map_or(Time::INFINITY, |dynamic| dynamic.deadline)
    }

    /// Enables the `after` transition that falls due at `now`, if one does.
    #[inline(always)]
    pub(super) fn enable_due(&self, now: Time) {
        if let Some(dynamic) = N::Dynamic::get(&self.dynamic)
            && dynamic.deadline == now
        {
            self.enable(dynamic.timer as usize);
        }
    }

    #[inline(always)]
    pub(super) fn has_enabled(&self) -> bool {
        N::Dynamic::get(&self.dynamic).is_some_and(|dynamic| dynamic.enabled.get() != NO_ROW)
    }

    /// Applies `change` to the network's own state.
    #[inline]
    pub(super) fn change_dynamic(&mut self, model: &N, change: Change, now: Time) {
        let Some(dynamic) = N::Dynamic::get_mut(&mut self.dynamic) else { return };
        dynamic.change(change, now);
        if let Change::Tape(tape) = change {
            let is_armed = dynamic.deadline.min(dynamic.paused_deadline).is_finite();
            tape.check_state(N::TABLE, model.current_state(), is_armed.then_some(dynamic.timer));
        }
    }

    #[inline(always)]
    fn edit<R>(
        &mut self,
        at: &At<false>,
        edit: impl FnOnce(&mut N::Parts, &Site) -> R,
    ) -> Option<R> {
        let (dynamic, schedule) = (N::Dynamic::get(&self.dynamic)?, N::Wide::get(&self.schedule));
        let site = Site { at, components: N::TABLE.components, dynamic, schedule };
        Some(at.guard(|| edit(&mut self.parts, &site)))
    }

    /// Rule 6, after that of the networks inside.
    #[inline]
    pub(super) fn restructure(&mut self, model: &mut N, executive_acted: bool, at: &At<false>) {
        let Some(dynamic) = N::Dynamic::get_mut(&mut self.dynamic) else { return };
        let row = dynamic.enabled.replace(NO_ROW);
        if let Some(transition) = N::TABLE.transitions.get(row)
            && !at.env.has_failed()
        {
            self.edit(at, |parts, site| model.hand_over(parts, site, row));
            self.switch(model, transition.to, at);
        }
        if let Some(executive) = N::EXECUTIVE
            && executive_acted
            && !at.env.has_failed()
        {
            match self.edit(at, |parts, site| model.restructure(parts, site)).flatten() {
                Some(state) => self.switch(model, state, at),
                None => self.enter(model, at),
            }
            self.apply_inline(model, executive, Change::Reschedule, at);
        }
    }

    fn switch(&mut self, model: &mut N, to: usize, at: &At<false>) {
        let (old, new) = (&N::TABLE.states[model.current_state()], &N::TABLE.states[to]);
        for &place in old.components.iter().filter(|place| !new.components.contains(place)) {
            let park = N::TABLE.components[place].role == Role::Parked;
            self.apply(model, place, Change::Leave { park }, at);
        }
        model.set_state(to);
        at.report(|| EventKind::Switched { from: Some(old.name), to: new.name });
        self.enter(model, at);
        self.arm(model, at);
    }

    /// Sees that all components of the current state are running.
    #[inline]
    fn enter(&mut self, model: &mut N, at: &At<false>) {
        let Some(state) = N::TABLE.states.get(model.current_state()) else { return };
        for &place in state.components {
            at.part(&N::TABLE.components[place]).guard(|| model.build(place));
            self.apply(model, place, Change::Enter { state: state.name }, at);
        }
    }

    pub(super) fn arm(&mut self, model: &N, at: &At<false>) {
        let Some(dynamic) = N::Dynamic::get_mut(&mut self.dynamic) else { return };
        let mut first = (Span::INFINITY, NO_ROW);
        at.guard(|| model.timers(|row, span| first = first.min((span, row))));
        (dynamic.deadline, dynamic.timer) = (at.now().schedule(first.0), first.1 as u64);
    }
}
