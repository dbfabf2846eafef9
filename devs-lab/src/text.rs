//! How times and values are spelt in tables and traces.

use std::borrow::Cow;
use std::fmt::{self, Debug, Write};

/// Nanoseconds as exact decimal seconds, with at least three decimals.
pub(crate) struct Seconds(pub u64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut fraction, mut width) = (self.0 % 1_000_000_000, 9);
        while width > 3 && fraction % 10 == 0 {
            fraction /= 10;
            width -= 1;
        }
        write!(f, "{}.{fraction:0width$}", self.0 / 1_000_000_000)
    }
}

/// A message's value as people read it: its `Debug` form, or the text itself for a string.
/// The buffer is used again. Tells whether the value is a string.
pub(crate) fn set_value_text(buffer: &mut String, value: &dyn Debug) -> bool {
    buffer.clear();
    // A `Debug` that fails has still written all that can be known of the value.
    let _ = write!(buffer, "{value:?}");
    unquote(buffer).map(|text| *buffer = text).is_some()
}

/// Undoes what `Debug` does to one `str` or `char`.
pub(crate) fn unquote(literal: &str) -> Option<String> {
    let quote = literal.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let mut chars = literal[1..].strip_suffix(quote)?.chars();
    let mut text = String::with_capacity(literal.len());
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                '0' => '\0',
                'u' => {
                    let (code, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                    chars = rest.chars();
                    char::from_u32(u32::from_str_radix(code, 16).ok()?)?
                }
                c @ ('\\' | '"' | '\'') => c,
                _ => return None,
            },
            c if c == quote => return None,
            c => c,
        });
    }
    Some(text)
}

/// The value of a text that is a finite decimal number.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Nine significant digits: more than a simulation resolves, and no noise from binary fractions.
/// Whole digits are never rounded away, so counts stay exact.
pub(crate) fn decimal(number: f64) -> String {
    if number.abs() >= 1e9 {
        return number.round().to_string();
    }
    // Adding zero turns a negative zero into a plain one.
    (format!("{number:.8e}").parse().unwrap_or(number) + 0.0).to_string()
}

/// One CSV cell. An apostrophe goes before text that a spreadsheet would take for a formula.
pub(crate) fn csv_cell(text: &str) -> Cow<'_, str> {
    let formula = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    let guard = if formula { "'" } else { "" };
    if text.contains([',', ';', '"', '#', '\n', '\r', '\t']) || text.trim().len() < text.len() {
        format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
    } else if formula {
        format!("{guard}{text}").into()
    } else {
        text.into()
    }
}

/// Text on one line, with nothing in it that a terminal would obey.
pub(crate) struct OneLine<'a>(pub &'a str);

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        let hidden = |c: &(usize, char)| c.1.is_control() || matches!(c.1, '\u{2028}' | '\u{2029}');
        while let Some((at, c)) = rest.char_indices().find(hidden) {
            write!(f, "{}{}", &rest[..at], c.escape_default())?;
            rest = &rest[at + c.len_utf8()..];
        }
        f.write_str(rest)
    }
}

/// A user's text as a message quotes it: in backticks, on one line, and cut if long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        _ if text.is_empty() => "nothing".into(),
        Some((end, _)) => format!("`{}…`", OneLine(&text[..end])),
        None => format!("`{}`", OneLine(text)),
    }
}

/// `1 input`, `2 inputs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value_text(value: &dyn Debug) -> String {
        let mut text = String::new();
        set_value_text(&mut text, value);
        text
    }

    #[test]
    fn seconds_are_exact() {
        assert_eq!(Seconds(0).to_string(), "0.000");
        assert_eq!(Seconds(2_510_000_000).to_string(), "2.510");
        assert_eq!(Seconds(32_188_758_200).to_string(), "32.1887582");
        assert_eq!(Seconds(u64::MAX - 1).to_string(), "18446744073.709551614");
    }

    #[test]
    fn strings_are_shown_as_their_text() {
        for text in ["", "plain", "a \"b\" 'c' \\n", "\n\r\t\0\u{1b}", "e\u{301} 水"] {
            assert_eq!(value_text(&text), text);
        }
        assert_eq!(value_text(&'\''), "'");
        assert_eq!(value_text(&("a", "b")), r#"("a", "b")"#);
        assert_eq!(value_text(&format_args!(r#""a" or "b""#)), r#""a" or "b""#);
    }

    #[test]
    fn formulas_stay_text_and_numbers_stay_numbers() {
        assert_eq!(csv_cell("=1+1"), "'=1+1");
        assert_eq!(csv_cell("-1+1"), "'-1+1");
        assert_eq!(csv_cell(" @x"), "\"' @x\"");
        assert_eq!(csv_cell("=A(\"x\",1)"), "\"'=A(\"\"x\"\",1)\"");
        assert_eq!(csv_cell("-1.5e3"), "-1.5e3");
    }
}
