//! The run state of a network, and its part in the step.

use core::cell::Cell;

use super::exit::Exit;
use super::route::Net;
use super::schedule::Schedule;
use super::{
    Apply, At, Cause, CauseKind, Change, Flag, NoMember, Run, Status, Timers, Transition, Write,
};
use crate::error::ErrorKind;
use crate::model::{Input, Model, Output};
use crate::observer::EventKind;
use crate::structure::edit::Site;
use crate::table::{ModelKind, Role};
use crate::time::{Span, Time};
use crate::visit::{Body, Visited};

/// The wiring that `coupled!` and `structure_states!` generate. A place is an index into the
/// table's components, and a row an index into its transitions.
pub trait Network: Model {
    /// The components' run states.
    type Parts: Default;
    /// Whether there are more than 16 components.
    type Wide: Flag;
    /// Whether there are structure states or an executive.
    type Dynamic: Flag;
    type Exit: Exit;

    const LEN: usize;
    const EXECUTIVE: Option<usize> = None;
    /// Whether the user's expressions read a component that may have continuous state.
    const READS_CONTINUOUS: bool = false;
    /// The checks that need the values of type parameters.
    const CHECKS: () = ();

    fn status(parts: &Self::Parts, place: usize) -> Status;
    fn emit<K: Cause, S: Fn((), Output<Self>), const PLAIN: bool>(
        &self,
        net: &Net<Self, S, PLAIN>,
        place: usize,
        cause: K,
    );
    fn receive<S: Fn((), Output<Self>), const PLAIN: bool>(
        &self,
        net: &Net<Self, S, PLAIN>,
        message: Input<Self>,
    );
    fn write<O: Write>(&mut self, parts: &mut Self::Parts, place: usize, op: O) -> O::Out;

    /// Chooses the component that fires in a classic network.
    fn select(&self, imminent: impl Fn(usize) -> bool) -> Option<usize> {
        (0..Self::LEN).find(|&place| imminent(place))
    }

    fn current_state(&self) -> usize {
        0
    }

    fn set_state(&mut self, _state: usize) {}

    /// Shows the row and the span of each `after` transition out of the current state.
    fn timers(&self, _each: impl FnMut(usize, Span)) {}

    /// Runs the `with` of a transition.
    fn hand_over(&mut self, _parts: &mut Self::Parts, _site: &Site, _row: usize) {}

    /// Runs a variable component's initialiser, if the component is not there.
    fn build(&mut self, _place: usize) {}

    /// Runs the executive's `restructure`. Returns the state that it switches to.
    fn restructure(&mut self, _parts: &mut Self::Parts, _site: &Site) -> Option<usize> {
        None
    }
}

/// Lets a `select` function choose, if several of `all` components are imminent.
pub fn choose<E: Copy, const LEN: usize>(
    mut all: [E; LEN],
    imminent: impl Fn(usize) -> bool,
    select: impl FnOnce(&[E]) -> E,
) -> Option<E> {
    let mut count = 0;
    for place in (0..LEN).filter(|&place| imminent(place)) {
        all[count] = all[place];
        count += 1;
    }
    if count > 1 { Some(select(&all[..count])) } else { all[..count].first().copied() }
}

