//! The factors of f over Z_p, to a chosen precision, and the values of polynomials at their roots.

use super::finite_field::IfField;
use super::tree::Leaf;
use super::valuation::{Adic, Plain};
use crate::poly::modular::ModPoly;

/// Newton's method doubles the gap between two slopes in each step, and no gap is as small as this allows.
const MOST_STEPS: usize = 100;

/// The primes above p, each with a key whose value at its roots is at least `accuracy`.
pub struct Factors<'a, M: Plain> {
    pub adic: &'a Adic<M>,
    pub f: &'a ModPoly<M>,
    pub leaves: Vec<Leaf<'a, M>>,
    accuracy: u64,
}

fn first_digits<M: Plain>(adic: &Adic<M>, f: &ModPoly<M>, key: &ModPoly<M>) -> [ModPoly<M>; 2] {
    let (quotient, digit) = adic.ring.div_rem(f, key);
    [digit, adic.ring.rem(&quotient, key)]
}

/// The value of the cofactor and of a key, rounded up. No denominator at this prime has a larger exponent.
fn depth<M: Plain>(adic: &Adic<M>, f: &ModPoly<M>, Leaf { valuation, key }: &Leaf<'_, M>) -> u64 {
    let [_, cofactor] = first_digits(adic, f, key);
    ((valuation.value(&cofactor) + valuation.key_value()) as u64).div_ceil(valuation.ramification() as u64)
}

impl<'a, M: Plain> Factors<'a, M> {
    /// The values up to `extra` will be known, besides those that bases and generators need. The inner error is the
    /// precision that this takes, if there is too little.
    pub fn lift(
        adic: &'a Adic<M>,
        f: &'a ModPoly<M>,
        mut leaves: Vec<Leaf<'a, M>>,
        extra: u64,
    ) -> IfField<Result<Self, u64>, M> {
        let deepest = leaves.iter().map(|leaf| depth(adic, f, leaf)).max().unwrap_or(0);
        // A key that is off by the accuracy has coefficients that are off by the depth less.
        let is_irreducible = leaves.iter().all(|leaf| leaf.key.degree() == f.degree());
        let (accuracy, spare) = if is_irreducible { (deepest + 2, 0) } else { (2 * deepest + 2, 2 * deepest) };
        let accuracy = accuracy.max(extra + 1);
        if adic.precision < accuracy + spare {
            return Ok(Err(accuracy + spare));
        }
        for leaf in &mut leaves {
            leaf.key = if is_irreducible { f.clone() } else { improved(adic, f, leaf, accuracy)? };
        }
        Ok(Ok(Self { adic, f, leaves, accuracy }))
    }

    /// The value of a polynomial at one prime, in units of 1/e. It is cut off at the accuracy.
    pub fn value(&self, prime: usize, a: &ModPoly<M>) -> i64 {
        let Leaf { valuation, key } = &self.leaves[prime];
        valuation.value(&self.adic.ring.rem(a, key)).min(self.accuracy as i64 * valuation.ramification())
    }

    /// The product of the keys, and f over that: the factor of f whose primes are not among the leaves.
    pub fn product_and_rest(&self) -> (ModPoly<M>, ModPoly<M>) {
        let ring = &self.adic.ring;
        let product = self.leaves.iter().fold(ring.one(), |product, leaf| ring.mul(&product, &leaf.key));
        let rest = ring.div(self.f, &product);
        (product, rest)
    }
}

/// Single-factor lifting (Guàrdia, Nart and Pauli). With f = a + b phi + ..., a step adds a/b to phi. The inverse of b
/// is kept times p^shift, so that it is integral, and takes one step of Newton's method each time too.
fn improved<M: Plain>(adic: &Adic<M>, f: &ModPoly<M>, leaf: &Leaf<'_, M>, accuracy: u64) -> IfField<ModPoly<M>, M> {
    let ring = &adic.ring;
    let valuation = &leaf.valuation;
    let shift = depth(adic, f, leaf);
    let field = valuation.field();
    let e = valuation.ramification();
    let scale = ring.poly(vec![adic.power_of_p(shift)]);
    let mut key = leaf.key.clone();
    let [_, b] = first_digits(adic, f, &leaf.key);
    let of_b = valuation.value(&b);
    let of_scale = e * shift as i64;
    let residue = field.mul(&valuation.residue(&scale, of_scale), &field.try_inverse(&valuation.residue(&b, of_b))?);
    let mut inverse = valuation.lift(&residue, of_scale - of_b);
    for _ in 0..MOST_STEPS {
        let [a, b] = first_digits(adic, f, &key);
        if valuation.value(&a) - of_b >= e * accuracy as i64 {
            return Ok(key);
        }
        let correction = ring.sub(&ring.add(&scale, &scale), &ring.mul_mod(&b, &inverse, &key));
        inverse = adic.divided(&ring.mul_mod(&inverse, &correction, &key), shift);
        key = ring.add(&key, &adic.divided(&ring.mul_mod(&a, &inverse, &key), shift));
    }
    unreachable!("Newton's method converges from a side of length 1")
}
