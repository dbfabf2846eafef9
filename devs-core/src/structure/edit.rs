//! Changing one component of a running network.

use alloc::vec::Vec;
use core::ops::Deref;
use core::{fmt, mem};

use super::variable::{Presence, Variable};
use crate::env::At;
use crate::error::ErrorKind;
use crate::key::Key;
use crate::model::{Component, Model};
use crate::observer::EventKind;
use crate::pool::{Detached, Pool};
use crate::random::derive;
use crate::run::members::{Collection, finish};
use crate::run::network::{Dynamic, Site};
use crate::run::{Change, Run};
use crate::table::ModelKind;
use crate::tape::Tape;
use crate::visit::{Body, Visited};

impl<'a> Site<'a> {
    /// The handle on the component at `place`.
    #[inline]
    pub fn edit<C: Component>(
        &self,
        place: usize,
        model: &'a mut C,
        run: &'a mut C::Run,
    ) -> Edit<'a, C> {
        if let Some(schedule) = self.schedule {
            schedule.activate(place);
        }
        let at = self.at.part(&self.components[place]);
        let is_leaf = C::TABLE.components.is_empty() || C::TABLE.kind == ModelKind::Choice;
        if C::NEEDS.continuous && !C::SHAPE.is_collection() && is_leaf {
            run.change(model, Change::CatchUp, &at);
        }
        Edit { model, run, at, dynamic: self.dynamic }
    }
}

/// One component, as an [`Executive`](crate::Executive) can change it. It dereferences to the
/// component, for reading.
///
/// Each operation on a pool takes constant time, apart from the size of the member. One with a
/// stale key returns `None`, and ends the run with an error that names the key.
pub struct Edit<'a, C: Component> {
    model: &'a mut C,
    run: &'a mut C::Run,
    at: At<'a, false>,
    dynamic: &'a Dynamic,
}

impl<C: Component> Deref for Edit<'_, C> {
    type Target = C;

    #[inline]
    fn deref(&self) -> &C {
        self.model
    }
}

impl<C: Component> fmt::Debug for Edit<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Edit({})", self.at.path)
    }
}

/// Writes a component's continuous state into it, for a `with` that reads it.
#[doc(hidden)]
pub fn catch_up<C: Component>(edit: Edit<C>) {
    if C::NEEDS.continuous {
        edit.run.change(edit.model, Change::CatchUp, &edit.at);
    }
}

/// Puts `new` in the place of a fixed component.
#[doc(hidden)]
pub fn rebuild<C: Component>(edit: &mut Edit<C>, new: C) -> C {
    let Dynamic { seed, replacements, .. } = edit.dynamic;
    replacements.update(|count| count.wrapping_add(1));
    exchange(edit.model, edit.run, new, derive(*seed, replacements.get()), &edit.at)
}

fn exchange<C: Component>(model: &mut C, run: &mut C::Run, new: C, seed: u64, at: &At<false>) -> C {
    finish(model, run, at);
    let old = mem::replace(model, new);
    at.report(|| EventKind::Started);
    run.change(model, Change::Start { seed }, at);
    old
}

fn record<M: Model>(model: &mut M, run: &mut M::Run, at: &At<false>) -> Vec<u64> {
    let tape = Tape::default();
    run.change(model, Change::Tape(&tape), at);
    tape.take_words()
}

fn play<M: Model>(model: &mut M, run: &mut M::Run, words: &[u64], at: &At<false>) {
    let tape = Tape::playing(words);
    *run = M::Run::default();
    run.change(model, Change::Tape(&tape), at);
    if !tape.fitted() {
        at.fail(ErrorKind::StateMismatch);
    }
}

impl<M: Model> Edit<'_, M> {
    /// Finishes the component, starts `new` in its place, and returns the old one.
    pub fn replace(&mut self, new: M) -> M {
        rebuild(self, new)
    }
}

