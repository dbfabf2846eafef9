//! The fields and types of a state, as one number.
//!
//! The encoding stores no names, so without this a program whose fields were swapped or retyped
//! would read an old file as nonsense.

use std::fmt;

use serde::ser::{self, Serialize, Serializer};

use super::ErrorKind;
use super::fingerprint::Digest;

/// Also finds the field that refuses to be stored.
pub(super) fn digest(snapshot: &impl Serialize) -> Result<u64, ErrorKind> {
    let mut sum = 0;
    match snapshot.serialize(Walk { sum: &mut sum, place: Digest::EMPTY }) {
        Ok(()) => Ok(sum),
        Err(Refusal { field, why }) => {
            let field =
                field.strip_prefix(".model").unwrap_or(&field).trim_start_matches('.').into();
            Err(ErrorKind::Unstorable { field, why })
        }
    }
}

#[derive(Debug)]
struct Refusal {
    field: String,
    why: String,
}

impl Refusal {
    fn inside(mut self, step: fmt::Arguments<'_>) -> Self {
        self.field.insert_str(0, &step.to_string());
        self
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.why)
    }
}

impl std::error::Error for Refusal {}

impl ser::Error for Refusal {
    fn custom<T: fmt::Display>(why: T) -> Self {
        Self { field: String::new(), why: why.to_string() }
    }
}

type Walked = Result<(), Refusal>;

/// Adds up a digest of each value's place and type. A sum does not depend on a hash map's order.
struct Walk<'a> {
    sum: &'a mut u64,
    place: Digest,
}

impl<'a> Walk<'a> {
    fn leaf(self, kind: &str) -> Walked {
        *self.sum = self.sum.wrapping_add(self.place.text(kind).0);
        Ok(())
    }

    fn named(self, name: &str) -> Self {
        Self { place: self.place.text(name), ..self }
    }

    fn parts(self) -> Result<Parts<'a>, Refusal> {
        Ok(Parts { walk: self, count: 0 })
    }

    fn counted(self, length: Option<usize>) -> Result<Parts<'a>, Refusal> {
        length.ok_or_else(|| {
            ser::Error::custom("its length is not known in advance, as with `#[serde(flatten)]`")
        })?;
        self.parts()
    }
}

struct Parts<'a> {
    walk: Walk<'a>,
    count: u64,
}

impl Parts<'_> {
    fn part(&mut self, place: Digest, value: &(impl Serialize + ?Sized)) -> Walked {
        self.count += 1;
        value.serialize(Walk { sum: self.walk.sum, place })
    }

    fn item(&mut self, value: &(impl Serialize + ?Sized)) -> Walked {
        let index = self.count;
        self.part(self.walk.place, value)
            .map_err(|refusal| refusal.inside(format_args!("[{index}]")))
    }

    fn field(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Walked {
        // The simulator's own state has a version, and may be longer or shorter once it is loaded.
        if self.walk.place == Digest::EMPTY && name == "progress" {
            return Ok(());
        }
        let walked = self.part(self.walk.place.number(self.count).text(name), value);
        walked.map_err(|refusal| {
            if name.is_empty() { refusal } else { refusal.inside(format_args!(".{name}")) }
        })
    }
}

macro_rules! leaves {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, _: $type) -> Walked {
            self.leaf(stringify!($method))
        }
    )*};
}

type Name = &'static str;

impl<'a> Serializer for Walk<'a> {
    type Ok = ();
    type Error = Refusal;
    type SerializeSeq = Parts<'a>;
    type SerializeTuple = Parts<'a>;
    type SerializeTupleStruct = Parts<'a>;
    type SerializeTupleVariant = Parts<'a>;
    type SerializeMap = Parts<'a>;
    type SerializeStruct = Parts<'a>;
    type SerializeStructVariant = Parts<'a>;

    leaves! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_f32(f32) serialize_f64(f64) serialize_unit_struct(Name)
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    fn serialize_unit(self) -> Walked {
        self.leaf("unit")
    }

    fn serialize_none(self) -> Walked {
        self.leaf("none")
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Walked {
        value.serialize(self.named("some"))
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Walked {
        self.leaf(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Walked {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Walked {
        value.serialize(self.named(variant))
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Parts<'a>, Refusal> {
        self.named("list").counted(length)
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Parts<'a>, Refusal> {
        self.counted(length)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'a>, Refusal> {
        self.parts()
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Parts<'a>, Refusal> {
        self.parts()
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Parts<'a>, Refusal> {
        self.parts()
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Parts<'a>, Refusal> {
        self.named(variant).parts()
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Parts<'a>, Refusal> {
        self.named(variant).parts()
    }
}

macro_rules! parts {
    ($($trait:ident { $($method:item)* })*) => {$(
        impl ser::$trait for Parts<'_> {
            type Ok = ();
            type Error = Refusal;

            $($method)*

            fn end(self) -> Walked {
                Ok(())
            }
        }
    )*};
    (numbered: $($trait:ident $method:ident),*) => {$(
        parts!($trait {
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Walked {
                self.field("", value)
            }
        });
    )*};
    (named: $($trait:ident),*) => {$(
        parts!($trait {
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Walked {
                self.field(name, value)
            }

            fn skip_field(&mut self, name: Name) -> Walked {
                let why = "`skip_serializing_if` leaves it out, and a checkpoint has no names to tell that by";
                Err(Refusal { field: format!(".{name}"), why: why.into() })
            }
        });
    )*};
}

parts!(numbered: SerializeTuple serialize_element, SerializeTupleStruct serialize_field, SerializeTupleVariant serialize_field);
parts!(named: SerializeStruct, SerializeStructVariant);
parts! {
    SerializeSeq {
        fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Walked {
            self.item(value)
        }
    }
    SerializeMap {
        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Walked {
            self.part(self.walk.place.text("key"), key)
        }

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Walked {
            self.part(self.walk.place.text("value"), value)
        }
    }
}
