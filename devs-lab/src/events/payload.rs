//! Text to the payload of an input port.

use std::fmt::Debug;
use std::str::FromStr;

use devs_core::message::{Build, Message, Produce};
use serde::de::DeserializeOwned;

use crate::text::set_value_text;

/// Makes a message from a port's index and a text. The error may be empty.
pub(crate) type Parse<I> = fn(usize, &str) -> Result<I, String>;

/// Reads payloads through [`FromStr`]. It only appears in bounds.
#[derive(Debug)]
pub struct Text<'a> {
    text: &'a str,
    reason: String,
}

impl<T: FromStr<Err: Debug>> Produce<T> for Text<'_> {
    fn produce(&mut self) -> Option<T> {
        if overflows::<T>(self.text) {
            self.reason = OUT_OF_RANGE.into();
            return None;
        }
        self.text.parse().map_err(|error| self.reason = reason(&error)).ok()
    }
}

const OUT_OF_RANGE: &str = "it is out of range";

/// A float reads a number that is too large for it as infinity.
fn overflows<T>(text: &str) -> bool {
    let is_infinite = match std::any::type_name::<T>() {
        "f32" => text.parse().is_ok_and(f32::is_infinite),
        "f64" => text.parse().is_ok_and(f64::is_infinite),
        _ => false,
    };
    is_infinite && text.contains(|c: char| c.is_ascii_digit())
}

/// Errors need only `Debug`, so that `type Err = ()` will do. Those that say no more than "not a
/// value of this type" are left out.
fn reason(error: &dyn Debug) -> String {
    let mut text = String::new();
    let is_message = set_value_text(&mut text, error);
    let is_mute = ["()", "ParseInt", "ParseFloat", "ParseBool", "ParseChar", "TimeError"];
    match text {
        _ if is_message => text,
        _ if text.starts_with("ParseInt") && text.contains("Overflow") => OUT_OF_RANGE.into(),
        _ if is_mute.iter().any(|name| text.starts_with(name)) => String::new(),
        _ => text,
    }
}

/// No producer sees the text for a port of type `()`.
fn refuse_surplus<I: Message>(port: usize, text: &str) -> Result<(), String> {
    let is_unit = I::PORTS.get(port).is_some_and(|port| port.type_name == "()");
    if is_unit && !matches!(text, "" | "()" | "null") {
        Err("leave it empty".into())
    } else {
        Ok(())
    }
}

pub(crate) fn from_text<I: for<'a> Build<Text<'a>>>(port: usize, text: &str) -> Result<I, String> {
    refuse_surplus::<I>(port, text)?;
    let mut producer = Text { text, reason: String::new() };
    I::build(port, &mut producer).ok_or(producer.reason)
}

/// Reads payloads from JSON, through serde. It only appears in bounds.
#[derive(Debug)]
pub struct Json<'a> {
    text: &'a str,
    reason: String,
}

impl<T: DeserializeOwned> Produce<T> for Json<'_> {
    fn produce(&mut self) -> Option<T> {
        let read = serde_json::from_str(self.text).or_else(|as_json| {
            // A word needs no quotes of its own, and `()` or `None` no text at all.
            let as_word = serde_json::from_str(&serde_json::Value::from(self.text).to_string());
            let is_word = self.text.starts_with(char::is_alphabetic);
            match as_word {
                Err(_) if matches!(self.text, "" | "()") => {
                    serde_json::from_str("null").or(Err(as_json))
                }
                Err(_) if !is_word => Err(as_json),
                read => read,
            }
        });
        read.map_err(|error| {
            let place = format!(" at line {} column {}", error.line(), error.column());
            self.reason = error.to_string().trim_end_matches(&place).into();
        })
        .ok()
    }
}

pub(crate) fn from_json<I: for<'a> Build<Json<'a>>>(port: usize, text: &str) -> Result<I, String> {
    refuse_surplus::<I>(port, text)?;
    let mut producer = Json { text, reason: String::new() };
    I::build(port, &mut producer).ok_or(producer.reason)
}

/// How the inputs of one model are read.
pub(crate) struct Payloads<I> {
    pub parse: Parse<I>,
    pub check: Parse<()>,
}

impl<I> Payloads<I> {
    pub fn text() -> Self
    where
        I: for<'a> Build<Text<'a>>,
    {
        Self { parse: from_text, check: |port, text| from_text::<I>(port, text).map(drop) }
    }

    pub fn json() -> Self
    where
        I: for<'a> Build<Json<'a>>,
    {
        Self { parse: from_json, check: |port, text| from_json::<I>(port, text).map(drop) }
    }
}
