//! Reads the enums that the macros generate: port enums and structure states.

use core::fmt;
use core::marker::PhantomData;

use serde::Deserializer;
use serde::de::{DeserializeSeed, EnumAccess, Error, Unexpected, VariantAccess, Visitor};

/// A generated enum that can be read.
#[doc(hidden)]
pub trait Variants<'de>: Sized {
    const NAME: &'static str;
    const VARIANTS: &'static [&'static str];

    /// Reads the rest of the variant at `place`, which is a place in `VARIANTS`.
    fn read<A: VariantAccess<'de>>(place: usize, rest: A) -> Result<Self, A::Error>;
}

#[doc(hidden)]
pub fn read_enum<'de, T: Variants<'de>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    from.deserialize_enum(T::NAME, T::VARIANTS, Whole(PhantomData))
}

struct Whole<T>(PhantomData<T>);

impl<'de, T: Variants<'de>> Visitor<'de> for Whole<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "enum {}", T::NAME)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<T, A::Error> {
        let (place, rest) = data.variant_seed(Tag(T::VARIANTS))?;
        T::read(place, rest)
    }
}

/// Reads a variant's name or number, and gives its place.
struct Tag(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Tag {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<usize, D::Error> {
        from.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Tag {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "one of {} variants", self.0.len())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<usize, E> {
        let place = usize::try_from(number).ok().filter(|place| *place < self.0.len());
        place.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<usize, E> {
        self.0
            .iter()
            .position(|variant| *variant == name)
            .ok_or_else(|| E::unknown_variant(name, self.0))
    }
}
