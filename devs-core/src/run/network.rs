//! The run state of a network, and its part in the step.

mod dynamic;
mod exit;
mod net;
mod wiring;

use core::cell::Cell;

pub(crate) use dynamic::Dynamic;
pub use dynamic::Site;
pub use exit::CompiledOnce;
use exit::Exit;
pub use net::Net;
pub use wiring::{Network, choose};

use super::schedule::Schedule;
use super::{
    Apply, At, Cause, CauseKind, Change, Flag, NoMember, PerType, Run, Status, Timers, Transition,
};
use crate::error::ErrorKind;
use crate::model::{Input, Output};
use crate::observer::EventKind;
use crate::table::ModelKind;
use crate::time::Time;
use crate::visit::Body;

pub struct NetworkRun<N: Network> {
    pub parts: N::Parts,
    /// In a network that is not wide, a bit for each component that takes part in this step.
    /// Bytes, since reading a word of which one byte has just been written stalls the processor.
    active: [Cell<u8>; 2],
    schedule: <N::Wide as Flag>::Field<Schedule>,
    dynamic: <N::Dynamic as Flag>::Field<Dynamic>,
    status: Status,
}

impl<N: Network> Default for NetworkRun<N> {
    fn default() -> Self {
        let (parts, active, schedule, dynamic) = Default::default();
        Self { parts, active, schedule, dynamic, status: Status::IDLE }
    }
}

