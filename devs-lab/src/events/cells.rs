//! One row of text to its cells.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Char(char),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In the order tried: a comma may be a decimal one, and blanks may be padding.
    pub const ALL: [Self; 5] =
        [Self::Char(';'), Self::Char('\t'), Self::Char(','), Self::Blanks, Self::Char('|')];

    fn is(self, c: char) -> bool {
        match self {
            Self::Char(separator) => c == separator,
            Self::Blanks => is_blank(c),
        }
    }
}

pub(super) struct Cell<'a> {
    pub text: Cow<'a, str>,
    /// Bytes from the start of the row.
    pub start: usize,
}

/// A quote that opens a cell, and what is wrong with it.
pub(super) enum BadQuote {
    Unclosed(usize),
    TextAfter(usize),
}

/// White space, and the invisible characters that editors and exports leave behind.
pub(super) fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || matches!(c, '\0' | '\u{1A}' | '\u{200B}' | '\u{FEFF}')
}

/// Splits the row at the start of `text`, and gives its length with its line end.
///
/// Separators inside quotes or matched brackets do not split, nor does a `#` there start a
/// comment. Only quotes span lines.
pub(super) fn split<'a>(
    text: &'a str,
    separator: Separator,
    cells: &mut Vec<Cell<'a>>,
) -> Result<usize, BadQuote> {
    cells.clear();
    let padding = |c| is_blank(c) && separator != Separator::Char(c);
    let skip_padding = |at: usize| text.len() - text[at..].trim_start_matches(padding).len();
    let mut brackets = true;
    let mut at = 0;
    loop {
        let start = skip_padding(at);
        let rest = &text[start..];
        if is_comment(rest)
            || separator == Separator::Blanks && (rest.is_empty() || rest.starts_with('\n'))
        {
            return Ok(line_end(text, start));
        }
        let (cell, length) = match rest.starts_with('"') {
            true => quoted(rest).ok_or(BadQuote::Unclosed(start))?,
            false => bare(rest, separator, &mut brackets),
        };
        cells.push(Cell { text: cell, start });
        at = skip_padding(start + length);
        match text[at..].chars().next() {
            None | Some('\n') => return Ok(line_end(text, at)),
            Some('#') if is_comment(&text[at..]) => return Ok(line_end(text, at)),
            Some(c) if separator == Separator::Char(c) => at += 1,
            Some(_) if separator == Separator::Blanks && at > start + length => {}
            Some(_) => return Err(BadQuote::TextAfter(at)),
        }
    }
}

/// Whether `text` starts a comment. A formula that failed leaves a `#` too, and must not hide its row.
pub(super) fn is_comment(text: &str) -> bool {
    const ERRORS: [&str; 16] = [
        "N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!", "SPILL!", "CALC!", "ERROR!",
        "NV;", "WERT!", "BEZUG!", "ZAHL!", "VALEUR!", "¡VALOR!",
    ];
    text.strip_prefix('#').is_some_and(|rest| !ERRORS.iter().any(|error| rest.starts_with(error)))
}

/// The position after the end of the line that holds `at`.
pub(super) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |end| at + end + 1)
}

fn quoted(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let mut end = 1 + text[1..].find('"')?;
    while text[end + 1..].starts_with('"') {
        end += 2 + text[end + 2..].find('"')?;
    }
    let inner = &text[1..end];
    Some((
        if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() },
        end + 1,
    ))
}

fn bare<'a>(text: &'a str, separator: Separator, brackets: &mut bool) -> (Cow<'a, str>, usize) {
    let (mut at, mut end) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        if c.is_ascii_alphanumeric() {
            at += 1;
        } else if c == '\n' || c == '#' && at > 0 || separator.is(c) {
            break;
        } else if is_blank(c) {
            at += c.len_utf8();
            continue;
        } else if *brackets && matches!(c, '(' | '[' | '{') {
            let length = bracketed(&text[at..]);
            // One search that fails is enough: a row of open brackets stays linear.
            *brackets = length.is_some();
            at += length.unwrap_or(1);
        } else {
            at += c.len_utf8();
        }
        end = at;
    }
    (text[..end].into(), end)
}

/// The length of the bracketed text at the start of `text`, if it closes on its line.
fn bracketed(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'\n' => break,
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 1 => return Some(at + 1),
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}