pub struct NetworkRun<N: Network> {
    pub parts: N::Parts,
    /// In a network that is not wide, a bit for each component that takes part in this step.
    active: Cell<u16>,
    schedule: <N::Wide as Flag>::Field<Schedule>,
    dynamic: <N::Dynamic as Flag>::Field<Dynamic>,
    status: Status,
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
            None => self.active.update(|active| active | 1 << place),
        }
    }

    /// Notes an enabled transition. Returns whether it is the one to take, so far.
    #[inline]
    pub(crate) fn enable(&self, row: usize) -> bool {
        N::Dynamic::get(&self.dynamic)
            .is_some_and(|dynamic| row < dynamic.enabled.replace(row.min(dynamic.enabled.get())))
    }

    #[inline(always)]
    fn deadline(&self) -> Time {
        N::Dynamic::get(&self.dynamic).map_or(Time::INFINITY, |dynamic| dynamic.deadline)
    }

    fn selected<const PLAIN: bool>(&self, model: &N, at: &At<PLAIN>) -> Option<usize> {
        let imminent = |place| N::status(&self.parts, place).next == at.now();
        let selected = at.guard(|| model.select(imminent))?;
        if !imminent(selected) {
            at.fail(ErrorKind::NotImminent { component: N::TABLE.components[selected].name });
        }
        Some(selected)
    }

    /// Brings the network's status up to date with its components'.
    #[inline(always)]
    fn refresh(&mut self, now: Time) {
        let mut all = Status::IDLE;
        if let Some(schedule) = N::Wide::get_mut(&mut self.schedule) {
            schedule.update_active(now, N::LEN, N::NEEDS.requests, |place| {
                (None, N::status(&self.parts, place))
            });
            all = schedule.status(now, |_| {});
        }
        unrolled!(place, {
            let Status { next, requesting } = N::status(&self.parts, place);
            all = Status { next: all.next.min(next), requesting: all.requesting | requesting };
        });
        self.status = Status { next: all.next.min(self.deadline()), ..all };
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
            Apply(change.branch(component.seed), &at.part(component)),
        );
        if let Some(schedule) = N::Wide::get(&self.schedule) {
            schedule.activate(place);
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
    fn restructure(&mut self, model: &mut N, executive_acted: bool, at: &At<false>) {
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

    fn arm(&mut self, model: &N, at: &At<false>) {
        let Some(dynamic) = N::Dynamic::get_mut(&mut self.dynamic) else { return };
        let mut first = (Span::INFINITY, NO_ROW);
        at.guard(|| model.timers(|row, span| first = first.min((span, row))));
        (dynamic.deadline, dynamic.timer) = (at.now().schedule(first.0), first.1 as u64);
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
    #[inline]
    pub(super) fn ask<K: Cause, const PLAIN: bool>(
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
        if let Some(dynamic) = N::Dynamic::get(&self.dynamic)
            && K::KIND != CauseKind::Requests
            && dynamic.deadline == now
        {
            self.enable(dynamic.timer as usize);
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
        if let Some(schedule) = N::Wide::get(&self.schedule) {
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

    #[inline]
    fn advance<const PLAIN: bool>(&mut self, model: &mut N, at: &At<PLAIN>) {
        let mut executive_acted = false;
        macro_rules! take {
            ($place:expr) => {{
                let at = &at.part(&N::TABLE.components[$place]);
                let (taken, status) = model.write(&mut self.parts, $place, Transition(at));
                executive_acted |= taken && N::EXECUTIVE == Some($place);
                status
            }};
        }
        if let Some(schedule) = N::Wide::get_mut(&mut self.schedule) {
            schedule
                .update_active(at.now(), N::LEN, N::NEEDS.requests, |place| (None, take!(place)));
        }
        let active = self.active.take();
        unrolled!(place, {
            if active & 1 << place != 0 {
                take!(place);
            }
        });
        if executive_acted
            || N::Dynamic::get(&self.dynamic).is_some_and(|dynamic| dynamic.enabled.get() != NO_ROW)
        {
            self.restructure(model, executive_acted, &at.general());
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
        if N::READS_CONTINUOUS {
            at.env.scratch.continuous_is_read.set(true);
        }
        let state = N::TABLE.states.get(model.current_state()).map(|state| state.name);
        let starts = matches!(change, Change::Start { .. });
        if let Change::Visit(visitor) = change {
            let body = Body::Network { state, deadline: self.deadline() };
            let mut visited = Visited::new(at, N::TABLE, self.status.next, body);
            visitor(&mut visited);
            if !visited.descend {
                return;
            }
        }
        if let Some(schedule) = N::Wide::get_mut(&mut self.schedule)
            && (starts || matches!(change, Change::Tape(tape) if tape.is_playing()))
        {
            schedule.reset(N::LEN);
        }
        if let Some(dynamic) = N::Dynamic::get_mut(&mut self.dynamic) {
            dynamic.change(change, at.now());
            if let Change::Tape(tape) = change {
                let is_armed = dynamic.deadline.min(dynamic.paused_deadline).is_finite();
                tape.check_state(
                    N::TABLE,
                    model.current_state(),
                    is_armed.then_some(dynamic.timer),
                );
            }
        }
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
        if starts {
            self.arm(model, at);
            self.restructure(model, true, at);
        }
        self.refresh(at.now());
    }
}
