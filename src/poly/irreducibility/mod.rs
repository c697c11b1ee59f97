//! Whether a monic polynomial defines a field: by theorem where one applies, else by factoring.

pub mod capelli;
mod small_factors;
pub mod theorems;
mod towers;

use super::dense::ZPoly;
use super::factoring::cycle_types;
use super::factoring::factor_z::{FactorSearch, split};
use super::factoring::patterns::{PossibleDegrees, is_squarefree_mod};
use super::modular::PolyRing;
use super::resultant::{discriminant, gcd, large_primes};
use super::shapes::blocks::TwoBlocks;
use super::shapes::circuit::Circuit;
use super::shapes::shaped::{Shape, Shaped};
use super::small::SmallPoly;
use super::sparse::SparsePoly;
use super::trinomial::Trinomial;
use crate::arith::integer::exact_root;
use crate::arith::modulus::Word;
use crate::arith::primes::primes_between;
use theorems::by_theorem;

/// The largest degree of a polynomial that is handled in dense form.
pub const DENSE_DEGREE: u64 = 1024;

/// Up to this degree a member of a search is factored, in some 60 ms, if nothing else decides it.
const FACTORED_DEGREE: u64 = 1000;

/// Up to this degree factoring is quick enough to be done for every member of a family.
const QUICK_DEGREE: u64 = 16;

/// Above this degree, looking for the usual small factors is quicker than finding them by lifting. Up to it, the parts
/// of a member that is itself too large are factored, since a search may have millions of those.
const LIFTED_DEGREE: u64 = 100;

/// What is proved about a monic polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Irreducible,
    /// Reducible, with a non-zero discriminant.
    Reducible,
    /// The discriminant is zero.
    Inseparable,
    Unknown,
}

impl Nature {
    fn separable(irreducible: bool) -> Self {
        if irreducible { Self::Irreducible } else { Self::Reducible }
    }

    fn reducible(is_inseparable: Option<bool>) -> Self {
        is_inseparable
            .map_or(Self::Unknown, |is_inseparable| if is_inseparable { Self::Inseparable } else { Self::Reducible })
    }
}

/// The nature of a small monic polynomial with a non-zero discriminant.
pub fn classify_separable(f: &SmallPoly) -> Nature {
    if let Some(verdict) = f.is_irreducible().or_else(|| capelli::by_norm(f)) {
        return Nature::separable(verdict);
    }
    let f = f.to_dense();
    if cycle_types::prove_irreducible(&f, &discriminant(&f)) { Nature::Irreducible } else { by_factoring(&f) }
}

/// Decides what can be decided. Unless `thorough`, only theorems and quick factoring are used.
pub fn classify(f: &SparsePoly, thorough: bool) -> Nature {
    classify_within(f, thorough.then_some(if f.degree() <= FACTORED_DEGREE { FACTORED_DEGREE } else { LIFTED_DEGREE }))
}

/// If there is a limit, the structure of f is used too, and f or its parts are factored up to that degree.
fn classify_within(f: &SparsePoly, limit: Option<u64>) -> Nature {
    if let Some(verdict) = by_theorem(f) {
        return verdict;
    }
    if f.degree() > QUICK_DEGREE {
        match limit.map(|limit| by_structure(f, limit)) {
            None => return Nature::Unknown,
            Some(Some(true)) => return Nature::Irreducible,
            Some(Some(false)) => return Nature::reducible(is_inseparable(f)),
            Some(None) if Some(f.degree()) > limit => return Nature::Unknown,
            Some(None) => {}
        }
    }
    if f.height_bits() > if f.degree() > QUICK_DEGREE { 1 << 14 } else { 256 } && by_reduction(f) {
        return Nature::Irreducible;
    }
    let small = SmallPoly::from_sparse(f).filter(|f| f.discriminant().is_some_and(|d| d != 0));
    small.map_or_else(
        || f.expand(DENSE_DEGREE).map_or(Nature::Unknown, |f| by_factoring(&f)),
        |f| classify_separable(&f),
    )
}

/// The same for a polynomial with a shape. It is multiplied out only if the shape does not tell.
pub fn classify_shaped(f: &Shaped, thorough: bool) -> Nature {
    match f.is_inseparable() {
        Some(true) => return Nature::Inseparable,
        Some(false) if thorough || f.degree() <= QUICK_DEGREE => {}
        _ => return Nature::Unknown,
    }
    let by_shape = match &f.shape {
        Shape::Tower(tower) => towers::is_irreducible(tower),
        // No theorem serves these, and the tenth iterate of a quadratic map has degree 1024.
        Shape::Pullback(_) => return f.expansion().map_or(Nature::Unknown, |f| classify_within(f, Some(DENSE_DEGREE))),
        Shape::Blocks(blocks) if theorems::is_perron_quotient(blocks) => Some(true),
        Shape::Blocks(blocks) => theorems::by_shift(blocks)
            .or_else(|| (f.degree() > LIFTED_DEGREE && small_factors::divide_blocks(blocks)).then_some(false)),
    };
    by_shape.map_or_else(|| f.expansion().map_or(Nature::Unknown, |f| classify(f, true)), Nature::separable)
}

/// Whether f is irreducible, if a small factor or Capelli's theorem tells.
fn by_structure(f: &SparsePoly, limit: u64) -> Option<bool> {
    if f.constant().is_zero() {
        return Some(false);
    }
    match f.deflated() {
        (g, n @ 2..) => by_outer_part(&g, limit, || capelli::stays_irreducible(&g, n, limit)),
        _ if f.degree() > LIFTED_DEGREE && small_factors::divide_sparse(f) => Some(false),
        _ => {
            // With a root b of g, f is irreducible unless b^2 - 4 is a square, and that has the norm g(2) g(-2).
            let g = f.half_of_reciprocal(DENSE_DEGREE)?;
            let norm = g.evaluate(&2.into()) * g.evaluate(&(-2).into());
            by_outer_part(&(&g).into(), limit, || exact_root(&norm, 2).is_none().then_some(true))
        }
    }
}

