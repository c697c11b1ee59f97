//! Wieferich's quotient of a monic f at p: the norm of f(α^p)/p modulo p, where α is a root of f.
//!
//! If p divides n, it divides the index of f(T^n) exactly when the quotient is 0. For T - a it is (a^p - a)/p.

use super::{SCREENED_DEGREE, Survey};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::Montgomery;
use crate::arith::primes::NARROW;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use num_bigint::BigInt;
use num_traits::One;

/// How the kernels compute it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Powering {
    /// T - 2 or T + 2.
    Doubling,
    /// Any other linear polynomial.
    Power,
    /// A quadratic with constant term 1 or -1.
    Lucas,
    /// Any other polynomial, of this degree.
    Algebra(usize),
}

/// Nanoseconds on one core for each bit of p: for a squaring in doubles, and how many of them another product costs.
const SQUARING: f64 = 0.5;
const PRODUCT: f64 = 1.6;

impl Powering {
    /// For a monic polynomial of degree 1 to [`SCREENED_DEGREE`].
    pub fn of(f: &ZPoly) -> Self {
        debug_assert!((1..=SCREENED_DEGREE).contains(&f.degree()));
        let constant = f.coefficients()[0].magnitude();
        match f.degree() {
            1 if *constant == 2u32.into() => Self::Doubling,
            1 => Self::Power,
            2 if constant.is_one() => Self::Lucas,
            degree => Self::Algebra(degree),
        }
    }

    /// Roughly the nanoseconds of one core at a prime.
    pub fn cost(self, p: u64) -> f64 {
        let products = match self {
            Self::Doubling => 0.0,
            Self::Power => 0.5,
            Self::Lucas => 1.5,
            Self::Algebra(degree) => (2 * degree * degree) as f64,
        };
        SQUARING * (1.0 + PRODUCT * products) * f64::from(p.max(2).ilog2())
    }
}

/// An account of pairs of a prime and a polynomial, by its place. It finds those whose quotient is 0, in order.
pub type Tally = Survey<(u64, usize)>;

impl Tally {
    #[inline(always)]
    pub fn record(&mut self, pair: (u64, usize), quotient: u64) {
        self.count(quotient);
        if quotient == 0 {
            self.found.push(pair);
        }
    }

    pub fn sorted(mut self) -> Self {
        self.found.sort_unstable();
        self
    }
}

/// f(T^p) modulo f, with coefficients in a ring.
fn at_frobenius<M: Modulus>(f: &ZPoly, p: &BigInt, scalars: M) -> ZPoly {
    let ring = PolyRing::new(scalars);
    let modulus = ring.reduce(f);
    let power = ring.pow_mod(&ring.variable(), p, &modulus);
    let terms = modulus.coefficients().iter().rev().map(|c| ring.poly(vec![c.clone()]));
    ring.lift(&terms.fold(ring.poly(Vec::new()), |sum, c| ring.add(&ring.mul_mod(&sum, &power, &modulus), &c)))
}

/// The quotient by its definition. This is the twin of the kernels.
pub fn quotient(f: &ZPoly, p: u64) -> u64 {
    let prime = BigInt::from(p);
    let value = match p {
        ..NARROW => at_frobenius(f, &prime, Word::of(p * p)),
        _ => at_frobenius(f, &prime, Montgomery::<2>::new(&(&prime * &prime))),
    };
    let ring = PolyRing::new(Word::of(p));
    let field = ring.scalars;
    let mut a = ring.reduce(f);
    let mut b = ring.reduce(&value.map(|c| c / &prime));
    // Euclid's algorithm for the resultant of the monic a and b.
    let mut norm = 1;
    while a.degree() > 0 {
        let Some(leading) = b.coefficients().last().filter(|_| !b.is_zero()) else { return 0 };
        norm = field.mul(&norm, &field.pow(leading, a.degree() as u64));
        if a.degree() * b.degree() % 2 == 1 {
            norm = field.neg(&norm);
        }
        let monic = ring.monic(b);
        b = ring.rem(&a, &monic);
        a = monic;
    }
    norm
}
