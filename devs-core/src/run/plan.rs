//! The members that a target's index names.
//!
//! An index is turned into a plan that borrows nothing, so that the message which it was computed
//! from can then move. Method lookup picks the plan: inherent methods first, then [`AnyList`].

use alloc::collections::{BTreeSet, LinkedList, VecDeque};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::marker::PhantomData;
use core::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use super::{At, NoMember, Run};
use crate::key::Key;
use crate::model::{Component, Input};

/// Spare buffers, so that lists of indexes do not allocate.
pub type Lists<'a> = &'a RefCell<Vec<Vec<u64>>>;

pub trait Targets {
    /// If so, the value is not translated.
    #[inline(always)]
    fn is_none(&self) -> bool {
        false
    }
}

#[diagnostic::on_unimplemented(
    message = "this index does not fit a collection whose index is `{I}`",
    label = "expected a `{I}`, an `Option` or a list of them, or `..`"
)]
pub trait Plan<I, T> {
    /// Stops at the first index that names no member.
    fn deliver<C: Component<Index = I>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(I, T) -> Input<C>,
    ) -> Result<(), NoMember>;
}

#[diagnostic::on_unimplemented(
    message = "this message goes to several places, but `{Self}` is not `Clone`",
    label = "needs a copy of the message",
    note = "derive `Clone` for `{Self}`, or share it in an `Rc` or `Arc`"
)]
pub trait FanOut {
    fn copy(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> FanOut for T {
    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }
}

#[inline(always)]
fn fan_out<C: Component, T: FanOut, const PLAIN: bool>(
    indexes: impl Iterator<Item = C::Index>,
    (collection, run): (&C, &C::Run),
    value: T,
    at: &At<PLAIN>,
    wrap: impl Fn(C::Index, T) -> Input<C>,
) -> Result<(), NoMember> {
    let inlet = run.inlet(collection, at);
    for index in indexes {
        inlet(index, wrap(index, value.copy()))?;
    }
    Ok(())
}

/// One index, or a reference to one.
pub trait OneIndex: Copy {
    type Index: Packed;

    fn index(self) -> Self::Index;
}

pub trait Packed: Copy {
    fn pack(self) -> u64;
    fn unpack(word: u64) -> Self;
}

impl Packed for usize {
    fn pack(self) -> u64 {
        self as u64
    }

    fn unpack(word: u64) -> Self {
        word as Self
    }
}

impl Packed for Key {
    fn pack(self) -> u64 {
        u64::from(self.generation) << 32 | u64::from(self.place)
    }

    fn unpack(word: u64) -> Self {
        Self { place: word as u32, generation: (word >> 32) as u32 }
    }
}

/// The value of a target's index expression.
pub struct Index<T>(pub T);

macro_rules! one_index {
    ($($type:ty => $index:ty),*) => {$(
        impl OneIndex for $type {
            type Index = $index;

            #[inline(always)]
            fn index(self) -> $index {
                *core::borrow::Borrow::<$index>::borrow(&self)
            }
        }

        impl Index<$type> {
            #[inline(always)]
            pub fn plan(self, _: Lists) -> One<$index> {
                One(Some(OneIndex::index(self.0)))
            }
        }
    )*};
}

one_index!(usize => usize, &usize => usize, Key => Key, &Key => Key);

impl<T: OneIndex> Index<Option<T>> {
    #[inline(always)]
    pub fn plan(self, _: Lists) -> One<T::Index> {
        One(self.0.map(T::index))
    }
}

pub struct One<I>(pub Option<I>);

impl<I> Targets for One<I> {
    #[inline(always)]
    fn is_none(&self) -> bool {
        self.0.is_none()
    }
}

impl<I: Copy, T> Plan<I, T> for One<I> {
    #[inline(always)]
    fn deliver<C: Component<Index = I>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(I, T) -> Input<C>,
    ) -> Result<(), NoMember> {
        let Some(index) = self.0 else { return Ok(()) };
        to.1.deliver(to.0, index, wrap(index, value), at)
    }
}

pub struct All;

impl Index<RangeFull> {
    #[inline(always)]
    pub fn plan(self, _: Lists) -> All {
        All
    }
}

impl Targets for All {}

impl<I, T: FanOut> Plan<I, T> for All {
    #[inline(always)]
    fn deliver<C: Component<Index = I>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(I, T) -> Input<C>,
    ) -> Result<(), NoMember> {
        fan_out((0..to.0.places()).filter_map(|place| to.0.index_at(place)), to, value, at, wrap)
    }
}

/// A range, perhaps open at the end.
pub struct Between(usize, Option<usize>);

macro_rules! ranges {
    ($($type:ident |$range:ident| $start:expr, $end:expr;)*) => {$(
        impl Index<$type<usize>> {
            #[inline(always)]
            pub fn plan(self, _: Lists) -> Between {
                let $range = self.0;
                Between($start, $end)
            }
        }
    )*};
}