impl<C: Component> Edit<'_, Variable<C>> {
    /// The component, unless it is absent or parked.
    pub fn get(&mut self) -> Option<&C> {
        if C::NEEDS.continuous {
            self.run.change(self.model, Change::CatchUp, &self.at);
        }
        Variable::running(self.model)
    }

    /// The component, to change it as a fixed one is changed: a variable pool, for one.
    pub fn edit(&mut self) -> Option<Edit<'_, C>> {
        let model =
            self.model.model.as_mut().filter(|_| self.model.presence == Presence::Running)?;
        Some(Edit { model, run: &mut self.run.inner, at: self.at, dynamic: self.dynamic })
    }

    /// Finishes the component, running or parked, and returns it. If the state that `restructure`
    /// ends in has it, its initialiser builds it anew.
    pub fn take(&mut self) -> Option<C> {
        self.run.remove(self.model, &self.at)
    }

    /// As [`take`](Self::take), but `new` is what starts when the component next enters: when
    /// `restructure` returns, if the state then has it.
    pub fn replace(&mut self, new: C) -> Option<C> {
        let old = self.take();
        *self.model = Variable::waiting(new);
        old
    }
}

impl<M: Model> Edit<'_, Pool<M>> {
    /// Adds a member, which starts now.
    #[inline]
    pub fn insert(&mut self, member: M) -> Key {
        self.admit(member, |member, run, seed, at| {
            at.report(|| EventKind::Started);
            run.change(member, Change::Start { seed }, at);
        })
    }

    /// Finishes a member and returns it.
    #[inline]
    pub fn remove(&mut self, key: Key) -> Option<M> {
        self.release(key, "remove", finish).map(|(member, ())| member)
    }

    /// Adds a clone of a member, with its running state and random streams of its own.
    pub fn duplicate(&mut self, key: Key) -> Option<Key>
    where
        M: Clone,
    {
        let (clone, words) = self.with(key, "duplicate", |member, run, at| {
            let words = record(member, run, at);
            (member.clone(), words)
        })?;
        Some(self.admit(clone, |member, run, seed, at| {
            at.report(|| EventKind::Started);
            play(member, run, &words, at);
            run.change(member, Change::Reseed { seed }, at);
            let enter = |visited: &mut Visited| {
                if matches!(visited.body, Body::Atomic(_)) {
                    at.env.watcher.entering(visited);
                }
            };
            run.change(member, Change::Visit(&enter), at);
        }))
    }

    /// Finishes a member, starts `new` under the same key, and returns the old one.
    pub fn replace(&mut self, key: Key, new: M) -> Option<M> {
        self.run.replacements = self.run.replacements.wrapping_add(1);
        let seed = derive(derive(self.run.seed, Pool::<M>::branch(key)), self.run.replacements);
        self.with(key, "replace", |member, run, at| exchange(member, run, new, seed, at))
    }

    /// Takes a member out with its running state, and stops its clock.
    pub fn detach(&mut self, key: Key) -> Option<Detached<M>> {
        let (model, run) = self.release(key, "detach", |member, run, at| {
            run.change(member, Change::Pause, at);
            at.report(|| EventKind::Parked);
            record(member, run, at)
        })?;
        Some(Detached { model, run })
    }

    /// Adds a detached member, from this pool or another, which goes on where it was.
    pub fn attach(&mut self, member: Detached<M>) -> Key {
        let Detached { model, run: words } = member;
        self.admit(model, |member, run, _, at| {
            at.report(|| EventKind::Resumed);
            play(member, run, &words, at);
            run.change(member, Change::Resume, at);
        })
    }

    #[inline]
    fn admit(
        &mut self,
        member: M,
        begin: impl FnOnce(&mut M, &mut M::Run, u64, &At<false>),
    ) -> Key {
        let key = self.model.insert(member);
        if key.index() == self.run.runs.len() {
            self.run.runs.push(M::Run::default());
            self.run.schedule.grow(key.index() + 1);
        }
        let seed = derive(self.run.seed, Pool::<M>::branch(key));
        self.run.edit(self.model, key.index(), &self.at, |member, run, _, at| {
            begin(member, run, seed, at)
        });
        key
    }

    #[inline]
    fn with<R>(
        &mut self,
        key: Key,
        used_by: &'static str,
        action: impl FnOnce(&mut M, &mut M::Run, &At<false>) -> R,
    ) -> Option<R> {
        let mut result = None;
        if self.model.contains(key) {
            self.run.edit(self.model, key.index(), &self.at, |member, run, _, at| {
                result = Some(action(member, run, at))
            });
        } else {
            self.at.fail(ErrorKind::StaleKey { used_by, key });
        }
        result
    }

    #[inline]
    fn release<R>(
        &mut self,
        key: Key,
        used_by: &'static str,
        end: impl FnOnce(&mut M, &mut M::Run, &At<false>) -> R,
    ) -> Option<(M, R)> {
        let result = self.with(key, used_by, end)?;
        Some((self.model.vacate(key.index())?, result))
    }
}