/// Repeats `$body` for each place of a network that is not wide, with `$place` a constant, so that
/// the generated `match` on it disappears.
macro_rules! unrolled {
    ($place:ident, $body:block) => {
        unrolled!($place, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($place:ident, $body:block, $($each:literal)*) => {$(
        if const { $each < N::LEN && N::LEN <= 16 } {
            let $place: usize = $each;
            $body
        }
    )*};
}

impl<N: Network> NetworkRun<N> {
    const CLASSIC: bool = matches!(N::TABLE.kind, ModelKind::ClassicNetwork);

    #[inline(always)]
    pub(crate) fn activate(&self, place: usize) {
        match N::Wide::get(&self.schedule) {
            Some(schedule) => schedule.activate(place),
            None => self.active[place / 8].update(|active| active | 1 << (place % 8)),
        }
    }

    fn selected<const PLAIN: bool>(&self, model: &N, at: &At<PLAIN>) -> Option<usize> {
        let imminent = |place| N::status(&self.parts, place).next == at.now();
        let selected = at.guard(|| model.select(imminent))?;
        if !imminent(selected) {
            at.fail(ErrorKind::NotImminent { component: N::TABLE.components[selected].name });
        }
        Some(selected)
    }

    /// Schedules anew the components that have been changed outside their transitions.
    #[inline]
    fn read_changes(&mut self, now: Time) {
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get_mut(&mut self.schedule)
        {
            schedule.update_active(now, N::LEN, N::NEEDS.requests, |place| {
                (None, N::status(&self.parts, place))
            });
        }
    }

    /// Brings the network's status up to date with its components'.
    #[inline(always)]
    fn refresh(&mut self, now: Time) {
        let mut all = Status::IDLE;
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get_mut(&mut self.schedule)
        {
            all = schedule.status(now, |_| {});
        }
        // In several short chains, as the next step waits for the result.
        let mut next = [all.next, Time::INFINITY, Time::INFINITY, self.deadline()];
        unrolled!(place, {
            let status = N::status(&self.parts, place);
            next[place % 4] = next[place % 4].min(status.next);
            all.requesting |= status.requesting;
        });
        self.status = Status { next: next[0].min(next[1]).min(next[2].min(next[3])), ..all };
    }

    #[inline(never)]
    fn apply(&mut self, model: &mut N, place: usize, change: Change, at: &At<false>) {
        self.apply_inline(model, place, change, at);
    }

    /// For a place and a change that are known at compile time.
    #[inline(always)]
    fn apply_inline(&mut self, model: &mut N, place: usize, change: Change, at: &At<false>) {
        let component = &N::TABLE.components[place];
        model.write(
            &mut self.parts,
            place,
            PerType::<_, N::Wide>::new(Apply(change.branch(component.seed), &at.part(component))),
        );
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get(&self.schedule)
        {
            schedule.activate(place);
        }
    }

    /// Rules 2 and 3.
    #[inline]
    fn ask<K: Cause, const PLAIN: bool>(
        &self,
        model: &N,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<N>),
    ) {
        let (net, now) = (&Net { run: self, at, out }, at.now());
        if const { matches!(K::KIND, CauseKind::Settle) } {
            let (place, cause) = cause.descend();
            return model.emit(net, place, cause);
        }
        if K::KIND != CauseKind::Requests {
            self.enable_due(now);
        }
        let selected = if const { Self::CLASSIC && matches!(K::KIND, CauseKind::Fire) } {
            self.selected(model, at)
        } else {
            None
        };
        macro_rules! ask {
            ($place:expr) => {
                if selected.is_none_or(|selected| selected == $place) {
                    model.emit(net, $place, cause);
                } else if const { Self::CLASSIC && N::NEEDS.timers } {
                    model.emit(net, $place, Timers);
                }
            };
        }
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get(&self.schedule)
        {
            schedule.gather(K::KIND, now);
            schedule.each_asked(K::KIND, N::LEN, |place| ask!(place));
        }
        unrolled!(place, {
            if K::KIND.applies(N::status(&self.parts, place), now) {
                self.activate(place);
                ask!(place);
            }
        });
    }

    /// Rules 5 and 6.
    #[inline]
    fn advance<const PLAIN: bool>(&mut self, model: &mut N, at: &At<PLAIN>) {
        let mut executive_acted = false;
        macro_rules! take {
            ($place:expr) => {{
                let at = &at.part(&N::TABLE.components[$place]);
                let op = PerType::<_, N::Wide>::new(Transition(at));
                let (taken, before, status) = model.write(&mut self.parts, $place, op);
                executive_acted |= taken && N::EXECUTIVE == Some($place);
                (Some(before), status)
            }};
        }
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get_mut(&mut self.schedule)
        {
            schedule.update_active(at.now(), N::LEN, N::NEEDS.requests, |place| take!(place));
        }
        let active = [self.active[0].take(), if N::LEN > 8 { self.active[1].take() } else { 0 }];
        unrolled!(place, {
            if active[place / 8] & 1 << (place % 8) != 0 {
                take!(place);
            }
        });
        if const { N::Dynamic::SET } && (executive_acted || self.has_enabled()) {
            self.restructure(model, executive_acted, &at.general());
            self.read_changes(at.now());
        }
        self.refresh(at.now());
    }
}

impl<N: Network> Run<N> for NetworkRun<N> {
    #[inline(always)]
    fn status(&self) -> Status {
        Status { requesting: N::NEEDS.requests && self.status.requesting, ..self.status }
    }

    #[inline(always)]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &N,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<N>),
    ) {
        N::Exit::emit(self, model, cause, at, out);
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &N,
        (): (),
        message: Input<N>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        at.report_input(&message);
        let out = &|(), _| unreachable!("no input is coupled straight to an output");
        model.receive(&Net { run: self, at, out }, message);
        Ok(())
    }

    #[inline(always)]
    fn transition<const PLAIN: bool>(&mut self, model: &mut N, at: &At<PLAIN>) -> bool {
        N::Exit::call(
            #[inline(always)]
            || self.advance(model, at),
        );
        true
    }

    fn change(&mut self, model: &mut N, change: Change, at: &At<false>) {
        let () = N::CHECKS;
        if const { N::ALLOWS_LOOP } {
            at.env.scratch.settling.expect_loops();
        }
        if N::READS_CONTINUOUS {
            at.env.scratch.continuous_is_read.set(true);
        }
        let state = N::TABLE.states.get(model.current_state()).map(|state| state.name);
        let starts = matches!(change, Change::Start { .. });
        if let Change::Visit(visitor) = change {
            let body = Body::Network { state, deadline: self.deadline() };
            let mut visited = at.visited(N::TABLE, self.status.next, body);
            visitor(&mut visited);
            if !visited.descend {
                return;
            }
        }
        if const { N::Wide::SET }
            && let Some(schedule) = N::Wide::get_mut(&mut self.schedule)
            && (starts || matches!(change, Change::Tape(tape) if tape.is_playing()))
        {
            schedule.reset(N::LEN);
        }
        self.change_dynamic(model, change, at.now());
        if let Some(to) = state.filter(|_| starts) {
            at.report(|| EventKind::Switched { from: None, to });
        }
        for place in 0..N::LEN {
            if let Change::Tape(tape) = change {
                let state = N::TABLE.states.get(model.current_state());
                tape.is_in_state.set(state.is_some_and(|state| state.components.contains(&place)));
            }
            self.apply(model, place, change, at);
        }
        if const { N::Dynamic::SET } && starts {
            self.arm(model, at);
            self.restructure(model, true, at);
        }
        self.read_changes(at.now());
        self.refresh(at.now());
    }
}
