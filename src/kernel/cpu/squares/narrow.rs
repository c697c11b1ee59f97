//! Residues modulo p^2 in one word, for p below 2^32 on a processor with no fused multiply-add. The low digit holds all
//! of x R with R = 2^64, which is Montgomery's form.

use super::{Digits, Exponents, Squares, WIDTH, Words};
use crate::arith::montgomery::WordRing;
use std::hint::select_unpredictable;

pub struct Narrow {
    primes: Words,
    rings: [WordRing; WIDTH],
    /// R^2.
    radix: Words,
}

impl Narrow {
    #[inline(always)]
    fn map(&self, each: impl Fn(&WordRing, usize) -> u64) -> Digits<u64> {
        Digits { low: std::array::from_fn(|i| each(&self.rings[i], i)), high: [0; WIDTH] }
    }

    /// Squares and multiplies in place, since without vectors a copy of all lanes costs as much as their products.
    #[inline(always)]
    fn ladder(&self, exponents: &Exponents, times_base: impl Fn(&WordRing, usize, u64) -> u64) -> Digits<u64> {
        let mut power = self.small(1);
        for mask in exponents.masks() {
            let lanes = power.low.iter_mut().zip(&self.rings);
            if exponents.all & mask != 0 {
                lanes.enumerate().for_each(|(i, (x, ring))| *x = times_base(ring, i, ring.mul(*x, *x)));
            } else if exponents.any & mask != 0 {
                for (i, (x, ring)) in lanes.enumerate() {
                    let square = ring.mul(*x, *x);
                    *x = select_unpredictable(exponents.words[i] & mask != 0, times_base(ring, i, square), square);
                }
            } else {
                lanes.for_each(|(x, ring)| *x = ring.mul(*x, *x));
            }
        }
        power
    }
}

impl Squares for Narrow {
    type Digit = u64;

    fn new(primes: &Words) -> Self {
        let rings = primes.map(|p| WordRing::new(p * p));
        Self { primes: *primes, rings, radix: rings.map(|ring| ring.enter(ring.modulus.wrapping_neg())) }
    }

    fn words(&self, words: &Words) -> Digits<u64> {
        self.map(|ring, i| ring.mul(words[i], self.radix[i]))
    }

    fn add(&self, a: &Digits<u64>, b: &Digits<u64>) -> Digits<u64> {
        self.map(|ring, i| ring.sub(a.low[i], ring.modulus - b.low[i]))
    }

    fn sub(&self, a: &Digits<u64>, b: &Digits<u64>) -> Digits<u64> {
        self.map(|ring, i| ring.sub(a.low[i], b.low[i]))
    }

    fn reduce(&self, a: &Digits<u64>) -> Digits<u64> {
        *a
    }

    fn over_p(&self, a: &Digits<u64>) -> Digits<u64> {
        self.map(|_, i| a.low[i] / self.primes[i])
    }

    #[inline(always)]
    fn square(&self, a: &Digits<u64>) -> Digits<u64> {
        self.mul(a, a)
    }

    #[inline(always)]
    fn mul(&self, a: &Digits<u64>, b: &Digits<u64>) -> Digits<u64> {
        self.map(|ring, i| ring.mul(a.low[i], b.low[i]))
    }

    #[inline(always)]
    fn mul_mod_p(&self, a: &Digits<u64>, b: &Digits<u64>) -> Digits<u64> {
        self.mul(a, b)
    }

    fn residues(&self, a: &Digits<u64>) -> Words {
        self.map(|ring, i| ring.mul(a.low[i], 1) % self.primes[i]).low
    }

    fn small_power(&self, base: u32, exponents: &Exponents) -> Option<Digits<u64>> {
        (base == 2).then(|| self.ladder(exponents, |ring, _, x| ring.sub(x, ring.modulus - x)))
    }

    fn power(&self, base: &Digits<u64>, exponents: &Exponents) -> Digits<u64> {
        self.ladder(exponents, |ring, i, x| ring.mul(x, base.low[i]))
    }

    fn inverse_mod_p(&self, a: &Digits<u64>, primes: &Words) -> Digits<u64> {
        self.power(a, &Exponents::new(primes, 2))
    }
}
