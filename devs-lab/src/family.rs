//! Families of models: one program for every alternative of a design.
//!
//! An enum that derives `Model` chooses among models with the same ports, as a specialisation does
//! in a System Entity Structure. A [`Choice`] names one of its variants before any model exists, so
//! it can be a flag or a parameter, and [`choose!`] builds the variant that it names.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::blocks::Delay;
//! use devs_lab::family::{Choice, choose};
//!
//! #[derive(Model)]
//! enum Transport {
//!     Belt(Delay<u64>),
//!     ForkLift(Delay<u64>),
//! }
//!
//! let choice: Choice<Transport> = "fork-lift".parse()?;
//! let transport = choose!(choice, Transport {
//!     Belt => Delay::new(Span::from_secs(90)),
//!     ForkLift => Delay::new(Span::from_secs(20)),
//! });
//! assert!(matches!(transport, Transport::ForkLift(_)));
//! assert_eq!(Choice::<Transport>::all().count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};
use devs_core::Model;
use devs_core::table::{ComponentInfo, ModelKind};
use heck::ToKebabCase;
use serde::{Deserialize, Serialize};

/// One variant of the choice enum `E`, by name.
///
/// It prints in kebab case and is read whatever its case, hyphens and underscores. As a parameter of
/// a [`Lab`](crate::Lab) it lists its names in `--help`, and `--sweep NAME` tries them all.
pub struct Choice<E> {
    variant: &'static str,
    family: PhantomData<fn() -> E>,
}

impl<E: Model> Choice<E> {
    /// Every alternative, in written order.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        const {
            let is_choice = matches!(E::INFO.kind, ModelKind::Choice);
            assert!(is_choice, "`Choice<E>` needs an enum that has `#[derive(Model)]`");
        }
        let choice = |variant: &ComponentInfo| Self { variant: variant.name, family: PhantomData };
        E::INFO.components.iter().map(choice)
    }
}

impl<E> Choice<E> {
    /// The name of the variant, as written in the enum.
    pub fn variant(self) -> &'static str {
        self.variant
    }
}

/// Builds the variant of a choice enum that a [`Choice`] names.
///
/// Each arm gives the model inside one variant, and only the chosen arm runs. Leaving a variant out
/// does not compile. See [`family`](crate::family) for an example.
#[doc(inline)]
pub use crate::__choose as choose;

#[doc(hidden)]
#[macro_export]
macro_rules! __choose {
    ($choice:expr, $family:ident { $($variant:ident => $model:expr),+ $(,)? }) => {{
        let choice: $crate::family::Choice<_> = $choice;
        let chosen = match choice.variant() {
            $(::core::stringify!($variant) => $family::$variant($model),)+
            _ => ::core::unreachable!("the match below covers every variant"),
        };
        match &chosen {
            $($family::$variant(_) => $crate::family::is_choice_of(choice, &chosen),)+
        }
        chosen
    }};
}

/// Ties the type of a choice to the enum that `choose!` builds.
#[doc(hidden)]
pub fn is_choice_of<E>(_: Choice<E>, _: &E) {}

impl<E> Clone for Choice<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Choice<E> {}

impl<E> PartialEq for Choice<E> {
    fn eq(&self, other: &Self) -> bool {
        self.variant == other.variant
    }
}

impl<E> Eq for Choice<E> {}

impl<E> Hash for Choice<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.variant.hash(state);
    }
}

impl<E> fmt::Debug for Choice<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.variant)
    }
}

impl<E> fmt::Display for Choice<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.variant.to_kebab_case())
    }
}

impl<E: Model> FromStr for Choice<E> {
    type Err = ParseChoiceError;

    fn from_str(name: &str) -> Result<Self, ParseChoiceError> {
        let bare = |name: &str| name.trim().replace(['-', '_'], "").to_lowercase();
        let exact = Self::all().find(|choice| choice.variant == name || choice.to_string() == name);
        exact.or_else(|| Self::all().find(|choice| bare(choice.variant) == bare(name))).ok_or_else(
            || {
                let known = Self::all().map(|choice| choice.to_string()).collect();
                ParseChoiceError { name: name.to_owned(), family: E::INFO.name, known }
            },
        )
    }
}

impl<E> Serialize for Choice<E> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.variant)
    }
}

impl<'de, E: Model> Deserialize<'de> for Choice<E> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl<E: Model + 'static> clap::builder::ValueParserFactory for Choice<E> {
    type Parser = clap::builder::ValueParser;

    fn value_parser() -> Self::Parser {
        ChoiceParser::<E>(PhantomData).into()
    }
}

/// `FromStr`, with the names for `--help` and `--sweep`.
struct ChoiceParser<E>(PhantomData<fn() -> E>);

impl<E> Clone for ChoiceParser<E> {
    fn clone(&self) -> Self {
        Self(PhantomData)
    }
}

impl<E: Model + 'static> TypedValueParser for ChoiceParser<E> {
    type Value = Choice<E>;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<Choice<E>, clap::Error> {
        Choice::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Choice::<E>::all().map(|choice| PossibleValue::new(choice.to_string()))))
    }
}

/// A name that is none of a choice enum's variants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseChoiceError {
    name: String,
    family: &'static str,
    known: Vec<String>,
}

impl fmt::Display for ParseChoiceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, family, known } = self;
        write!(f, "{family} has no alternative {name:?}; it has {}", known.join(", "))
    }
}

impl std::error::Error for ParseChoiceError {}
