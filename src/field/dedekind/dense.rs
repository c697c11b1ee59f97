//! Dedekind's index theorem for dense polynomials.

use super::shaped::Rings;
use crate::arith::modulus::{Big, Modulus, with_modulus};
use crate::field::working::{Working, note};
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::print::product;
use crate::poly::rational::Polynomial;
use crate::poly::shapes::circuit::Circuit;
use num_bigint::BigInt;

/// The product of the irreducible pi with pi^2 | f and pi | F modulo p. It is 1 unless p divides the index.
/// Only f modulo p^2 matters. The caller bounds the degree.
///
/// With h the product of all repeated pi, write f = h q + p r. Then h q lies in (p, pi)^2, so f does exactly when
/// pi | r. That needs no factoring.
pub fn repeated_factor(f: &impl Circuit, p: &BigInt) -> ZPoly {
    with_modulus!(&(p * p), |wide| {
        let rings = Rings::new(p, wide);
        let ring = &rings.ring;
        let f = f.reduction(&rings.wide);
        let reduced = rings.digits(&f).0;
        let h = ring.radical(&ring.gcd(&reduced, &ring.derivative(&reduced)));
        ring.lift(&ring.gcd(&h, &rings.digits(&rings.wide.rem(&f, &h)).1))
    })
}

/// The irreducible factors of a monic f modulo p, with coefficients in 0..p, and their exponents.
pub fn factors_mod(f: &ZPoly, p: &BigInt) -> Vec<(ZPoly, u64)> {
    with_modulus!(p, |field| {
        let ring = PolyRing::new(field);
        ring.factor(&ring.reduce(f)).iter().map(|(g, exponent)| (ring.lift(g), *exponent)).collect()
    })
}

/// The numerator h of Conrad's Theorem 4.1: h(alpha)/p is an algebraic integer outside Z\[alpha\], if pi divides the
/// repeated factor.
pub fn witness(f: &ZPoly, pi: &ZPoly, p: &BigInt) -> ZPoly {
    let ring = PolyRing::new(Big::new(p));
    ring.lift(&ring.div(&ring.reduce(f), &ring.reduce(pi)))
}

/// Dedekind's index theorem at one prime, with all its ingredients.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DedekindTest {
    /// The monic irreducible factors of f modulo p, lifted to coefficients in 0..p, with their exponents.
    pub factors: Vec<(Polynomial, u64)>,
    /// The polynomial F for which f is the product of the factors plus p F.
    pub remainder: Polynomial,
    /// The repeated factors that divide F modulo p. The prime divides the index exactly when there is one.
    pub offending: Vec<Polynomial>,
    /// For each offending factor, an algebraic integer h(α)/p that is not in Z\[α\].
    pub witnesses: Vec<Polynomial>,
}

impl DedekindTest {
    /// Follows the theorem to the letter, for a monic f whose root is called `root` in the working.
    pub(crate) fn new(f: &ZPoly, p: &BigInt, root: &str, working: &Working) -> Self {
        let factors = factors_mod(f, p);
        let lifted =
            factors.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize)).fold(ZPoly::one(), |h, g| &h * g);
        let remainder = (f - &lifted).divided(p);
        let spelled = || product(factors.iter().cloned());
        note!(working, "  Modulo {p}, f = {}.", spelled());
        let mut offending = Vec::new();
        let mut witnesses = Vec::new();
        if factors.iter().all(|(_, exponent)| *exponent == 1) {
            note!(working, "  No factor is repeated.");
        } else {
            note!(
                working,
                "  So f = {} + {p}*F with F = {remainder}, and F = {} modulo {p}.",
                spelled(),
                remainder.modulo(p)
            );
        }
        for (pi, _) in factors.iter().filter(|(_, exponent)| *exponent > 1) {
            let ring = PolyRing::new(Big::new(p));
            if ring.rem(&ring.reduce(&remainder), &ring.reduce(pi)).is_zero() {
                let h = witness(f, pi, p);
                note!(working, "  The repeated factor {pi} divides F modulo {p}. With h = f/({pi}) = {h} modulo {p},");
                note!(working, "  h({root})/{p} is an algebraic integer that is not in Z[{root}].");
                offending.push(Polynomial::integral(pi.clone()));
                witnesses.push(Polynomial::new(h, p.clone()));
            } else {
                note!(working, "  The repeated factor {pi} does not divide F modulo {p}.");
            }
        }
        let verdict = if offending.is_empty() { "does not divide" } else { "divides" };
        note!(working, "  By Dedekind's index theorem, {p} {verdict} [O_K : Z[{root}]].");
        let factors = factors.into_iter().map(|(g, exponent)| (Polynomial::integral(g), exponent)).collect();
        Self { factors, remainder: Polynomial::integral(remainder), offending, witnesses }
    }
}
