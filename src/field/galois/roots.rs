//! The roots of a polynomial in Z_p, at a prime where it splits into distinct linear factors.

use super::table::{Permutation, Resolvent};
use crate::arith::integer::power;
use crate::arith::interrupt;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::with_odd_modulus;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::logarithm;
use num_bigint::BigInt;
use num_traits::Zero;

/// Up to here products are so cheap that all steps of the lifting are taken at the final precision.
const DIRECT_BITS: u64 = 512;

/// Covers the rounding of logarithms.
pub const SLACK: f64 = 1e-6;

pub struct SplitPolynomial<'a> {
    pub f: &'a ZPoly,
    pub p: u32,
    /// The roots modulo p, in their present order.
    pub residues: Vec<u32>,
}

/// The entries at the places that a permutation lists.
pub fn reordered<T: Clone>(entries: &[T], order: &Permutation) -> Vec<T> {
    order[..entries.len()].iter().map(|&i| entries[usize::from(i)].clone()).collect()
}

fn evaluate<M: Modulus>(ring: &M, coefficients: &[M::Residue], x: &M::Residue) -> M::Residue {
    let (top, lower) = coefficients.split_last().expect("the polynomial is not 0");
    lower.iter().rev().fold(top.clone(), |value, c| ring.add(&ring.mul(&value, x), c))
}

fn reduced<M: Modulus>(ring: &M, f: &ZPoly) -> Vec<M::Residue> {
    f.coefficients().iter().map(|c| ring.reduce(c)).collect()
}

impl SplitPolynomial<'_> {
    /// The least k with p^k > 2^bits.
    pub fn precision(&self, bits: u64) -> u64 {
        (bits as f64 / f64::from(self.p).log2() + SLACK) as u64 + 1
    }

    pub fn modulus(&self, precision: u64) -> BigInt {
        let word = u32::try_from(precision).ok().and_then(|k| u128::from(self.p).checked_pow(k));
        word.map_or_else(|| power(&self.p.into(), precision), BigInt::from)
    }

    /// The logarithm to base 2 of a bound on the complex roots. Past it, T^n outweighs the other terms: each of the t
    /// terms t times, or else the i-th of them 2^i times (Fujiwara).
    pub fn root_bound(&self) -> f64 {
        let n = self.f.degree();
        let terms = || self.f.coefficients()[..n].iter().enumerate().filter(|(_, c)| !c.is_zero());
        let count = (terms().count() as f64).log2();
        let bounds = terms().map(|(i, c)| (logarithm(c), (n - i) as f64)).map(|(c, i)| ((c + count) / i, 1.0 + c / i));
        let (equal, halving) = bounds.fold((0.0, 0.0), |most: (f64, f64), one| (most.0.max(one.0), most.1.max(one.1)));
        equal.min(halving)
    }

    /// The roots modulo p^precision, which is the ring's modulus.
    pub fn roots<M: Modulus>(&self, ring: &M, precision: u64) -> Vec<M::Residue> {
        self.lifted(ring, precision).into_iter().map(|(x, _)| x).collect()
    }

    /// Each root x with 1/f'(x), by Newton's method for both. The inverse is right to half the precision.
    fn lifted<M: Modulus>(&self, ring: &M, precision: u64) -> Vec<(M::Residue, M::Residue)> {
        let f = reduced(ring, self.f);
        let derivative: Vec<M::Residue> = (1..f.len()).map(|i| ring.mul(&f[i], &ring.small(i as u64))).collect();
        let (mut pairs, mut known): (Vec<_>, u64) = if precision <= self.precision(DIRECT_BITS) {
            (self.residues.iter().map(|&x| (ring.small(x.into()), ring.small(self.inverse_slope(x)))).collect(), 1)
        } else {
            let half = precision.div_ceil(2);
            let pairs = with_odd_modulus!(&self.modulus(half), |smaller| {
                let enter = |x| ring.reduce(&smaller.lift(&x));
                self.lifted(&smaller, half).into_iter().map(|(x, inverse)| (enter(x), enter(inverse))).collect()
            });
            (pairs, half)
        };
        let two = ring.small(2);
        while known < precision {
            for (x, inverse) in &mut pairs {
                if known > 1 {
                    *inverse = ring.mul(inverse, &ring.sub(&two, &ring.mul(inverse, &evaluate(ring, &derivative, x))));
                }
                *x = ring.sub(x, &ring.mul(inverse, &evaluate(ring, &f, x)));
            }
            known *= 2;
        }
        pairs
    }

    /// 1/f'(x) modulo p, where f'(x) is the product of the differences to the other roots.
    fn inverse_slope(&self, x: u32) -> u64 {
        let field = Word::of(self.p.into());
        let differences = self.residues.iter().filter(|&&y| y != x).map(|&y| field.sub(&x.into(), &y.into()));
        field.inverse(&differences.fold(1, |product, difference| field.mul(&product, &difference)))
    }
}

/// The values of an invariant at t(x_1), ..., t(x_n), for a polynomial t and the roots x_i in any order.
pub struct Invariant<'a, M: Modulus> {
    ring: &'a M,
    resolvent: &'a Resolvent,
    /// Entry e n + i is t(x_i)^(e + 1).
    powers: Vec<M::Residue>,
    n: usize,
}

impl<'a, M: Modulus> Invariant<'a, M> {
    pub fn new(ring: &'a M, roots: &[M::Residue], t: &ZPoly, resolvent: &'a Resolvent) -> Self {
        let n = roots.len();
        let count = n * resolvent.exponents.last().map_or(1, |&largest| usize::from(largest));
        let mut powers = Vec::with_capacity(count);
        let t = reduced(ring, t);
        powers.extend(roots.iter().map(|x| evaluate(ring, &t, x)));
        for i in n..count {
            powers.push(ring.mul(&powers[i - n], &powers[i % n]));
        }
        Self { ring, resolvent, powers, n }
    }

    pub fn at(&self, order: &Permutation) -> M::Residue {
        interrupt::check();
        let Resolvent { exponents, terms, .. } = self.resolvent;
        let power = |e: u8, root: u8| &self.powers[usize::from(e - 1) * self.n + usize::from(order[usize::from(root)])];
        let mut sum = self.ring.zero();
        for roots in terms.chunks_exact(exponents.len()) {
            let mut product = power(exponents[0], roots[0]).clone();
            for (&e, &root) in exponents.iter().zip(roots).skip(1) {
                product = self.ring.mul(&product, power(e, root));
            }
            sum = self.ring.add(&sum, &product);
        }
        sum
    }
}
