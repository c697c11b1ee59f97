//! Fermat quotients one at a time.

use super::{TrinomialPrime, TrinomialWindow};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::{Montgomery, WordRing};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// q(x) at any odd prime. A multiple of p gives 0.
pub fn fermat_quotient(x: &BigInt, p: u64) -> u64 {
    match u32::try_from(p) {
        Ok(narrow) => Quotients::new(narrow).of([Word::of(p * p).reduce(x)])[0].into(),
        Err(_) => {
            let ring = Montgomery::<2>::new(&BigInt::from(p).pow(2));
            (ring.lift(&ring.pow(&ring.reduce(x), p - 1)) / p).to_u64().expect("a digit is below p")
        }
    }
}

/// The digits in base p of R and of R^2 modulo p^2, where R = 2^bits is above the odd p, and p is below 2^63.
pub fn radix_digits(p: u64, bits: u32) -> ((u64, u64), (u64, u64)) {
    let divide = |x: u128| ((x % u128::from(p)) as u64, (x / u128::from(p)) as u64);
    let (low, quotient) = divide(1 << bits);
    let high = quotient % p;
    let (square, carry) = divide(u128::from(low).pow(2));
    ((low, high), (square, divide(2 * u128::from(low) * u128::from(high) + u128::from(carry)).0))
}

/// Montgomery arithmetic modulo p^2, for an odd prime p below 2^32.
#[derive(Clone, Copy, Debug)]
pub struct Quotients {
    p: u64,
    ring: WordRing,
    r_squared: u64,
}

impl Quotients {
    pub fn new(p: u32) -> Self {
        let square = u64::from(p).pow(2);
        let r_squared = (u128::from(square).wrapping_neg() % u128::from(square)) as u64;
        Self { p: p.into(), ring: WordRing::new(square), r_squared }
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        self.ring.mul(a, b)
    }

    /// q(x) for several x at once, since independent products overlap. A multiple of p gives 0.
    #[inline]
    pub fn of<const K: usize>(&self, x: [u64; K]) -> [u32; K] {
        let base = x.map(|x| self.mul(x, self.r_squared));
        let exponent = self.p - 1;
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
        let bits = rings.iter().fold(0, |bits, ring| bits | (ring.p - 1));
        let mut power = one;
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
}

impl TrinomialPrime<u64> {
    /// The left side of the condition at one offset, from three modular powers.
    pub fn residue(&self, window: &TrinomialWindow, offset: u64) -> u64 {
        let exponents = window.exponents_at(offset, self.p);
        self.residue_from(exponents, exponents.map(|x| fermat_quotient(&x.into(), self.p)))
    }

    /// The same, given [`TrinomialWindow::exponents_at`] and their quotients.
    pub fn residue_from(&self, [n, m, distance]: [u64; 3], [q_n, q_m, q_w]: [u64; 3]) -> u64 {
        let term = |x: u64, q: u64| i128::from(x) * i128::from(q);
        let rest = term(distance, q_w + self.q_ratio);
        Word::of(self.p).signed(term(m, q_m + self.q_a) + if n < m { -rest } else { rest } - term(n, q_n))
    }
}