ranges! {
    Range |range| range.start, Some(range.end);
    RangeFrom |range| range.start, None;
    RangeTo |range| 0, Some(range.end);
    RangeInclusive |range| *range.start(), Some(range.end().saturating_add(1));
    RangeToInclusive |range| 0, Some(range.end.saturating_add(1));
}

impl Targets for Between {
    #[inline(always)]
    fn is_none(&self) -> bool {
        self.1.is_some_and(|end| end <= self.0)
    }
}

impl<T: FanOut> Plan<usize, T> for Between {
    #[inline(always)]
    fn deliver<C: Component<Index = usize>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(usize, T) -> Input<C>,
    ) -> Result<(), NoMember> {
        let len = to.0.places();
        // As for a slice, `len..` is empty and a later start is out of range.
        let open_end = if self.0 > len { self.0.saturating_add(1) } else { len };
        fan_out(self.0..self.1.unwrap_or(open_end), to, value, at, wrap)
    }
}

impl<T: OneIndex, const N: usize> Index<[T; N]> {
    #[inline(always)]
    pub fn plan(self, _: Lists) -> [T::Index; N] {
        self.0.map(T::index)
    }
}

impl<I, const N: usize> Targets for [I; N] {}

impl<I, T: FanOut, const N: usize> Plan<I, T> for [I; N] {
    #[inline(always)]
    fn deliver<C: Component<Index = I>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(I, T) -> Input<C>,
    ) -> Result<(), NoMember> {
        fan_out(self.into_iter(), to, value, at, wrap)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is no index",
    label = "expected a `usize` or a pool's `Key`, or an `Option`, range, list or iterator of them"
)]
pub trait IndexList {
    type Index: Packed;

    fn pack_into(self, words: &mut Vec<u64>);
}

#[diagnostic::do_not_recommend]
impl<L: IntoIterator<Item: OneIndex>> IndexList for L {
    type Index = <L::Item as OneIndex>::Index;

    #[inline]
    fn pack_into(self, words: &mut Vec<u64>) {
        words.extend(self.into_iter().map(|one| one.index().pack()));
    }
}

pub trait AnyList<L> {
    fn plan(self, lists: Lists<'_>) -> Listed<'_, L::Index>
    where
        L: IndexList;
}

impl<L> AnyList<L> for Index<L> {
    #[inline]
    fn plan(self, lists: Lists<'_>) -> Listed<'_, L::Index>
    where
        L: IndexList,
    {
        let mut words = lists.borrow_mut().pop().unwrap_or_default();
        self.0.pack_into(&mut words);
        Listed { words, lists, index: PhantomData }
    }
}

pub struct Listed<'a, I> {
    words: Vec<u64>,
    lists: Lists<'a>,
    index: PhantomData<I>,
}

impl<I> Drop for Listed<'_, I> {
    #[inline]
    fn drop(&mut self) {
        self.words.clear();
        self.lists.borrow_mut().push(core::mem::take(&mut self.words));
    }
}

impl<I> Targets for Listed<'_, I> {
    #[inline(always)]
    fn is_none(&self) -> bool {
        self.words.is_empty()
    }
}

impl<I: Packed, T: FanOut> Plan<I, T> for Listed<'_, I> {
    #[inline(always)]
    fn deliver<C: Component<Index = I>, const PLAIN: bool>(
        self,
        to: (&C, &C::Run),
        value: T,
        at: &At<PLAIN>,
        wrap: impl Fn(I, T) -> Input<C>,
    ) -> Result<(), NoMember> {
        fan_out(self.words.iter().map(|&word| I::unpack(word)), to, value, at, wrap)
    }
}

/// Reads an index from a variable or a field without moving it.
pub trait InPlace {
    type Read<'a>
    where
        Self: 'a;

    fn read_as_index(&self) -> Self::Read<'_>;
}

macro_rules! in_place {
    (cloned $([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> InPlace for $type {
            type Read<'a> = Self where Self: 'a;

            #[inline(always)]
            fn read_as_index(&self) -> Self {
                Clone::clone(self)
            }
        }
    )*};
    (borrowed $([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> InPlace for $type {
            type Read<'a> = &'a Self where Self: 'a;

            #[inline(always)]
            fn read_as_index(&self) -> &Self {
                self
            }
        }
    )*};
}

// Other integers are here so that they reach the error of `IndexList`.
in_place!(cloned [] usize, [] Key, [T: Copy] Option<T>, [] RangeFull, [] Range<usize>, [] RangeFrom<usize>,
    [] RangeTo<usize>, [] RangeInclusive<usize>, [] RangeToInclusive<usize>, [] u8, [] u16, [] u32, [] u64,
    [] i32, [] i64);
in_place!(borrowed [T] [T], [T] VecDeque<T>, [T] LinkedList<T>, [T] BTreeSet<T>);
#[cfg(feature = "std")]
in_place!(borrowed [T, S] std::collections::HashSet<T, S>);
