//! Residues modulo p^2 in one word, for p below 2^32 on a processor with no fused multiply-add. The low digit holds all
//! of x R with R = 2^64, which is Montgomery's form.

use super::{Exponents, LaneDigits, Squares, WIDTH, Words};
use crate::arith::montgomery::WordRing;
use std::hint::select_unpredictable;

pub struct NarrowSquares {
    primes: Words,
    rings: [WordRing; WIDTH],
    /// R^2.
    radix: Words,
}

impl NarrowSquares {
    #[inline(always)]
    fn map(&self, each: impl Fn(&WordRing, usize) -> u64) -> LaneDigits<u64> {
        LaneDigits { low: std::array::from_fn(|i| each(&self.rings[i], i)), high: [0; WIDTH] }
    }

    /// Squares and multiplies in place, since without vectors a copy of all lanes costs as much as their products.
    /// `step` gives a lane's square, times the base if its bit is set.
    #[inline(always)]
    fn ladder(&self, exponents: &Exponents, step: impl Fn(&WordRing, usize, u64, bool) -> u64) -> LaneDigits<u64> {
        let mut power = self.small(1);
        for mask in exponents.masks() {
            let lanes = power.low.iter_mut().zip(&self.rings);
            if exponents.all & mask != 0 {
                lanes.enumerate().for_each(|(i, (x, ring))| *x = step(ring, i, *x, true));
            } else if exponents.any & mask != 0 {
                lanes.enumerate().for_each(|(i, (x, ring))| *x = step(ring, i, *x, exponents.words[i] & mask != 0));
            } else {
                lanes.for_each(|(x, ring)| *x = ring.mul(*x, *x));
            }
        }
        power
    }
}

/// ab/2^32 modulo p, given the inverse of p modulo 2^32. Even the oldest vector units have these products.
#[inline(always)]
fn half_word_product(a: u64, b: u64, p: u64, inverse: u64) -> u64 {
    let times = |a: u64, b: u64| (a & 0xffff_ffff) * (b & 0xffff_ffff);
    let product = times(a, b);
    let difference = (product >> 32).wrapping_sub(times(times(product, inverse), p) >> 32);
    difference.wrapping_add(p & (difference >> 32))
}

impl Squares for NarrowSquares {
    type Digit = u64;

    fn new(primes: &Words) -> Self {
        let rings = primes.map(|p| WordRing::new(p * p));
        Self { primes: *primes, rings, radix: rings.map(|ring| ring.enter(ring.modulus.wrapping_neg())) }
    }

    fn words(&self, words: &Words) -> LaneDigits<u64> {
        self.map(|ring, i| ring.mul(words[i], self.radix[i]))
    }

    fn add(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(|ring, i| ring.sub(a.low[i], ring.modulus - b.low[i]))
    }

    fn sub(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(|ring, i| ring.sub(a.low[i], b.low[i]))
    }

    fn reduce(&self, a: &LaneDigits<u64>) -> LaneDigits<u64> {
        *a
    }

    fn over_p(&self, a: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(|_, i| a.low[i] / self.primes[i])
    }

    #[inline(always)]
    fn square(&self, a: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.mul(a, a)
    }

    #[inline(always)]
    fn mul(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(|ring, i| ring.mul(a.low[i], b.low[i]))
    }

    #[inline(always)]
    fn mul_mod_p(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.mul(a, b)
    }

    fn residues(&self, a: &LaneDigits<u64>) -> Words {
        self.map(|ring, i| ring.mul(a.low[i], 1) % self.primes[i]).low
    }

    /// One factor of Montgomery's product may be any word, so a base that leaves room for it rides on the square.
    fn small_power(&self, base: u32, exponents: &Exponents) -> Option<LaneDigits<u64>> {
        self.rings[WIDTH - 1].modulus.checked_mul(base.into())?;
        Some(match base {
            2 => self.ladder(exponents, |ring, _, x, is_set| ring.mul(x + select_unpredictable(is_set, x, 0), x)),
            _ => self.ladder(exponents, |ring, _, x, is_set| {
                ring.mul(select_unpredictable(is_set, x * u64::from(base), x), x)
            }),
        })
    }

    fn power(&self, base: &LaneDigits<u64>, exponents: &Exponents) -> LaneDigits<u64> {
        self.ladder(exponents, |ring, i, x, is_set| {
            let square = ring.mul(x, x);
            select_unpredictable(is_set, ring.mul(square, base.low[i]), square)
        })
    }

    /// With r = 2^32, the digit x r^2 is the half-word form of x r, and its inverse in that form is plain 1/x.
    fn inverse_mod_p(&self, a: &LaneDigits<u64>, primes: &Words) -> LaneDigits<u64> {
        let exponents = Exponents::new(primes, 2);
        let mut base = a.low;
        let mut power = *primes;
        let mut inverses = *primes;
        for (i, &p) in primes.iter().enumerate() {
            base[i] %= p;
            power[i] = (1 << 32) % p;
            inverses[i] = self.rings[i].inverse.wrapping_mul(p);
        }
        for mask in exponents.masks() {
            for (i, x) in power.iter_mut().enumerate() {
                *x = half_word_product(*x, *x, primes[i], inverses[i]);
            }
            if exponents.any & mask != 0 {
                for (i, x) in power.iter_mut().enumerate() {
                    // A mask of 32 ones where the bit is clear: a choice that those units can make.
                    let is_clear = (exponents.words[i] & mask).wrapping_sub(1) >> 32;
                    *x = (*x & is_clear) | (half_word_product(*x, base[i], primes[i], inverses[i]) & !is_clear);
                }
            }
        }
        self.words(&power)
    }
}
