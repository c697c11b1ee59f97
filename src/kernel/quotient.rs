//! Fermat quotients one at a time.

use super::TrinomialPrime;
use crate::arith::montgomery::word_inverse;

/// Montgomery arithmetic modulo p^2, for an odd prime p below 2^32.
#[derive(Clone, Copy, Debug)]
pub struct Quotients {
    p: u64,
    square: u64,
    inverse: u64,
    r_squared: u64,
}

impl Quotients {
    pub fn new(p: u32) -> Self {
        let square = u64::from(p).pow(2);
        let r_squared = (u128::from(square).wrapping_neg() % u128::from(square)) as u64;
        Self { p: p.into(), square, inverse: word_inverse(square), r_squared }
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let correction = (u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.square)) >> 64;
        let (difference, borrow) = ((product >> 64) as u64).overflowing_sub(correction as u64);
        difference.wrapping_add(if borrow { self.square } else { 0 })
    }

    /// q(x) for several x at once, since independent products overlap. A multiple of p gives 0.
    #[inline]
    pub fn of<const K: usize>(&self, x: [u64; K]) -> [u32; K] {
        let (base, exponent) = (x.map(|x| self.mul(x, self.r_squared)), self.p - 1);
        let mut power = base;
        for bit in (0..exponent.ilog2()).rev() {
            power = power.map(|y| self.mul(y, y));
            if exponent >> bit & 1 == 1 {
                power = std::array::from_fn(|i| self.mul(power[i], base[i]));
            }
        }
        power.map(|y| self.finish(y))
    }

    /// q(x) for one x at each of several primes.
    #[inline]
    pub fn across<const K: usize>(rings: &[Self; K], x: [u64; K]) -> [u32; K] {
        let one = rings.each_ref().map(|ring| ring.mul(1, ring.r_squared));
        let base: [u64; K] = std::array::from_fn(|i| rings[i].mul(x[i], rings[i].r_squared));
        let (bits, mut power) = (rings.iter().fold(0, |bits, ring| bits | (ring.p - 1)), one);
        for bit in (0..=bits.ilog2()).rev() {
            for (y, ring) in power.iter_mut().zip(rings) {
                *y = ring.mul(*y, *y);
            }
            // Neighbouring primes share their leading bits, so many products are spared in all lanes.
            for i in (0..K).filter(|_| bits >> bit & 1 == 1) {
                let is_set = (rings[i].p - 1) >> bit & 1 == 1;
                power[i] = rings[i].mul(power[i], std::hint::select_unpredictable(is_set, base[i], one[i]));
            }
        }
        std::array::from_fn(|i| rings[i].finish(power[i]))
    }

    /// From x^(p-1) in Montgomery's form.
    #[inline]
    fn finish(&self, power: u64) -> u32 {
        (self.mul(power, 1) / self.p) as u32
    }
}

impl TrinomialPrime {
    /// The left side of the condition at (n, m), given q at |n|, |m| and |n - m|. All three lie between -p and p.
    pub fn residue_from(&self, n: i64, m: i64, [q_n, q_m, q_w]: [u32; 3]) -> u32 {
        let term = |x: i64, q: u32, extra: u32| i128::from(x) * (i128::from(q) + i128::from(extra));
        (term(m, q_m, self.q_a) + term(n - m, q_w, self.q_ratio) - term(n, q_n, 0)).rem_euclid(self.p.into()) as u32
    }

    /// The same, from three modular powers.
    pub fn residue(&self, quotients: &Quotients, n: i64, m: i64) -> u32 {
        self.residue_from(n, m, quotients.of([n, m, n - m].map(i64::unsigned_abs)))
    }
}
