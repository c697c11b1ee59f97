//! Monic polynomials that are known by how to evaluate them, and what that is enough for.

use super::algebra::{Algebra, AtResidue, Exact, Fraction, ModPolys};
use crate::arith::integer::power;
use crate::arith::modulus::{Modulus, Word};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::resultant::resultant;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// A prime at which accidents are rare, and whose products fit a word.
pub const TRIAL_PRIME: u64 = 4_294_967_291;

pub trait Circuit {
    fn degree(&self) -> u64;

    /// The polynomial times its divisor.
    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element;

    /// A monic polynomial by which the numerator is still to be divided.
    fn divisor(&self) -> Option<&ZPoly> {
        None
    }

    /// The remainder by a monic polynomial that is not constant.
    fn remainder<M: Modulus>(&self, ring: &PolyRing<M>, modulus: &ModPoly<M>) -> ModPoly<M> {
        match (self.divisor().map(|divisor| ring.reduce(divisor)), modulus.coefficients()) {
            (None, [constant, _]) => {
                ring.poly(vec![self.numerator(&AtResidue(&ring.scalars, ring.scalars.neg(constant)))])
            }
            (None, _) => self.numerator(&ModPolys(ring, Some(modulus))),
            (Some(divisor), _) => {
                ring.div(&self.numerator(&ModPolys(ring, Some(&ring.mul(modulus, &divisor)))), &divisor)
            }
        }
    }

    /// The dense reduction. The caller bounds the degree.
    fn reduction<M: Modulus>(&self, ring: &PolyRing<M>) -> ModPoly<M> {
        let numerator = self.numerator(&ModPolys(ring, None));
        self.divisor().map_or(numerator.clone(), |divisor| ring.div(&numerator, &ring.reduce(divisor)))
    }

    /// The remainder over Q by a polynomial that is not constant, or with none the polynomial itself. `None` if that
    /// needs numbers of more than these bits.
    fn exact_remainder(&self, modulus: Option<&ZPoly>, most_bits: u64) -> Option<Fraction> {
        let wider = modulus.zip(self.divisor()).map(|(modulus, divisor)| modulus * divisor);
        let exact = Exact::new(wider.as_ref().or(modulus), most_bits);
        let value = exact.checked(self.numerator(&exact))?;
        Some(match self.divisor() {
            Some(divisor) => Fraction { numerator: value.numerator.div_rem(divisor).0, ..value },
            None => value,
        })
    }

    /// The absolute value of the resultant with a polynomial that is not constant, within the same limit.
    fn resultant_with(&self, g: &ZPoly, most_bits: u64) -> Option<BigInt> {
        let Fraction { numerator, exponent } = self.exact_remainder(Some(g), most_bits)?;
        if numerator.is_zero() {
            return Some(BigInt::ZERO);
        }
        // The resultant is lead^(deg f) times the product of f over the roots of g.
        let lead = g.leading().abs();
        let value = resultant(g, &numerator).abs();
        let below = numerator.degree() as u64 + exponent * g.degree() as u64;
        let scale = power(&lead, self.degree().abs_diff(below));
        Some(if self.degree() >= below { value * scale } else { value / scale })
    }

    /// The monic gcd with a polynomial that is not 0, modulo a prime.
    fn common_factor<M: Modulus>(&self, ring: &PolyRing<M>, g: &ModPoly<M>) -> ModPoly<M> {
        let g = ring.monic(g.clone());
        if g.degree() == 0 { g } else { ring.gcd(&g, &self.remainder(ring, &g)) }
    }

    /// Whether a small polynomial is proved to divide it.
    fn is_multiple_of(&self, g: &ZPoly) -> Option<bool> {
        let ring = PolyRing::new(Word::of(TRIAL_PRIME));
        if self.common_factor(&ring, &ring.reduce(g)).degree() < g.degree() {
            return Some(false);
        }
        self.exact_remainder(Some(g), EXPANDED_BITS).map(|remainder| remainder.numerator.is_zero())
    }

    /// The monic irreducible factors of a small polynomial that may divide it. `None` if they cannot be told.
    fn likely_factors_of(&self, g: &SparsePoly) -> Option<Vec<ZPoly>> {
        let ring = PolyRing::new(Word::of(TRIAL_PRIME));
        let reduced = g.reduce(&ring);
        // A monic common factor keeps its degree modulo any prime.
        if !reduced.is_zero() && self.common_factor(&ring, &reduced).degree() == 0 {
            return Some(Vec::new());
        }
        let factors = irreducible_factors(&g.expand(g.degree()).filter(|g| !g.is_zero())?)?;
        Some(factors.into_iter().filter(|factor| (factor.leading() - 1u32).is_zero()).collect())
    }
}

impl Circuit for SparsePoly {
    fn degree(&self) -> u64 {
        self.degree()
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        algebra.of(self)
    }
}

impl Circuit for ZPoly {
    fn degree(&self) -> u64 {
        self.degree() as u64
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        algebra.of(&self.into())
    }

    fn reduction<M: Modulus>(&self, ring: &PolyRing<M>) -> ModPoly<M> {
        ring.reduce(self)
    }
}
