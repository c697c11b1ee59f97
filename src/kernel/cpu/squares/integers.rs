//! Residues modulo p^2 in words, for p below 2^63, after Dorais and Klyve. The digits are those of x R with R = 2^64,
//! which is Montgomery's form, and lie in 0..p.

use super::{Exponents, LaneDigits, Squares, WIDTH, Words};
use crate::arith::montgomery::{WordRing, high_word};
use crate::kernel::quotient::radix_digits;
use std::hint::select_unpredictable;

type Pair = (u64, u64);

#[derive(Clone, Copy)]
struct Lane {
    field: WordRing,
    /// The digits of R and of R^2.
    one: Pair,
    radix: Pair,
}

impl Lane {
    fn new(p: u64) -> Self {
        let (one, radix) = radix_digits(p, u64::BITS);
        Self { field: WordRing::new(p), one, radix }
    }

    /// (low + cross p)/R. With low = m p + t R that is t + p (cross + m)/R.
    #[inline(always)]
    fn finish(&self, low: u128, cross: u128) -> Pair {
        let WordRing { modulus: p, inverse } = self.field;
        let m = (low as u64).wrapping_mul(inverse);
        let top = (low >> 64) as u64;
        let taken = high_word(m, p);
        let cross = cross + u128::from(m);
        let more = high_word((cross as u64).wrapping_mul(inverse), p) + u64::from(top < taken);
        (self.field.sub(top, taken), self.field.sub((cross >> 64) as u64, more))
    }

    #[inline(always)]
    fn mul(&self, a: Pair, b: Pair) -> Pair {
        let wide = |x: u64, y: u64| u128::from(x) * u128::from(y);
        self.finish(wide(a.0, b.0), wide(a.0, b.1) + wide(a.1, b.0))
    }

    /// s a^2, for sp < 2^63.
    #[inline(always)]
    fn scaled_square(&self, a: Pair, s: u64) -> Pair {
        let scaled = u128::from(a.0 * s);
        self.finish(scaled * u128::from(a.0), scaled * u128::from(2 * a.1))
    }

    #[inline(always)]
    fn add(&self, a: Pair, b: Pair) -> Pair {
        let field = self.field;
        let p = self.field.modulus;
        (field.sub(a.0, p - b.0), field.sub(a.1, p - b.1 - u64::from(a.0 >= p - b.0)))
    }

    #[inline(always)]
    fn sub(&self, a: Pair, b: Pair) -> Pair {
        (self.field.sub(a.0, b.0), self.field.sub(a.1, b.1 + u64::from(a.0 < b.0)))
    }
}

pub struct Integers([Lane; WIDTH]);

impl Integers {
    #[inline(always)]
    fn map(
        &self,
        a: &LaneDigits<u64>,
        b: &LaneDigits<u64>,
        each: impl Fn(&Lane, Pair, Pair) -> Pair,
    ) -> LaneDigits<u64> {
        let mut result = LaneDigits::zero();
        for (i, lane) in self.0.iter().enumerate() {
            (result.low[i], result.high[i]) = each(lane, (a.low[i], a.high[i]), (b.low[i], b.high[i]));
        }
        result
    }
}

impl Squares for Integers {
    type Digit = u64;

    fn new(primes: &Words) -> Self {
        Self(primes.map(Lane::new))
    }

    fn words(&self, words: &Words) -> LaneDigits<u64> {
        let plain = LaneDigits { low: *words, high: [0; WIDTH] };
        // A product needs only one factor below p, if the other is a word.
        self.map(&plain, &plain, |lane, word, _| lane.mul(word, lane.radix))
    }

    fn add(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(a, b, Lane::add)
    }

    fn sub(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(a, b, Lane::sub)
    }

    fn reduce(&self, a: &LaneDigits<u64>) -> LaneDigits<u64> {
        *a
    }

    fn square(&self, a: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(a, a, |lane, a, _| lane.scaled_square(a, 1))
    }

    fn mul(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(a, b, Lane::mul)
    }

    fn mul_mod_p(&self, a: &LaneDigits<u64>, b: &LaneDigits<u64>) -> LaneDigits<u64> {
        self.map(a, b, |lane, a, b| (lane.field.mul(a.0, b.0), 0))
    }

    fn residues(&self, a: &LaneDigits<u64>) -> Words {
        std::array::from_fn(|i| self.0[i].field.mul(a.low[i], 1))
    }

    fn small_power(&self, base: u32, exponents: &Exponents) -> Option<LaneDigits<u64>> {
        if u128::from(base) * u128::from(self.0[WIDTH - 1].field.modulus) >= 1 << 63 {
            return None;
        }
        let mut power = self.0.map(|lane| lane.one);
        for mask in exponents.masks() {
            for ((x, lane), word) in power.iter_mut().zip(&self.0).zip(exponents.words) {
                *x = lane.scaled_square(*x, select_unpredictable(word & mask != 0, base.into(), 1));
            }
        }
        Some(LaneDigits { low: power.map(|x| x.0), high: power.map(|x| x.1) })
    }
}
