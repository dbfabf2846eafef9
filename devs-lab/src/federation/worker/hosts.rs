//! The federates of one worker, and the windows among them.

use super::watch::Watch;
use crate::error::panic_message;
use crate::federation::member::{Member, Recipe};
use crate::federation::outcome::Standing;
use crate::federation::plan::{Group, Half, Plan, Turns};
use crate::federation::post::{self, Post, Status};
use crate::federation::stamp::{NEVER, Stamp};
use crate::federation::{Error, ErrorKind};
use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct Hosts<'a> {
    plan: &'a Plan,
    rank: usize,
    watch: &'a Watch,
    /// By federate. Those of other workers, and those that have failed, are `None`.
    members: Vec<Option<Box<dyn Member>>>,
    own: Vec<usize>,
    groups: Vec<&'a Group>,
    post: Post,
}

impl<'a> Hosts<'a> {
    pub fn new(
        plan: &'a Plan,
        rank: usize,
        recipes: Vec<(usize, Box<dyn Recipe>)>,
        seed: u64,
        watch: &'a Watch,
    ) -> Self {
        let own = recipes.iter().map(|(index, _)| *index).collect();
        let mut members: Vec<_> = plan.nodes.iter().map(|_| None).collect();
        for (index, recipe) in recipes {
            members[index] = Some(recipe.host(plan, index, seed));
        }
        let groups = plan.groups.iter().filter(|group| group.worker == rank).collect();
        let post = Post::new(plan.lookahead.len());
        Self { plan, rank, watch, members, own, groups, post }
    }

    fn next(&self, federates: impl IntoIterator<Item = &'a usize>) -> Stamp {
        let members = federates.into_iter().filter_map(|&index| self.members[index].as_ref());
        members.map(|member| member.next()).min().unwrap_or(Stamp::NEVER)
    }

    /// What this worker knows, the messages that it is about to send included.
    pub fn status(&mut self) -> Status {
        let mut status =
            Status { earliest: NEVER, horizon: NEVER, end: NEVER, shared: Stamp::NEVER };
        let mut own = NEVER;
        for &index in &self.own {
            let Some(next) = self.members[index].as_ref().map(|member| member.next()) else {
                continue;
            };
            own = own.min(next.time);
            if self.plan.shared[index] {
                status.shared = status.shared.min(next);
            }
        }
        for (worker, lookahead) in self.plan.lookahead.iter().enumerate() {
            let sent = mem::replace(&mut self.post.earliest[worker], NEVER);
            let sent_shared = mem::replace(&mut self.post.earliest_shared[worker], NEVER);
            let next = if worker == self.rank { own } else { sent };
            status.earliest = status.earliest.min(next);
            status.horizon = status.horizon.min(next.saturating_add(*lookahead));
            if worker != self.rank {
                status.shared = status.shared.min(Stamp::first(sent_shared));
            }
        }
        status
    }

    pub fn swap_parcels(&mut self, empty: &mut Vec<Vec<u8>>) {
        self.post.parcels[0].append(&mut self.post.outputs);
        mem::swap(&mut self.post.parcels, empty);
    }

    /// Runs every step before `horizon`, unless that takes so long that the others should be heard.
    pub fn advance(&mut self, horizon: u64) {
        self.watch.start_window();
        loop {
            // The rule among the workers holds again among the groups of one worker.
            let (mut earliest, mut inner) = (NEVER, horizon.min(self.watch.end()));
            for group in &self.groups {
                let next = self.next(&group.members).time;
                earliest = earliest.min(next);
                inner = inner.min(next.saturating_add(group.lookahead));
            }
            if earliest >= inner {
                return;
            }
            for position in 0..self.groups.len() {
                self.advance_group(self.groups[position], inner);
                if self.watch.pause.load(Relaxed) {
                    // The next window starts with those that this one did not reach.
                    self.groups.rotate_left(position + 1);
                    return;
                }
            }
        }
    }

    fn advance_group(&mut self, group: &'a Group, horizon: u64) {
        let pause = &self.watch.pause;
        if let [index] = group.members[..] {
            self.guarded(index, |member, post| member.advance(horizon, post, pause));
            return self.deliver_locally();
        }
        loop {
            let stamp = self.next(&group.members);
            if stamp.time >= horizon.min(self.watch.end()) {
                return;
            }
            self.take_turns(&group.turns, stamp);
            if pause.load(Relaxed) {
                return;
            }
        }
    }

    /// Takes those of `turns` that are this worker's, in the step `stamp`.
    pub fn take_turns(&mut self, turns: &Turns, stamp: Stamp) {
        for &(index, half) in turns {
            self.guarded(index, |member, post| match half {
                Half::Fire => member.fire(stamp, post),
                Half::Close => member.close(stamp, post),
            });
            self.deliver_locally();
        }
    }

    fn deliver_locally(&mut self) {
        if self.post.parcels[self.rank].is_empty() {
            return;
        }
        let mut parcel = mem::take(&mut self.post.parcels[self.rank]);
        for (link, key, value) in post::frames(&parcel) {
            self.receive(link, key, value);
        }
        parcel.clear();
        self.post.parcels[self.rank] = parcel;
    }

    #[inline]
    pub fn receive(&mut self, link: u32, key: u64, value: &[u8]) {
        let edge = &self.plan.edges[link as usize];
        self.guarded(edge.to, |member, _| member.receive(edge.slot, key, value));
    }

    /// Ends the federates that are still there. `end` is the first time that was not run.
    pub fn finish(&mut self, end: u64) -> Vec<(usize, Standing)> {
        let own = mem::take(&mut self.own);
        let finish = |index| Some((index, self.guarded(index, |member, _| member.finish(end))?));
        own.into_iter().filter_map(finish).collect()
    }

    pub fn fault(&self) -> Option<(u64, Error)> {
        self.watch.fault()
    }

    /// Lets a federate act, if it is here. An error or a panic is its last act.
    #[inline]
    fn guarded<T>(
        &mut self,
        index: usize,
        act: impl FnOnce(&mut dyn Member, &mut Post) -> Result<T, Error>,
    ) -> Option<T> {
        let member = self.members[index].as_deref_mut()?;
        let error = match panic::catch_unwind(AssertUnwindSafe(|| act(member, &mut self.post))) {
            Ok(Ok(value)) => return Some(value),
            Ok(Err(error)) => error,
            Err(panic) => Error::new(ErrorKind::Panicked, panic_message(&*panic)),
        };
        let time = self.members[index].take()?.now();
        self.watch.report(time, error.at(&self.plan.nodes[index].name, time));
        None
    }
}
