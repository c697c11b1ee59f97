//! Arithmetic modulo several primes at once, each in a lane of doubles. Use it inside `vectorised!`.

use super::vector::{ROUNDER, mul_mod, vectorised};
use num_bigint::BigInt;
use num_traits::Signed;
use std::ops::{Deref, DerefMut};

/// Enough independent work to hide the latency of a reduction.
pub const LANES: usize = 32;

const DIGIT_BITS: u64 = 24;

/// A long number is reduced after each run of this many digits.
const DIGITS_AT_ONCE: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for (i, x) in lanes.iter_mut().enumerate() {
            *x = lane(i);
        }
        lanes
    }

    #[inline(always)]
    pub fn negated(&self) -> Self {
        Self::from_fn(|i| -self[i])
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        Self::from_fn(|i| self[i] + other[i])
    }

    /// A bit for each lane that is 0.
    #[inline(always)]
    pub fn zeros(&self) -> u32 {
        self.iter().enumerate().fold(0, |mask, (i, x)| mask | u32::from(*x == 0.0) << i)
    }
}

impl Deref for Lanes {
    type Target = [f64; LANES];

    #[inline(always)]
    fn deref(&self) -> &[f64; LANES] {
        &self.0
    }
}

impl DerefMut for Lanes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64; LANES] {
        &mut self.0
    }
}

/// The places of the bits that are set.
pub fn places(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// An integer in base 2^24, highest digit first. Each digit has the integer's sign, and the first may be two in one.
pub struct Digits {
    first: f64,
    rest: Vec<f64>,
}

impl Digits {
    pub fn of(n: &BigInt) -> Self {
        let bytes = n.magnitude().to_bytes_le();
        let sign = if n.is_negative() { -1.0 } else { 1.0 };
        let digit = |bytes: &[u8]| sign * bytes.iter().rev().fold(0.0, |digit, &byte| 256.0 * digit + f64::from(byte));
        let width = DIGIT_BITS as usize / 8;
        let (low, high) = bytes.split_at(bytes.len().saturating_sub(2 * width).next_multiple_of(width));
        Self { first: digit(high), rest: low.chunks(width).rev().map(digit).collect() }
    }
}

/// Whether sums of this many products of residues are exact in doubles, for primes up to p.
pub fn is_narrow(p: u32, products: usize) -> bool {
    // A digit is below 2^24. The room for one more product covers the multiple of p that a reduction takes off.
    let size = (u64::from(p) / 2 + 3).max(1 << DIGIT_BITS);
    p < 1 << 26 && (size * size).saturating_mul(products.max(DIGITS_AT_ONCE + 1) as u64 + 1) <= 1 << 53
}

/// A prime in each lane. Residues are within p/2 + 3 of zero, and a multiple of p is reduced to 0. If `WIDE`, each
/// product is reduced by itself, which serves any prime below 2^32; otherwise the caller has checked [`is_narrow`].
pub struct Fields<const FUSED: bool, const WIDE: bool> {
    p: Lanes,
    reciprocal: Lanes,
}

impl<const FUSED: bool, const WIDE: bool> Fields<FUSED, WIDE> {
    /// From up to `LANES` primes. The last fills the lanes that are left.
    #[inline(always)]
    pub fn new(primes: &[u32]) -> Self {
        let mut padded = [primes[primes.len() - 1]; LANES];
        padded[..primes.len()].copy_from_slice(primes);
        let p = Lanes::from_fn(|i| padded[i].into());
        Self { reciprocal: Lanes::from_fn(|i| 1.0 / p[i]), p }
    }

    #[inline(always)]
    fn fused(x: f64, y: f64, z: f64) -> f64 {
        if FUSED { x.mul_add(y, z) } else { x * y + z }
    }

    /// sum + xy in one lane, not reduced.
    #[inline(always)]
    pub fn mul_add_at(&self, i: usize, x: f64, y: f64, sum: f64) -> f64 {
        if WIDE { sum + mul_mod::<FUSED>(x, y, self.p[i], self.reciprocal[i]) } else { Self::fused(x, y, sum) }
    }

    /// The residue of a sum in one lane.
    #[inline(always)]
    pub fn reduce_at(&self, i: usize, x: f64) -> f64 {
        Self::fused(ROUNDER - Self::fused(x, self.reciprocal[i], ROUNDER), self.p[i], x)
    }

    #[inline(always)]
    pub fn mul_add(&self, x: &Lanes, y: &Lanes, sum: &Lanes) -> Lanes {
        Lanes::from_fn(
            #[inline(always)]
            |i| self.mul_add_at(i, x[i], y[i], sum[i]),
        )
    }

    #[inline(always)]
    pub fn reduce(&self, x: &Lanes) -> Lanes {
        Lanes::from_fn(
            #[inline(always)]
            |i| self.reduce_at(i, x[i]),
        )
    }

    #[inline(always)]
    pub fn mul(&self, x: &Lanes, y: &Lanes) -> Lanes {
        Lanes::from_fn(
            #[inline(always)]
            |i| self.reduce_at(i, self.mul_add_at(i, x[i], y[i], 0.0)),
        )
    }

    #[inline(always)]
    pub fn power(&self, x: &Lanes, exponent: u64) -> Lanes {
        let Some(top) = exponent.checked_ilog2() else { return Lanes::ONE };
        let mut power = *x;
        for bit in (0..top).rev() {
            power = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, x);
            }
        }
        power
    }

    /// By Fermat's little theorem, for odd primes; 0 for 0.
    #[inline(always)]
    pub fn inverse(&self, x: &Lanes) -> Lanes {
        let exponents = self.p.map(|p| p as u64 - 2);
        let mut power = Lanes::ONE;
        for bit in (0..=exponents.iter().fold(1, |bits, e| bits | e).ilog2()).rev() {
            let factor = Lanes::from_fn(|i| if exponents[i] >> bit & 1 == 1 { x[i] } else { 1.0 });
            power = self.mul(&self.mul(&power, &power), &factor);
        }
        power
    }

    #[inline(always)]
    pub fn number(&self, n: &Digits) -> Lanes {
        let radix = Lanes([(1 << DIGIT_BITS) as f64; LANES]);
        let splat = |digit: f64| Lanes([digit; LANES]);
        let (singles, runs) = match n.rest.len() > 4 * DIGITS_AT_ONCE {
            true => n.rest.as_rchunks::<DIGITS_AT_ONCE>(),
            false => (&n.rest[..], &[][..]),
        };
        let mut value = self.reduce(&splat(n.first));
        for &digit in singles {
            value = self.reduce(&self.mul_add(&value, &radix, &splat(digit)));
        }
        if runs.is_empty() {
            return value;
        }
        let mut powers = [Lanes::ONE; DIGITS_AT_ONCE + 1];
        for i in 1..=DIGITS_AT_ONCE {
            powers[i] = self.mul(&powers[i - 1], &radix);
        }
        for run in runs {
            let mut sum = self.mul_add(&value, &powers[DIGITS_AT_ONCE], &Lanes::ZERO);
            for (&digit, power) in run.iter().rev().zip(&powers) {
                sum = self.mul_add(&splat(digit), power, &sum);
            }
            value = self.reduce(&sum);
        }
        value
    }
}

