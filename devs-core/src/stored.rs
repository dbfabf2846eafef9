//! The `serde` feature: the types that a model's state is made of, in stored form.

pub mod enums;
#[cfg(feature = "std")]
pub(crate) mod erased;

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::str::FromStr;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::key::Key;
use crate::pool::{Place, Pool};
use crate::run::schedule::MOST_MEMBERS;
use crate::structure::variable::{Presence, Variable};
use crate::time::{Span, Time};

macro_rules! nanoseconds {
    ($($type:ident),*) => {$(
        /// Text such as `"1.5s"` in a format for people, and nanoseconds in any other.
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                if to.is_human_readable() { to.collect_str(self) } else { to.serialize_u64(self.as_nanos()) }
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                if from.is_human_readable() {
                    from.deserialize_str(TimeText(PhantomData))
                } else {
                    u64::deserialize(from).map(Self::from_nanos)
                }
            }
        }
    )*};
}

nanoseconds!(Time, Span);

struct TimeText<T>(PhantomData<T>);

impl<T: FromStr<Err: fmt::Display>> Visitor<'_> for TimeText<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a time as text, such as \"1.5s\"")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

/// One number, so that a key can be the key of a map in any format.
impl Serialize for Key {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_u64(u64::from(self.generation) << 32 | u64::from(self.place))
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        u64::deserialize(from)
            .map(|word| Self { place: word as u32, generation: (word >> 32) as u32 })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Pool")]
struct StoredPool<P, F> {
    places: P,
    free: F,
}

/// With its empty places, so that old keys stay stale and new ones come in the same order.
impl<M: Serialize> Serialize for Pool<M> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        StoredPool { places: &self.places, free: &self.free }.serialize(to)
    }
}

impl<'de, M: Deserialize<'de>> Deserialize<'de> for Pool<M> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let StoredPool::<Vec<Place<M>>, Vec<u32>> { places, free } = StoredPool::deserialize(from)?;
        let mut vacant: Vec<_> = places.iter().map(|place| place.member.is_none()).collect();
        let len = vacant.iter().filter(|vacant| !**vacant).count();
        let claim = |place: &u32| vacant.get_mut(*place as usize).is_some_and(core::mem::take);
        if places.len() > MOST_MEMBERS || !free.iter().all(claim) {
            return Err(D::Error::custom(
                "a pool's list of free places does not match its members",
            ));
        }
        Ok(Self { places, free, len })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Variable")]
enum StoredVariable<C> {
    Absent,
    Waiting(C),
    Running(C),
    Parked(C),
}

impl<C: Serialize> Serialize for Variable<C> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let stored = match (&self.model, self.presence) {
            (None, _) => StoredVariable::Absent,
            (Some(model), Presence::Outside) => StoredVariable::Waiting(model),
            (Some(model), Presence::Running) => StoredVariable::Running(model),
            (Some(model), Presence::Parked) => StoredVariable::Parked(model),
        };
        stored.serialize(to)
    }
}

impl<'de, C: Deserialize<'de>> Deserialize<'de> for Variable<C> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(match StoredVariable::deserialize(from)? {
            StoredVariable::Absent => Self::absent(),
            StoredVariable::Waiting(model) => Self::waiting(model),
            StoredVariable::Running(model) => Self::present(model),
            StoredVariable::Parked(model) => {
                Self { model: Some(model), presence: Presence::Parked }
            }
        })
    }
}
