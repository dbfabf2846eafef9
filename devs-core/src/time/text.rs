//! Times as text, read and written exactly.

use alloc::string::{String, ToString};
use core::fmt::{self, Write};
use core::num::IntErrorKind;
use core::str::FromStr;

use super::{NEVER, SECOND, Span, Time};

const LONGEST_QUOTE: usize = 60;

/// Why a text or a number is no [`Time`] or [`Span`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeError {
    given: String,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Malformed,
    NotANumber,
    Negative,
    TooLong,
    ClockField,
}

impl TimeError {
    #[cold]
    pub(super) fn of_float(secs: f64) -> Self {
        let cause = match secs {
            _ if secs.is_nan() => Cause::NotANumber,
            _ if secs < 0.0 => Cause::Negative,
            _ => Cause::TooLong,
        };
        Self { given: alloc::format!("{secs:?}"), cause }
    }
}

impl fmt::Display for TimeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let why = match self.cause {
            Cause::Malformed => "expected one like 90, 1.5s, 20ms, 8h or 00:00:01:500",
            Cause::NotANumber => "it is not a number",
            Cause::Negative => "it is negative",
            Cause::TooLong => "it is past the clock's end of 584 years",
            Cause::ClockField => "minutes and seconds must be below 60, milliseconds below 1000",
        };
        // The text may be a whole file, or hold what a terminal would obey.
        f.write_char('`')?;
        for c in self.given.chars().take(LONGEST_QUOTE) {
            if c.is_control() { write!(f, "{}", c.escape_default())? } else { f.write_char(c)? }
        }
        let cut = if self.given.chars().nth(LONGEST_QUOTE).is_some() { "…" } else { "" };
        write!(f, "{cut}` is no time: {why}")
    }
}

impl core::error::Error for TimeError {}

fn unit(name: &str) -> Option<u64> {
    Some(match name {
        "ns" => 1,
        "us" | "µs" | "μs" => 1_000,
        "ms" => 1_000_000,
        "" | "s" | "sec" => SECOND,
        "m" | "min" => 60 * SECOND,
        "h" => 3_600 * SECOND,
        "d" => 86_400 * SECOND,
        _ => return None,
    })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn power_of_ten(text: &str) -> Result<i32, Cause> {
    let is_whole = is_digits(text.strip_prefix(['-', '+']).unwrap_or(text));
    text.parse::<i32>().or_else(|error| match error.kind() {
        IntErrorKind::PosOverflow if is_whole => Ok(i32::MAX),
        IntErrorKind::NegOverflow if is_whole => Ok(i32::MIN),
        _ => Err(Cause::Malformed),
    })
}

/// `number` times `unit` nanoseconds, to the nearest one. Floats would lose the last digits.
fn decimal(number: &str, unit: u64) -> Result<u128, Cause> {
    let (digits, mut exponent) = match number.split_once(['e', 'E']) {
        Some((digits, power)) => (digits, power_of_ten(power)?.into()),
        None => (number, 0i64),
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.len() + fraction.len() == 0 || !is_digits(whole) || !is_digits(fraction) {
        return Err(Cause::Malformed);
    }
    exponent -= fraction.len() as i64;
    let mut mantissa = 0u128;
    for digit in whole.bytes().chain(fraction.bytes()) {
        // Digits after the 23rd cannot change a count of nanoseconds that fits.
        if mantissa < 10u128.pow(22) {
            mantissa = mantissa * 10 + u128::from(digit - b'0');
        } else {
            exponent += 1;
        }
    }
    let nanos = mantissa * u128::from(unit);
    let scale = u32::try_from(exponent.abs()).ok().and_then(|power| 10u128.checked_pow(power));
    match scale {
        Some(1) => Ok(nanos),
        _ if nanos == 0 => Ok(0),
        _ if exponent < 0 => Ok(scale.map_or(0, |scale| (nanos + scale / 2) / scale)),
        _ => scale.and_then(|scale| nanos.checked_mul(scale)).ok_or(Cause::TooLong),
    }
}

/// `hours:minutes:seconds`, with a decimal fraction or `:milliseconds`.
fn clock(text: &str) -> Result<u128, Cause> {
    const FIELDS: [(u64, u64); 4] = [
        (3_600 * SECOND, NEVER),
        (60 * SECOND, 3_600 * SECOND),
        (SECOND, 60 * SECOND),
        (1_000_000, SECOND),
    ];
    let count = text.split(':').count();
    if !(3..=4).contains(&count) {
        return Err(Cause::Malformed);
    }
    let mut total = 0;
    for (at, (field, (unit, end))) in text.split(':').zip(FIELDS).enumerate() {
        if !is_digits(field) && (at + 1 < count || field.contains(['e', 'E'])) {
            return Err(Cause::Malformed);
        }
        let nanos = decimal(field, unit)?;
        if nanos >= u128::from(end) {
            return Err(if at == 0 { Cause::TooLong } else { Cause::ClockField });
        }
        total += nanos;
    }
    Ok(total)
}

fn nanos(text: &str) -> Result<u64, Cause> {
    if ["inf", "infinity", "∞"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Ok(NEVER);
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let nanos = if unsigned.contains(':') {
        clock(unsigned)?
    } else {
        let number = unsigned.trim_end_matches(char::is_alphabetic);
        decimal(number.trim_end(), unit(&unsigned[number.len()..]).ok_or(Cause::Malformed)?)?
    };
    if nanos > 0 && text.starts_with('-') {
        return Err(Cause::Negative);
    }
    u64::try_from(nanos).ok().filter(|&nanos| nanos != NEVER).ok_or(Cause::TooLong)
}

fn write(nanos: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let text = match f.precision() {
        _ if nanos == NEVER => "inf".to_string(),
        Some(digits) => {
            let known = digits.min(9);
            let unit = u128::from(SECOND) / 10u128.pow(known as u32);
            let (units, scale) = ((u128::from(nanos) + unit / 2) / unit, 10u128.pow(known as u32));
            let (whole, fraction, zeros) = (units / scale, units % scale, digits - known);
            match digits {
                0 => alloc::format!("{whole}s"),
                _ => alloc::format!("{whole}.{fraction:0known$}{:0<zeros$}s", ""),
            }
        }
        None => {
            let exact = alloc::format!("{}.{:09}", nanos / SECOND, nanos % SECOND);
            alloc::format!("{}s", exact.trim_end_matches('0').trim_end_matches('.'))
        }
    };
    f.pad_integral(true, "", &text)
}

macro_rules! text {
    ($name:ident) => {
        /// Reads seconds (`90`, `1e-3`), a number with one of the units `ns`, `us`, `ms`, `s`,
        /// `min`, `h` and `d`, a clock reading (`00:00:01.5`, `00:00:01:500`), or `inf`.
        impl FromStr for $name {
            type Err = TimeError;

            fn from_str(text: &str) -> Result<Self, TimeError> {
                let refusal = |cause| TimeError { given: text.to_string(), cause };
                nanos(text.trim()).map(Self).map_err(refusal)
            }
        }

        /// Writes exact decimal seconds, as in `1.5s`, or `inf`. A precision rounds half up.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write(self.0, f)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write(self.0, f)
            }
        }
    };
}

text!(Time);
text!(Span);
