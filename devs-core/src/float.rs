//! The few functions of an `f64` that `core` lacks. Unlike those of `std`, they give the same
//! digits on every machine, so a run does too.

use core::f64::consts::{LN_2, SQRT_2};

const FRACTION_BITS: u32 = 52;
/// From here on every `f64` is whole.
const WHOLE: f64 = (1u64 << FRACTION_BITS) as f64;

#[inline]
pub fn floor(x: f64) -> f64 {
    let cut = if x.abs() < WHOLE { x as i64 as f64 } else { x };
    if cut > x { cut - 1.0 } else { cut }
}

/// Halves go up.
#[inline]
pub fn round(x: f64) -> f64 {
    let below = floor(x);
    if x - below >= 0.5 { below + 1.0 } else { below }
}

/// Two to a power in `-1022..=1023`.
#[inline]
fn two_to(power: i32) -> f64 {
    f64::from_bits(((power + 1023) as u64) << FRACTION_BITS)
}

/// The `m` in `1.0..2.0` and the `k` of a positive, finite `x` that is `m` times two to the `k`.
#[inline]
fn split(x: f64) -> (f64, i32) {
    let (x, bias) = if x < f64::MIN_POSITIVE { (x * WHOLE, 1023 + 52) } else { (x, 1023) };
    let fraction = x.to_bits() & ((1 << FRACTION_BITS) - 1);
    (f64::from_bits(fraction | 1f64.to_bits()), (x.to_bits() >> FRACTION_BITS) as i32 - bias)
}

/// The natural logarithm.
pub fn ln(x: f64) -> f64 {
    if !(x > 0.0 && x.is_finite()) {
        return if x == 0.0 {
            f64::NEG_INFINITY
        } else if x < 0.0 {
            f64::NAN
        } else {
            x
        };
    }
    let (m, k) = split(x);
    let (f, k) = if m > SQRT_2 { (m / 2.0 - 1.0, k + 1) } else { (m - 1.0, k) };
    // ln(1 + f) = 2 atanh(s) = 2s + s (2z/3 + 2z²/5 + …), where 2s = f - sf. As z < 0.03, ten
    // terms do. They are summed in two halves, which the processor overlaps.
    let s = f / (2.0 + f);
    let (z, w) = (s * s, s * s * s * s);
    let half = |d: f64| {
        2.0 / d
            + w * (2.0 / (d + 4.0)
                + w * (2.0 / (d + 8.0) + w * (2.0 / (d + 12.0) + w * (2.0 / (d + 16.0)))))
    };
    f64::from(k) * LN_2 + (f - s * (f - (z * half(3.0) + w * half(5.0))))
}

/// A power of an `x` that is not negative, to twelve digits. It is zero if it is below `1e-307`.
pub fn pow(x: f64, exponent: f64) -> f64 {
    let log = exponent * ln(x);
    if log.abs() > 708.0 {
        return if log > 0.0 { f64::INFINITY } else { 0.0 };
    }
    let k = round(log / LN_2);
    let (rest, mut series) = (log - k * LN_2, 1.0);
    for term in (1..=12).rev() {
        series = 1.0 + series * (rest / f64::from(term));
    }
    series * two_to(k as i32)
}

/// Correctly rounded, with `std` or without.
#[inline]
pub fn sqrt(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    sqrt_by_integers(x)
}

#[cfg(any(test, not(feature = "std")))]
fn sqrt_by_integers(x: f64) -> f64 {
    if !(x > 0.0 && x.is_finite()) {
        return if x < 0.0 { f64::NAN } else { x };
    }
    let (m, k) = split(x);
    let square = ((m * WHOLE) as u128) << (68 + (k & 1));
    let root = square.isqrt();
    // Of the root's 61 bits 53 stay. The last notes a remainder, which rules out a tie.
    (root as u64 | u64::from(root * root != square)) as f64 * two_to((k >> 1) - 60)
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::random::RandomStream;

    const EDGES: [f64; 9] =
        [0.0, 5e-324, f64::MIN_POSITIVE, 0.5, 1.0, 2.5, WHOLE - 0.5, f64::MAX, f64::INFINITY];

    /// Numbers that are not negative: of every size, and many of an ordinary one.
    fn samples() -> impl Iterator<Item = f64> {
        let mut stream = RandomStream::new(1);
        let random = (0..50_000).flat_map(move |_| {
            [f64::from_bits(stream.next_u64() >> 1), stream.uniform(), 1e6 * stream.uniform()]
        });
        random.filter(|x| !x.is_nan()).chain(EDGES)
    }

    fn is_close(own: f64, reference: f64, relative: f64) -> bool {
        own == reference || (own - reference).abs() <= relative * reference.abs()
    }

    #[test]
    fn the_exact_functions_agree_with_std() {
        for x in samples() {
            assert_eq!((floor(x), floor(-x), round(x)), (x.floor(), (-x).floor(), x.round()));
            assert_eq!(sqrt_by_integers(x), x.sqrt(), "{x}");
        }
    }

    #[test]
    fn the_series_agree_with_std() {
        for x in samples() {
            assert!(is_close(ln(x), x.ln(), 2.0 * f64::EPSILON), "{x}");
            for exponent in [0.25, -0.2, -1.0 / 3.0] {
                assert!(is_close(pow(x, exponent), x.powf(exponent), 1e-12), "{x} {exponent}");
            }
        }
    }

    #[test]
    fn what_has_no_value_is_not_a_number() {
        for x in [-1.0, f64::NEG_INFINITY, f64::NAN] {
            assert!(ln(x).is_nan() && pow(x, 0.25).is_nan() && sqrt_by_integers(x).is_nan());
        }
        assert!(floor(f64::NAN).is_nan() && round(f64::NAN).is_nan());
    }
}