vectorised! {
    /// For each number, those of some increasing primes below 2^25 that divide it.
    pub fn trial_divide(numbers: &[Digits], primes: &[u32]) -> Vec<Vec<u32>> {
        let mut divisors = vec![Vec::new(); numbers.len()];
        for group in primes.chunks(LANES) {
            let fields = Fields::<FUSED, false>::new(group);
            for (n, divisors) in numbers.iter().zip(&mut divisors) {
                divisors.extend(places(fields.number(n).zeros()).filter_map(|i| group.get(i)));
            }
        }
        divisors
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::residue;
    use crate::arith::primes::primes_between;
    use crate::arith::rng::Rng;
    use crate::arith::vector::BASELINE;

    #[test]
    fn planted_divisors_are_found_on_both_instruction_sets() {
        let mut rng = Rng::new(33);
        let primes = [primes_between(2, 200), primes_between((1 << 25) - 900, 1 << 25)].concat();
        for round in 0..200 {
            BASELINE.set(round % 2 == 0);
            let size = BigInt::from(1) << rng.below(3000);
            let n = (if round % 5 == 0 { size - 1 } else { -rng.big_below(&size) }) * primes[round % primes.len()];
            let expected: Vec<u32> = primes.iter().copied().filter(|&p| residue(&n, p.into()) == 0).collect();
            assert_eq!(trial_divide(&[Digits::of(&n)], &primes), [expected]);
        }
    }
}
