//! Dedekind's test for a polynomial that is never expanded, given a small multiple of its repeated factors modulo p.

use crate::arith::modulus::{Modulus, with_modulus};
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::shapes::algebra::{Algebra, ModPolys};
use crate::poly::shapes::blocks::{Block, Quotient, TwoBlocks, weighted_sum};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::tower::TOWER_DEGREE;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Polynomials modulo p and modulo p^2, with residues of one type.
pub struct Rings<M: Modulus> {
    pub p: BigInt,
    pub ring: PolyRing<M>,
    pub wide: PolyRing<M>,
}

impl<M: Modulus> Rings<M> {
    /// `wide` is the integers modulo p^2.
    pub fn new(p: &BigInt, wide: M) -> Self {
        Self { p: p.clone(), ring: PolyRing::new(M::new(p)), wide: PolyRing::new(wide) }
    }

    /// The low and the high digits in base p of a polynomial modulo p^2.
    pub fn digits(&self, f: &ModPoly<M>) -> (ModPoly<M>, ModPoly<M>) {
        let (low, high) = f.coefficients().iter().map(|c| self.ring.scalars.digits(c)).unzip();
        (self.ring.poly(low), self.ring.poly(high))
    }

    /// Of the distinct irreducible factors of g modulo p, the product of those pi for which f is in (p, pi)^2.
    pub fn offending(&self, f: &(impl Circuit + ?Sized), g: &ModPoly<M>) -> ModPoly<M> {
        let ring = &self.ring;
        let wide = &self.wide;
        if g.degree() == 0 {
            return ring.one();
        }
        // Most false candidates end here, with one evaluation.
        if g.degree() == 1 && !f.remainder(wide, g).is_zero() {
            return ring.one();
        }
        // g^2 lies in each (p, pi)^2, so the remainder by it may stand for f.
        let rest = f.remainder(wide, &wide.mul(g, g));
        let reduced = self.digits(&rest).0;
        let h = ring.gcd(&ring.gcd(g, &reduced), &ring.derivative(&reduced));
        ring.gcd(&h, &self.digits(&wide.rem(&rest, &h)).1)
    }

    /// The product of the bases of some blocks modulo p.
    pub fn bases<'a>(&self, blocks: impl IntoIterator<Item = &'a Block>) -> ModPoly<M> {
        blocks
            .into_iter()
            .flatten()
            .fold(self.ring.one(), |product, (base, _)| self.ring.mul(&product, &base.reduce(&self.ring)))
    }

    fn is_live(&self, base: &SparsePoly, exponent: u64) -> bool {
        !self.ring.scalars.is_zero(&self.ring.scalars.small(exponent)) && !base.is_variable()
    }

    /// A bound on the degree of [`Self::defect`].
    pub fn defect_degree(&self, blocks: &[Block; 2]) -> u64 {
        let live = blocks.iter().flatten().filter(|(base, exponent)| self.is_live(base, *exponent));
        live.map(|(base, _)| base.degree()).sum::<u64>().saturating_mul(self.p.to_u64().unwrap_or(u64::MAX))
    }

    /// The numerator of the Fermat quotient of -X/Y, where that of a base A is (A(T^p) - A^p)/(p A^p). It is taken
    /// modulo a monic polynomial, if there is one. The prime fits a word.
    ///
    /// At a repeated root where no base vanishes, X + Y is 0 modulo p^2 exactly when this is 0.
    pub fn defect(&self, blocks: &[Block; 2], modulus: Option<&ModPoly<M>>) -> ModPoly<M> {
        let algebra = ModPolys(&self.wide, modulus);
        let p = self.p.to_u64().expect("the prime fits a word");
        let frobenius = std::cell::LazyCell::new(|| algebra.power(&algebra.variable(), p));
        let quotient = |base: &SparsePoly, exponent: u64| {
            self.is_live(base, exponent).then(|| {
                let image = if base.degree() == 0 { algebra.of(base) } else { algebra.at(base, &frobenius) };
                let power = algebra.power(&algebra.of(base), p);
                (algebra.sub(&image, &power), power)
            })
        };
        // Only for p = 2 has -1 a quotient.
        let signed = (p == 2)
            .then(|| [blocks[0].clone(), [blocks[1].clone(), vec![((&ZPoly::from_words(&[-1])).into(), 1)]].concat()]);
        self.digits(&weighted_sum(&algebra, signed.as_ref().unwrap_or(blocks), quotient)).1
    }

    /// A multiple of each pi that may offend, unless the only one known has more than this degree.
    fn candidate_factors(&self, f: &TwoBlocks, largest_degree: u64) -> Option<ModPoly<M>> {
        let ring = &self.ring;
        let bases = f.blocks.each_ref().map(|block| self.bases([block]));
        if let Some(other) = (0..2).find_map(|i| bases[i].is_zero().then_some(&bases[1 - i])) {
            return Some(other.clone());
        }
        let critical = f.critical.reduce(ring);
        if !critical.is_zero() {
            return Some(critical);
        }
        // Now X/Y is a p-th power modulo p, and every root of X + Y is repeated.
        let is_small = self.p.bits() <= 64 && self.defect_degree(&f.blocks) <= largest_degree;
        let defect = is_small.then(|| self.defect(&f.blocks, None)).filter(|defect| !defect.is_zero())?;
        Some(ring.mul(&defect, &ring.gcd(&bases[0], &bases[1])))
    }

    /// If p divides every exponent and the constants have no defect, every root of X + Y offends. Then the repeated
    /// factor is the radical of f, which is that of its p-th root.
    fn wieferich_factor(&self, f: &TwoBlocks) -> Option<ModPoly<M>> {
        let ring = &self.ring;
        let p = self.p.to_u64()?;
        let mut root = f.blocks.clone();
        let is_power = |blocks: &[Block; 2]| blocks.iter().flatten().all(|(base, e)| base.degree() == 0 || e % p == 0);
        let are_coprime = ring.gcd(&self.bases([&root[0]]), &self.bases([&root[1]])).degree() == 0;
        if !is_power(&root) || !are_coprime || f.divisor().is_some() || !self.defect(&root, None).is_zero() {
            return None;
        }
        while is_power(&root) {
            root.iter_mut().flatten().filter(|(base, _)| base.degree() > 0).for_each(|(_, exponent)| *exponent /= p);
        }
        let root = Quotient(&root, None);
        (root.degree() <= TOWER_DEGREE).then(|| ring.radical(&root.reduction(ring)))
    }
}

/// The repeated factor at p, which is 1 unless p divides the index. `None` if that needs a polynomial of more than
/// this degree.
pub fn repeated_factor(f: &TwoBlocks, p: &BigInt, largest_degree: u64) -> Option<ZPoly> {
    with_modulus!(&(p * p), |wide| {
        let rings = Rings::new(p, wide);
        let ring = &rings.ring;
        let Some(candidates) = rings.candidate_factors(f, largest_degree) else {
            return Some(ring.lift(&rings.wieferich_factor(f)?));
        };
        let roots = if candidates.degree() == 1 {
            ring.monic(candidates)
        } else {
            ring.radical(&f.common_factor(ring, &candidates))
        };
        Some(ring.lift(&rings.offending(f, &roots)))
    })
}
