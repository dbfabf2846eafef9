//! The run state of an array, a `Vec` or a pool.

use alloc::vec::Vec;

use super::prefetch::{look_ahead, prefetch};
use super::schedule::Schedule;
use super::wrappers::is_too_deep;
use super::{At, Cause, CauseKind, Change, Needs, NoMember, Run, Status, Timers};
use crate::flow::Flow;
use crate::model::{Component, Input, Model, Output};
use crate::observer::EventKind;
use crate::path::Link;
use crate::table::{ModelInfo, Shape};
use crate::time::Time;
use crate::visit::Body;

/// Models in numbered places. In a pool some places are empty.
pub trait Collection: Component<Interface = <Self::Member as Model>::Ports> {
    type Member: Model;
    const IS_POOL: bool = false;

    fn len(&self) -> usize;
    fn find(&self, index: Self::Index) -> Result<(usize, &Self::Member), NoMember>;
    fn member(&self, place: usize) -> Option<(Self::Index, &Self::Member)>;
    fn member_mut(&mut self, place: usize) -> Option<(Self::Index, &mut Self::Member)>;
    fn link(index: Self::Index) -> Link<'static>;
    /// What tells the member's random streams from those of all others, past ones included.
    fn branch(index: Self::Index) -> u64;

    fn prefetch(&self, place: usize);

    fn vacate(&mut self, _place: usize) -> Option<Self::Member> {
        None
    }
}

pub struct Members<M: Model> {
    pub(crate) runs: Vec<M::Run>,
    pub(crate) schedule: Schedule,
    pub(crate) status: Status,
    /// For the members that join a pool later.
    pub(crate) seed: u64,
    pub(crate) replacements: u64,
}

impl<M: Model> Default for Members<M> {
    fn default() -> Self {
        Self {
            runs: Vec::new(),
            schedule: Schedule::default(),
            status: Status::IDLE,
            seed: 0,
            replacements: 0,
        }
    }
}

impl<M: Model> Members<M> {
    /// Runs `action` on the member at `place`, and removes that if something in it retires.
    #[inline(always)]
    fn tend<C: Collection<Member = M>, const PLAIN: bool>(
        collection: &mut C,
        place: usize,
        run: &mut M::Run,
        at: &At<PLAIN>,
        action: impl FnOnce(&mut M, &mut M::Run, C::Index, &At<PLAIN>),
    ) -> (Option<Time>, Status) {
        let before = Some(run.status().next);
        let Some((index, member)) = collection.member_mut(place) else {
            return (None, Status::IDLE);
        };
        let at = &at.join(C::link(index));
        let outer_retires = C::IS_POOL && at.env.retiring.replace(false);
        action(member, run, index, at);
        if C::IS_POOL && at.env.retiring.replace(outer_retires) {
            finish(member, run, &at.general());
            collection.vacate(place);
            return (before, Status::IDLE);
        }
        (before, run.status())
    }

    /// Runs `action` on one member outside the step's transitions.
    #[inline(always)]
    pub(crate) fn edit<C: Collection<Member = M>>(
        &mut self,
        collection: &mut C,
        place: usize,
        at: &At<false>,
        action: impl FnOnce(&mut M, &mut M::Run, C::Index, &At<false>),
    ) {
        let (before, status) = Self::tend(collection, place, &mut self.runs[place], at, action);
        self.schedule.set(place, before, status, at.now());
        self.status = self.schedule.status(at.now(), |_| {});
    }
}

#[inline(always)]
fn wake_with<M: Model, const PLAIN: bool>(
    run: &M::Run,
    member: &M,
    message: Input<M>,
    at: &At<PLAIN>,
    activate: impl FnOnce(),
) -> Result<(), NoMember> {
    let was_awake = run.is_awake();
    run.deliver(member, (), message, at)?;
    if !was_awake {
        activate();
    }
    Ok(())
}

/// Ends a running component for good.
#[inline]
pub(crate) fn finish<C: Component>(model: &mut C, run: &mut C::Run, at: &At<false>) {
    if C::NEEDS.continuous {
        run.change(model, Change::CatchUp, at);
    }
    let outer_retires = at.env.retiring.get();
    run.change(model, Change::Finish, at);
    at.env.retiring.set(outer_retires);
    at.report(|| EventKind::Finished);
}

impl<C: Collection> Run<C> for Members<C::Member> {
    #[inline(always)]
    fn status(&self) -> Status {
        Status { requesting: C::NEEDS.requests && self.status.requesting, ..self.status }
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        collection: &C,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn(C::Index, Output<C>),
    ) {
        let runs = &self.runs[..];
        macro_rules! ask {
            ($place:expr, $cause:expr) => {
                if let Some((index, member)) = collection.member($place) {
                    runs[$place].emit(member, $cause, &at.join(C::link(index)), &|(), message| {
                        out(index, message)
                    });
                }
            };
        }
        if const { matches!(K::KIND, CauseKind::Settle) } {
            let (place, cause) = cause.descend();
            ask!(place, cause);
            return;
        }
        // In a classic network the members are components like any other: only the first fires.
        let classic = K::KIND == CauseKind::Fire
            && matches!(at.path.last, Link::Component(own) if own.in_classic);
        let mut passed_over = false;
        if classic && !C::NEEDS.timers {
            self.schedule.gather_first(at.now());
        } else {
            self.schedule.gather(K::KIND, at.now());
        }
        let look_ahead = look_ahead(self.schedule.active().len());
        self.schedule.each_asked(
            K::KIND,
            collection.places(),
            #[inline(always)]
            |place| {
                if const { C::NEEDS.timers } && passed_over {
                    ask!(place, Timers);
                } else {
                    look_ahead(runs, place);
                    ask!(place, cause);
                    passed_over = classic;
                }
            },
        );
    }

