//! The local components of O/pO for a p-maximal order O: the general way to split a prime.
//!
//! The minimal polynomial of a random element splits 1 into idempotents. A component is local once some x generates
//! it with a minimal polynomial g^e; then it is O/P^e with P = (p, g(x)).

use super::order::Order;
use super::quotient_ring::QuotientRing;
use super::round2::{ROUND2_DEGREE, lift, reduce};
use crate::arith::matrix::{Vector, combine, krylov};
use crate::arith::modulus::{Modulus, with_modulus};
use crate::arith::rng::Rng;
use crate::error::{Error, Result};
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use num_bigint::BigInt;

/// One prime ideal P above p. Elements are coordinates in O.
pub struct Component {
    pub e: u64,
    /// The minimal polynomial over F_p of `generator` modulo P.
    pub residue_polynomial: ZPoly,
    /// Generates O/P^e, and is 0 at the other primes above p.
    pub generator: Vec<BigInt>,
    /// With p, generates P.
    pub uniformizer: Vec<BigInt>,
    /// Has valuation e - 1 at P, and is divisible by p at the other primes.
    pub complement: Vec<BigInt>,
    idempotent: Vec<BigInt>,
}

impl Component {
    pub fn f(&self) -> u64 {
        self.residue_polynomial.degree() as u64
    }
}

/// If `distinct`, the residue polynomials all differ, which needs p not to be a common index divisor.
pub fn decompose(f: &ZPoly, order: &Order, p: &BigInt, distinct: bool) -> Result<Vec<Component>> {
    if f.degree() > ROUND2_DEGREE {
        return Err(Error::input(format!(
            "{p} divides the index, and finding another generator is limited to degree {ROUND2_DEGREE}"
        )));
    }
    Ok(with_modulus!(p, |field| Splitter { algebra: QuotientRing { f, order, m: p }, ring: PolyRing::new(field) }
        .run(distinct)))
}

struct Splitter<'a, M: Modulus> {
    algebra: QuotientRing<'a>,
    ring: PolyRing<M>,
}

impl<M: Modulus> Splitter<'_, M> {
    fn run(&self, distinct: bool) -> Vec<Component> {
        let n = self.algebra.order.degree();
        let mut rng = Rng::new(0);
        let mut random = || {
            let x: Vec<BigInt> = (0..n).map(|_| rng.big_below(self.algebra.m)).collect();
            reduce(&self.ring.scalars, &self.algebra.multiplication_matrix(&x))
        };
        let size = |part: &Component| part.e * part.f();
        let mut parts = self.split(&ZPoly::one().padded(n), &random());
        // No size exceeds the dimension of its component, so the sizes add up to n only when all are generated.
        while parts.iter().map(size).sum::<u64>() < n as u64 {
            let x = random();
            let improve = |old: Component| {
                Some(self.split(&old.idempotent, &x))
                    .filter(|new| new.len() > 1 || size(&new[0]) > size(&old))
                    .unwrap_or(vec![old])
            };
            parts = parts.into_iter().flat_map(improve).collect();
        }
        for i in (0..parts.len()).filter(|_| distinct) {
            while parts[..i].iter().any(|other| other.residue_polynomial == parts[i].residue_polynomial) {
                let new = self.split(&parts[i].idempotent, &random()).remove(0);
                if size(&new) == size(&parts[i]) {
                    parts[i] = new;
                }
            }
        }
        parts
    }

    /// Splits the component of an idempotent by the primary factors of the minimal polynomial of x on it.
    fn split(&self, idempotent: &[BigInt], x: &[Vector<M>]) -> Vec<Component> {
        let ring = &self.ring;
        let field = &self.ring.scalars;
        let start = idempotent.iter().map(|c| field.reduce(c)).collect();
        let (minimal, powers) = krylov(field, x.len(), start, |y| combine(field, y, x));
        let minimal = ring.poly(minimal);
        let component = |(g, e): (ModPoly<M>, u64)| {
            let primary = ring.pow(&g, e);
            let others = ring.div(&minimal, &primary);
            let selector = ring.mul(&others, &ring.inverse_mod(&others, &primary));
            let value = |h: &ModPoly<M>| {
                lift(field, &combine(field, ring.mul_mod(h, &selector, &minimal).coefficients(), &powers))
            };
            let mut uniformizer = value(&ring.sub(&g, &ring.one()));
            uniformizer[0] = (&uniformizer[0] + 1) % self.algebra.m;
            let generator = value(&ring.variable());
            let complement = value(&ring.pow(&g, e - 1));
            Component {
                e,
                residue_polynomial: ring.lift(&g),
                generator,
                uniformizer,
                complement,
                idempotent: value(&ring.one()),
            }
        };
        ring.factor(&minimal).into_iter().map(component).collect()
    }
}
