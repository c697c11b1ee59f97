//! Residues modulo p^2 in doubles, for processors with a fused multiply-add. Reduced digits lie within 2p/3 of zero.

use super::{Exponents, LaneDigits, Squares, WIDTH, Words};
use crate::arith::vector::{ROUNDER, divide_product, nearest_quotient};

/// No quotient may pass this, or its rounding would leave a remainder beyond 2p/3.
const LARGEST_QUOTIENT: u64 = 1 << 48;

#[repr(align(64))]
pub struct Doubles {
    p: [f64; WIDTH],
    reciprocal: [f64; WIDTH],
    largest: u64,
}

/// A word below 2^51 as a double, without the conversion that AVX2 lacks.
#[inline(always)]
fn double(word: u64) -> f64 {
    f64::from_bits(ROUNDER.to_bits() + word) - ROUNDER
}

impl Doubles {
    /// The primes stay below this. Factors are within 4p/3, so quotients are within 4p.
    pub const BOUND: u64 = LARGEST_QUOTIENT / 4;

    /// The quotient and the remainder of x in lane i.
    #[inline(always)]
    fn divide(&self, x: f64, i: usize) -> (f64, f64) {
        let quotient = nearest_quotient(x, self.reciprocal[i]);
        (quotient, (-quotient).mul_add(self.p[i], x))
    }

    /// The remainder of xy + z in lane i, for a z of the size of a quotient.
    #[inline(always)]
    fn mul_add(&self, x: f64, y: f64, z: f64, i: usize) -> f64 {
        let rounded = x.mul_add(y, z);
        self.divide(rounded, i).1 + (x.mul_add(y, -rounded) + z)
    }
}

impl Squares for Doubles {
    type Digit = f64;

    #[inline(always)]
    fn new(primes: &Words) -> Self {
        let mut ring = Self { p: [0.0; WIDTH], reciprocal: [0.0; WIDTH], largest: primes[WIDTH - 1] };
        debug_assert!(primes.is_sorted() && ring.largest < Self::BOUND);
        for (i, &p) in primes.iter().enumerate() {
            (ring.p[i], ring.reciprocal[i]) = (double(p), 1.0 / double(p));
        }
        ring
    }

    #[inline(always)]
    fn words(&self, words: &Words) -> LaneDigits<f64> {
        let mut value = LaneDigits::zero();
        for (low, &word) in value.low.iter_mut().zip(words) {
            *low = double(word);
        }
        self.reduce(&value)
    }

    #[inline(always)]
    fn add(&self, a: &LaneDigits<f64>, b: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut sum = LaneDigits::zero();
        for i in 0..WIDTH {
            sum.low[i] = a.low[i] + b.low[i];
            sum.high[i] = a.high[i] + b.high[i];
        }
        sum
    }

    #[inline(always)]
    fn sub(&self, a: &LaneDigits<f64>, b: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut difference = LaneDigits::zero();
        for i in 0..WIDTH {
            difference.low[i] = a.low[i] - b.low[i];
            difference.high[i] = a.high[i] - b.high[i];
        }
        difference
    }

    #[inline(always)]
    fn reduce(&self, a: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut reduced = LaneDigits::zero();
        for i in 0..WIDTH {
            let (carry, low) = self.divide(a.low[i], i);
            reduced.low[i] = low;
            reduced.high[i] = self.divide(a.high[i] + carry, i).1;
        }
        reduced
    }

    #[inline(always)]
    fn square(&self, a: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut square = LaneDigits::zero();
        for i in 0..WIDTH {
            let (carry, low) = divide_product(a.low[i], a.low[i], self.p[i], self.reciprocal[i]);
            (square.low[i], square.high[i]) = (low, self.mul_add(a.high[i] + a.high[i], a.low[i], carry, i));
        }
        square
    }

    #[inline(always)]
    fn mul(&self, a: &LaneDigits<f64>, b: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut product = LaneDigits::zero();
        for i in 0..WIDTH {
            let (carry, low) = divide_product(a.low[i], b.low[i], self.p[i], self.reciprocal[i]);
            let cross = divide_product(a.low[i], b.high[i], self.p[i], self.reciprocal[i]).1;
            (product.low[i], product.high[i]) = (low, self.mul_add(a.high[i], b.low[i], cross + carry, i));
        }
        product
    }

    #[inline(always)]
    fn mul_mod_p(&self, a: &LaneDigits<f64>, b: &LaneDigits<f64>) -> LaneDigits<f64> {
        let mut product = LaneDigits::zero();
        for i in 0..WIDTH {
            product.low[i] = divide_product(a.low[i], b.low[i], self.p[i], self.reciprocal[i]).1;
        }
        product
    }

    #[inline(always)]
    fn residues(&self, a: &LaneDigits<f64>) -> Words {
        let mut residues = [0; WIDTH];
        for (i, residue) in residues.iter_mut().enumerate() {
            let low = self.divide(a.low[i], i).1;
            *residue = (low + if low < 0.0 { self.p[i] } else { 0.0 } + ROUNDER).to_bits() - ROUNDER.to_bits();
        }
        residues
    }

    #[inline(always)]
    fn small_power(&self, base: u32, exponents: &Exponents) -> Option<LaneDigits<f64>> {
        if u64::from(base) > LARGEST_QUOTIENT / self.largest {
            return None;
        }
        let mut power = LaneDigits { low: [1.0; WIDTH], high: [0.0; WIDTH] };
        let base = f64::from(base);
        for mask in exponents.masks() {
            // (low + high p)^2 s = low z + 2 high z p, where z = low s is exact.
            for i in 0..WIDTH {
                let z = power.low[i] * if exponents.words[i] & mask == 0 { 1.0 } else { base };
                let (carry, low) = divide_product(power.low[i], z, self.p[i], self.reciprocal[i]);
                power.low[i] = low;
                power.high[i] = self.mul_add(power.high[i] + power.high[i], z, carry, i);
            }
        }
        Some(power)
    }
}