    #[inline(always)]
    fn deliver<const PLAIN: bool>(
        &self,
        collection: &C,
        index: C::Index,
        message: Input<C>,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        let (place, member) = collection.find(index)?;
        // Its transition comes too late to share the wait for memory with this delivery.
        collection.prefetch(place);
        let at = &at.join(C::link(index));
        wake_with(&self.runs[place], member, message, at, || self.schedule.activate(place))
    }

    #[inline(always)]
    fn inlet<const PLAIN: bool>(
        &self,
        collection: &C,
        at: &At<PLAIN>,
    ) -> impl Fn(C::Index, Input<C>) -> Result<(), NoMember> {
        // Read once, as the compiler cannot tell that no delivery moves them.
        let (runs, roll) =
            (&self.runs[..collection.places()], self.schedule.roll(collection.places()));
        let look_ahead = look_ahead(runs.len());
        #[inline(always)]
        move |index, message| {
            let (place, member) = collection.find(index)?;
            look_ahead(runs, place);
            wake_with(&runs[place], member, message, &at.join(C::link(index)), || {
                roll.activate(place)
            })
        }
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, collection: &mut C, at: &At<PLAIN>) -> bool {
        let (now, runs) = (at.now(), &mut self.runs[..collection.places()]);
        let look_ahead = look_ahead(self.schedule.active().len());
        self.schedule.update_active(
            now,
            runs.len(),
            C::NEEDS.requests,
            #[inline(always)]
            |place| {
                look_ahead(runs, place);
                Self::tend(
                    collection,
                    place,
                    &mut runs[place],
                    at,
                    #[inline(always)]
                    |member, run, _, at| {
                        run.transition(member, at);
                    },
                )
            },
        );
        self.status = self.schedule.status(now, |place| {
            collection.prefetch(place);
            prefetch(runs, place);
        });
        true
    }

    fn change(&mut self, collection: &mut C, change: Change, at: &At<false>) {
        let afresh = match change {
            Change::Start { seed } => {
                (self.seed, self.replacements) = (seed, 0);
                true
            }
            Change::Reseed { seed } => {
                self.seed = seed;
                false
            }
            Change::Tape(tape) => {
                tape.word(&mut self.seed);
                tape.word(&mut self.replacements);
                tape.is_playing()
            }
            Change::Visit(visitor) => {
                let body = Body::Collection { len: collection.len() };
                let mut visited = at.visited(C::TABLE, self.status.next, body);
                visitor(&mut visited);
                if !visited.descend {
                    return;
                }
                false
            }
            _ => false,
        };
        if afresh {
            if collection.len() > 0 && is_too_deep(at) {
                return;
            }
            self.runs.resize_with(collection.places(), Default::default);
            self.schedule.reset(collection.places());
        }
        for place in 0..self.runs.len() {
            let (before, status) = Self::tend(
                collection,
                place,
                &mut self.runs[place],
                at,
                |member, run, index, at| {
                    if C::IS_POOL && matches!(change, Change::Start { .. }) {
                        at.report(|| EventKind::Started);
                    }
                    let retires = at.env.retiring.get();
                    run.change(member, change.branch(C::branch(index)), at);
                    if matches!(change, Change::Finish) {
                        at.env.retiring.set(retires);
                    }
                },
            );
            self.schedule.set(place, before, status, at.now());
        }
        self.status = self.schedule.status(at.now(), |_| {});
    }
}

macro_rules! sequence {
    ([$($generics:tt)*] $type:ty, $shape:expr) => {
        #[diagnostic::do_not_recommend]
        impl<M: Model, $($generics)*> Component for $type {
            type Interface = M::Ports;
            type Index = usize;
            type Run = Members<M>;

            const TABLE: &'static ModelInfo = M::TABLE;
            const SHAPE: Shape = $shape;
            const NEEDS: Needs = M::NEEDS;
            const FLOW: &'static Flow = M::FLOW;

            #[inline(always)]
            fn places(&self) -> usize {
                self[..].len()
            }

            #[inline(always)]
            fn index_at(&self, place: usize) -> Option<usize> {
                Some(place)
            }
        }

        impl<M: Model, $($generics)*> Collection for $type {
            type Member = M;

            fn len(&self) -> usize {
                self.places()
            }

            #[inline(always)]
            fn find(&self, index: usize) -> Result<(usize, &M), NoMember> {
                self.member(index).ok_or(NoMember::Index { index, len: self.places() })
            }

            #[inline(always)]
            fn member(&self, place: usize) -> Option<(usize, &M)> {
                Some((place, self.get(place)?))
            }

            #[inline(always)]
            fn member_mut(&mut self, place: usize) -> Option<(usize, &mut M)> {
                Some((place, self.get_mut(place)?))
            }

            #[inline(always)]
            fn link(index: usize) -> Link<'static> {
                Link::Index(index)
            }

            #[inline(always)]
 fn prefetch(&self, place: usize) { prefetch(self, place); }

fn branch(index: usize) -> u64 {
                index as u64
            }
        }
    };
}

sequence!([] Vec<M>, Shape::Vec);
sequence!([const N: usize] [M; N], Shape::Array(N));
