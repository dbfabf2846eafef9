//! An event as the writers of all formats see it.

use std::fmt;

use crate::text::number;

pub(super) struct Entry<'a> {
    /// In nanoseconds.
    pub time: u64,
    pub path: &'a str,
    pub is_root: bool,
    pub kind: Kind,
    /// The port, the kind of transition, the state entered, or what happened to the component.
    pub name: &'a str,
    pub value: Option<Value<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Output,
    Input,
    Transition,
    State,
    Component,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["output", "input", "transition", "state", "component"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    /// A string stays text even if it looks like a number.
    pub is_string: bool,
}

impl Value<'_> {
    /// The value as a number, if a reader that has only doubles loses nothing of it.
    pub fn number(self) -> Option<f64> {
        let integer = !self.text.contains(['.', 'e']);
        number(self.text)
            .filter(|number| !(self.is_string || integer && number.abs() >= 2_f64.powi(53)))
    }

    pub fn bool(self) -> Option<bool> {
        self.text.parse().ok().filter(|_| !self.is_string)
    }

    pub fn json(self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            // A hand-written `Debug` may spell a number, such as `007`, in a way that JSON does not.
            let literal =
                self.number().is_some() && self.text.parse::<serde_json::Number>().is_ok();
            if literal || self.bool().is_some() {
                f.write_str(self.text)
            } else {
                write!(f, "{}", Json(self.text))
            }
        })
    }
}

/// A JSON string.
pub(super) struct Json<'a>(pub &'a str);

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
            return write!(f, "\"{}\"", self.0);
        }
        let json = serde_json::to_string(self.0).map_err(|_| fmt::Error)?;
        // Legal in JSON, but some readers of lines break there.
        f.write_str(
            &json
                .replace('\u{85}', "\\u0085")
                .replace('\u{2028}', "\\u2028")
                .replace('\u{2029}', "\\u2029"),
        )
    }
}
