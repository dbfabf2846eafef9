//! Erased models, stored under registered names.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt;
use core::marker::PhantomData;
use std::sync::{PoisonError, RwLock};

use serde::de::{self, DeserializeOwned, DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use crate::erased::{Abilities, Admits, Erased};
use crate::message::Ports;
use crate::model::Model;

/// Each `Any` is a [`Kind`] of one `Erased` type.
static KINDS: RwLock<Vec<(&'static str, Box<dyn Any + Send + Sync>)>> = RwLock::new(Vec::new());

/// How the erased type `E` stores one type of model.
struct Kind<E> {
    model: TypeId,
    show: fn(&dyn Any) -> Option<&dyn erased_serde::Serialize>,
    read: Read<E>,
}

type Read<E> = fn(&mut dyn erased_serde::Deserializer) -> erased_serde::Result<E>;

fn find<E: 'static, R>(pick: impl Fn(&'static str, &Kind<E>) -> Option<R>) -> Option<R> {
    let kinds = KINDS.read().unwrap_or_else(PoisonError::into_inner);
    kinds.iter().find_map(|(name, kind)| pick(name, kind.downcast_ref()?))
}

/// The names given to [`Erased::register`] so far.
pub fn erased_model_names() -> Vec<&'static str> {
    KINDS.read().unwrap_or_else(PoisonError::into_inner).iter().map(|(name, _)| *name).collect()
}

impl<P: Ports + 'static, A: Abilities> Erased<P, A> {
    /// Lets this erased type store a model of type `M`, under `name`, in the whole process. Call
    /// it before saving and before loading; a second call does nothing.
    ///
    /// A type that has several names is saved under the first and loaded under any, so it can be
    /// renamed.
    ///
    /// # Panics
    /// If this erased type already has another model of that name.
    #[track_caller]
    pub fn register<M>(name: &'static str)
    where
        M: Model<Ports = P> + Serialize + DeserializeOwned + 'static,
        A: Admits<M>,
    {
        let kind = Kind::<Self> {
            model: TypeId::of::<M>(),
            show: |model| Some(model.downcast_ref::<M>()?),
            read: |from| erased_serde::deserialize::<M>(from).map(Self::new),
        };
        let mut kinds = KINDS.write().unwrap_or_else(PoisonError::into_inner);
        let named = kinds.iter().filter(|(known, _)| *known == name);
        match named.filter_map(|(_, known)| known.downcast_ref::<Kind<Self>>()).next() {
            Some(known) => {
                assert!(known.model == kind.model, "two erased models are registered as {name:?}")
            }
            None => kinds.push((name, Box::new(kind))),
        }
    }

    fn registered(&self) -> Option<(&'static str, &dyn erased_serde::Serialize)> {
        let model = self.as_any();
        let (name, show) = find::<Self, _>(|name, kind| {
            (kind.model == model.type_id()).then_some((name, kind.show))
        })?;
        Some((name, show(model)?))
    }

    pub(crate) fn has_name(&self) -> bool {
        self.registered().is_some()
    }
}

/// Its [registered](Erased::register) name, then the model.
impl<P: Ports + 'static, A: Abilities> Serialize for Erased<P, A> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let unnamed =
            || ser::Error::custom(crate::ErrorKind::Unregistered { model: self.info().name });
        self.registered().ok_or_else(unnamed)?.serialize(to)
    }
}

impl<'de, P: Ports + 'static, A: Abilities> Deserialize<'de> for Erased<P, A> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_tuple(2, Named(PhantomData))
    }
}

struct Named<E>(PhantomData<E>);

impl<'de, E: 'static> Visitor<'de> for Named<E> {
    type Value = E;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a registered name and a model")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut pair: S) -> Result<E, S::Error> {
        let name: String =
            pair.next_element()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let read = find(|known, kind| (known == name).then_some(kind.read)).ok_or_else(|| {
            de::Error::custom(format_args!("no erased model is registered as {name:?}"))
        })?;
        pair.next_element_seed(Body(read))?.ok_or_else(|| de::Error::invalid_length(1, &self))
    }
}

struct Body<E>(Read<E>);

impl<'de, E> DeserializeSeed<'de> for Body<E> {
    type Value = E;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<E, D::Error> {
        self.0(&mut <dyn erased_serde::Deserializer>::erase(from)).map_err(de::Error::custom)
    }
}
