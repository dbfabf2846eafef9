//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

/// The decimal mark of an event file. The other mark then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Decimal {
    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn char(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// What a number's spelling says about the decimal mark of its file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Evidence {
    None,
    Proves(Decimal),
    /// As in `1,500`: read as a decimal mark, but it could group thousands.
    Doubtful(Decimal),
}

/// Rewrites a number with a decimal point, no grouping and no exponent.
pub(super) fn plain(text: &str, stated: Option<Decimal>) -> Option<(Cow<'_, str>, Evidence)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (digits, exponent) = match unsigned.bytes().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&unsigned[..at], Some(unsigned[at + 1..].parse::<i8>().ok()?)),
        None => (unsigned, None),
    };
    let (whole, fraction, evidence) = parts(digits, stated, exponent.is_some())?;
    if !all_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    if exponent.is_none() && all_digits(whole) && !digits.contains(',') {
        return Some((text.into(), evidence));
    }
    let mut number = ungrouped(whole)?;
    let mut point = number.len() as isize + isize::from(exponent.unwrap_or(0));
    number.push_str(fraction);
    if point < 1 {
        number.insert_str(0, &"0".repeat((1 - point) as usize));
        point = 1;
    }
    match (point as usize).checked_sub(number.len()) {
        Some(zeros) => number.push_str(&"0".repeat(zeros)),
        None => number.insert(point as usize, '.'),
    }
    if text.starts_with('-') {
        number.insert(0, '-');
    }
    Some((number.into(), evidence))
}

/// Splits at the decimal mark.
fn parts(digits: &str, stated: Option<Decimal>, exponent: bool) -> Option<(&str, &str, Evidence)> {
    let Some(at) = digits.bytes().rposition(|byte| matches!(byte, b'.' | b',')) else {
        return Some((digits, "", Evidence::None));
    };
    let mark = if digits.as_bytes()[at] == b'.' { Decimal::Point } else { Decimal::Comma };
    let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
    let could_group = !exponent
        && fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0');
    if whole.contains(mark.char()) || stated == Some(mark.other()) {
        return (stated != Some(mark)).then_some((digits, "", Evidence::Proves(mark.other())));
    }
    Some((
        whole,
        fraction,
        if could_group && stated.is_none() {
            Evidence::Doubtful(mark)
        } else {
            Evidence::Proves(mark)
        },
    ))
}

fn ungrouped(whole: &str) -> Option<String> {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let mut groups = whole.split(mark);
    let first = groups.next()?;
    let regular = matches!(mark, '.' | ',' | ' ' | '\'' | '’')
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && all_digits(group));
    regular.then(|| whole.replace(mark, ""))
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `12.0` as `12`.
pub(super) fn whole(plain: &str) -> Option<&str> {
    plain
        .split_once('.')
        .filter(|(_, fraction)| fraction.bytes().all(|byte| byte == b'0'))
        .map(|(whole, _)| whole)
}

/// Replaces full-width forms, the typographic minus and special spaces by their ASCII twins.
pub(super) fn ascii(text: &str) -> Cow<'_, str> {
    let twin = |c| match c {
        '\u{FF01}'..='\u{FF5E}' => char::from((c as u32 - 0xFEE0) as u8),
        '\u{2212}' => '-',
        c if c.is_whitespace() => ' ',
        c => c,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(twin).collect() }
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::Evidence::{Doubtful, Proves};
    use super::*;

    #[test]
    fn spellings() {
        for (text, stated, expected, evidence) in [
            ("12", None, "12", Evidence::None),
            ("-1,5", None, "-1.5", Proves(Comma)),
            ("0,500", None, "0.500", Proves(Comma)),
            ("1,500", None, "1.500", Doubtful(Comma)),
            ("1.500", None, "1.500", Doubtful(Point)),
            ("1,500", Some(Point), "1500", Proves(Point)),
            ("1.500", Some(Comma), "1500", Proves(Comma)),
            ("1,234.5", None, "1234.5", Proves(Point)),
            ("1.234.567", None, "1234567", Proves(Comma)),
            ("1 234,5", None, "1234.5", Proves(Comma)),
            ("1.500E+03", None, "1500", Proves(Point)),
            ("2,5e-3", None, "0.0025", Proves(Comma)),
        ] {
            assert_eq!(plain(text, stated), Some((expected.into(), evidence)), "{text}");
        }
        for text in ["", ".", "1,2,3", "1.2.3", "12 34", "e5", "1e", "--1", "1,23.4", "x1"] {
            assert_eq!(plain(text, None), None, "{text}");
        }
        assert_eq!(plain("1,5", Some(Point)), None);
    }
}
