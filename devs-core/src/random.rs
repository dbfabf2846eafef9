//! Each component's own random stream.

use core::convert::Infallible;

use crate::float;
use crate::time::Span;

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// A component's own stream of random numbers, from [`Context::rng`](crate::Context::rng).
///
/// It is a [`rand_core`] generator, so `rand` and `rand_distr` work with it. The algorithm is
/// Blackman and Vigna's xoshiro256++, and gives the same numbers on every platform.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RandomStream(pub(crate) [u64; 4]);

impl RandomStream {
    pub(crate) fn new(seed: u64) -> Self {
        Self([1, 2, 3, 4].map(|k| scramble(seed.wrapping_add(GOLDEN.wrapping_mul(k)))))
    }

    /// 64 random bits.
    #[inline]
    pub fn next_u64(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        let (c, d) = (c ^ a, d ^ b);
        let result = a.wrapping_add(self.0[3]).rotate_left(23).wrapping_add(a);
        self.0 = [a ^ d, b ^ c, c ^ (b << 17), d.rotate_left(45)];
        result
    }

    /// A number in `0.0..1.0`, all equally likely.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// An exponentially distributed span: the gap between arrivals of a Poisson process.
    ///
    /// # Panics
    /// If the result is past 584 years.
    pub fn exponential(&mut self, mean: Span) -> Span {
        if mean.is_finite() { mean.mul_f64(-float::ln(1.0 - self.uniform())) } else { mean }
    }
}

impl rand_core::TryRng for RandomStream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.next_u64().to_le_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

/// The finaliser of SplitMix64.
#[inline]
const fn scramble(z: u64) -> u64 {
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// The seed one level down: of a component by its name's hash, a member by its index, or a start
/// by its number.
#[inline]
pub(crate) const fn derive(seed: u64, branch: u64) -> u64 {
    scramble(scramble(seed.wrapping_add(GOLDEN)) ^ branch)
}

/// FNV-1a. The macros identify ports by the same function.
pub(crate) const fn hash(name: &str) -> u64 {
    let (bytes, mut hash, mut at) = (name.as_bytes(), 0xCBF2_9CE4_8422_2325u64, 0);
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as u64).wrapping_mul(0x0100_0000_01B3);
        at += 1;
    }
    hash
}