/// Whether a composition with the outer part g is irreducible. `stays` tells that, if g is.
fn by_outer_part(g: &SparsePoly, limit: u64, stays: impl FnOnce() -> Option<bool>) -> Option<bool> {
    match classify_within(g, Some(limit)) {
        Nature::Irreducible => stays(),
        Nature::Unknown => None,
        Nature::Reducible | Nature::Inseparable => Some(false),
    }
}

/// Whether the discriminant is zero. `None` if it seems so, but the coefficients are too large to prove it.
pub fn is_inseparable(f: &SparsePoly) -> Option<bool> {
    if f.terms().last().is_some_and(|(lowest, _)| *lowest >= 2) {
        return Some(true);
    }
    if let Some(trinomial) = Trinomial::of(f) {
        let survives = |p: u64| trinomial.core_mod(&Word::of(p)) != 0;
        let is_quickly_separable = f.height_bits() > 256 && large_primes().take(3).any(survives);
        return if is_quickly_separable { Some(false) } else { trinomial.is_inseparable() };
    }
    if f.degree() > DENSE_DEGREE {
        return match f.deflated() {
            (_, 1) => TwoBlocks::of_sparse(f)?.is_inseparable(),
            (g, _) => Some(g.constant().is_zero() || is_inseparable(&g)?),
        };
    }
    let survives = |p: u64| is_squarefree_mod(p, &f.reduce(&PolyRing::new(Word::of(p))));
    if [251, 241].into_iter().chain(large_primes().take(3)).any(survives) {
        return Some(false);
    }
    f.expand(DENSE_DEGREE).map(|f| gcd(&f, &f.derivative()).degree() > 0)
}

fn by_factoring(f: &ZPoly) -> Nature {
    match split(f) {
        FactorSearch::Irreducible => Nature::Irreducible,
        FactorSearch::Undecided => Nature::Unknown,
        FactorSearch::Factor(_) if gcd(f, &f.derivative()).degree() > 0 => Nature::Inseparable,
        FactorSearch::Factor(_) => Nature::Reducible,
    }
}

/// Whether the degrees of the factors modulo small primes leave no room for a factor over Z.
fn by_reduction(f: &SparsePoly) -> bool {
    let mut degrees = PossibleDegrees::new(f.degree() as usize);
    primes_between(3, if f.degree() <= QUICK_DEGREE { 500 } else { 30 }).into_iter().any(|p| {
        degrees.restrict(p.into(), &f.reduce(&PolyRing::new(Word::of(p.into())))).is_some()
            && degrees.prove_irreducible()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_theorem_agrees_with_factoring() {
        let mut decided = 0;
        for (n, m) in (2..=18).flat_map(|n| (1..n).map(move |m| (n, m))) {
            for (a, b) in (-4..=4).flat_map(|a| [-27, -8, -4, -3, -2, -1, 0, 1, 2, 3, 4, 7, 64].map(|b| (a, b))) {
                let mut coefficients = vec![0; n + 1];
                coefficients[n] = 1;
                coefficients[m] = a;
                coefficients[0] = b;
                let f = ZPoly::from_words(&coefficients);
                let sparse = SparsePoly::from(&f);
                let truth = by_factoring(&f);
                assert_eq!(is_inseparable(&sparse), Some(truth == Nature::Inseparable), "{f}");
                if let Some(verdict) = by_theorem(&sparse) {
                    assert_eq!(verdict, truth, "{f}");
                    decided += 1;
                }
            }
        }
        assert!(decided > 8000);
    }

    #[test]
    fn certificates_agree_with_factoring() {
        let mut rng = crate::arith::rng::Rng::new(31);
        let mut seen = [0; 3];
        for _ in 0..1500 {
            let scale = [1, 1, 2, 4, 6][rng.below(5) as usize];
            let words: Vec<i64> = (0..=rng.below(4)).map(|_| scale * rng.between(-4, 4)).chain([1]).collect();
            let f = SparsePoly::inflate(&ZPoly::from_words(&words), 1 + rng.below(16), 0);
            let truth = by_factoring(&f.expand(DENSE_DEGREE).unwrap());
            assert_eq!(classify(&f, true), truth, "{f}");
            seen[truth as usize] += 1;
        }
        assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
    }

    #[test]
    fn members_of_any_degree_are_decided() {
        let nature = |terms: &[(u64, i64)]| {
            classify(
                &SparsePoly::new(terms.iter().map(|&(e, c)| (e, num_bigint::BigInt::from(c).into())).collect()),
                true,
            )
        };
        let n = 1_000_000_007;
        assert_eq!(nature(&[(2 * n, 1), (n, -2), (0, -1)]), Nature::Irreducible);
        assert_eq!(nature(&[(n, 1), (1, 1), (0, 8)]), Nature::Irreducible);
        assert_eq!(nature(&[(n, 1), (1, 7), (0, 1)]), Nature::Irreducible);
        // The root of T^2 - 4T - 1 is the cube of the golden ratio.
        assert_eq!(nature(&[(6 * n, 1), (3 * n, -4), (0, -1)]), Nature::Reducible);
        assert_eq!(nature(&[(2 * n, 1), (n, 5), (0, 6)]), Nature::Reducible);
    }
}
