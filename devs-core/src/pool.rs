//! A collection whose members come and go during the run.

use alloc::vec::Vec;
use core::{fmt, ops};

use crate::flow::Flow;
use crate::key::Key;
use crate::model::{Component, Model};
use crate::path::Link;
use crate::run::members::{Collection, Members};
use crate::run::plan::Packed;
use crate::run::prefetch::prefetch;
use crate::run::schedule::MOST_MEMBERS;
use crate::run::{Needs, NoMember};
use crate::table::{ModelInfo, Shape};

/// Models that come and go during the run, each under a [`Key`].
///
/// During the run the network's [`Executive`](crate::Executive) changes it, and a member can
/// [`retire`](crate::Context::retire). Places are used again, so a pool's memory follows the
/// greatest number of members that were alive at once.
#[derive(Clone)]
pub struct Pool<M> {
    pub(crate) places: Vec<Place<M>>,
    pub(crate) free: Vec<u32>,
    pub(crate) len: usize,
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Place<M> {
    pub generation: u32,
    pub member: Option<M>,
}

impl<M> Pool<M> {
    /// An empty pool.
    pub const fn new() -> Self {
        Self { places: Vec::new(), free: Vec::new(), len: 0 }
    }

    /// Adds a member before the run.
    ///
    /// # Panics
    /// If the pool already has 4,294,967,294 members.
    #[inline]
    pub fn insert(&mut self, member: M) -> Key {
        let place = self.free.pop().unwrap_or_else(|| {
            assert!(
                self.places.len() < MOST_MEMBERS,
                "a pool has more than {MOST_MEMBERS} members"
            );
            self.places.push(Place { generation: 0, member: None });
            self.places.len() as u32 - 1
        });
        let taken = &mut self.places[place as usize];
        taken.member = Some(member);
        self.len += 1;
        Key { place, generation: taken.generation }
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The member with this key, unless the key is stale.
    #[inline]
    pub fn get(&self, key: Key) -> Option<&M> {
        self.places
            .get(key.index())
            .filter(|place| place.generation == key.generation)?
            .member
            .as_ref()
    }

    /// Whether the key's member is still in the pool.
    #[inline]
    pub fn contains(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    /// The members with their keys, in the order in which they send.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &M)> {
        (0..self.places.len()).filter_map(|place| self.at(place))
    }

    /// The keys of the members.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.iter().map(|(key, _)| key)
    }

    /// The members.
    pub fn values(&self) -> impl Iterator<Item = &M> {
        self.iter().map(|(_, member)| member)
    }

    #[inline(always)]
    fn at(&self, place: usize) -> Option<(Key, &M)> {
        let Place { generation, member } = self.places.get(place)?;
        Some((Key { place: place as u32, generation: *generation }, member.as_ref()?))
    }
}

impl<M> Default for Pool<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M> FromIterator<M> for Pool<M> {
    fn from_iter<I: IntoIterator<Item = M>>(members: I) -> Self {
        let mut pool = Self::new();
        for member in members {
            pool.insert(member);
        }
        pool
    }
}

impl<M> ops::Index<Key> for Pool<M> {
    type Output = M;

    #[track_caller]
    fn index(&self, key: Key) -> &M {
        let Some(member) = self.get(key) else {
            panic!("stale key {key}: its member is not in the pool")
        };
        member
    }
}

impl<M: fmt::Debug> fmt::Debug for Pool<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for Pool<M> {
    type Interface = M::Ports;
    type Index = Key;
    type Run = Members<M>;

    const TABLE: &'static ModelInfo = M::TABLE;
    const SHAPE: Shape = Shape::Pool;
    const NEEDS: Needs = M::NEEDS;
    const FLOW: &'static Flow = M::FLOW;

    #[inline(always)]
    fn places(&self) -> usize {
        self.places.len()
    }

    #[inline(always)]
    fn index_at(&self, place: usize) -> Option<Key> {
        Some(self.at(place)?.0)
    }
}

impl<M: Model> Collection for Pool<M> {
    type Member = M;
    const IS_POOL: bool = true;

    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn find(&self, key: Key) -> Result<(usize, &M), NoMember> {
        Ok((key.index(), self.get(key).ok_or(NoMember::Key(key))?))
    }

    #[inline(always)]
    fn member(&self, place: usize) -> Option<(Key, &M)> {
        self.at(place)
    }

    #[inline(always)]
    fn member_mut(&mut self, place: usize) -> Option<(Key, &mut M)> {
        let Place { generation, member } = self.places.get_mut(place)?;
        Some((Key { place: place as u32, generation: *generation }, member.as_mut()?))
    }

    #[inline(always)]
    fn link(key: Key) -> Link<'static> {
        Link::Key(key)
    }

    #[inline]
    fn branch(key: Key) -> u64 {
        key.pack()
    }

    #[inline(always)]
    fn prefetch(&self, place: usize) {
        prefetch(&self.places, place);
    }

    #[inline]
    fn vacate(&mut self, place: usize) -> Option<M> {
        let vacated = &mut self.places[place];
        let member = vacated.member.take()?;
        self.len -= 1;
        // A place whose generations have run out is never used again.
        if let Some(generation) = vacated.generation.checked_add(1) {
            vacated.generation = generation;
            self.free.push(place as u32);
        }
        Some(member)
    }
}

/// A model with its running state and a stopped clock, on its way from one pool to another. It
/// can travel in a message.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Detached<M> {
    pub(crate) model: M,
    pub(crate) run: Vec<u64>,
}

impl<M> Detached<M> {
    /// The model.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// The model, without its running state.
    pub fn into_model(self) -> M {
        self.model
    }
}

impl<M: Model> fmt::Debug for Detached<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Detached({})", M::TABLE.name)
    }
}
