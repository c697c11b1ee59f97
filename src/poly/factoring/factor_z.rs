//! Factoring over Z: degree patterns, Hensel lifting and recombination.

use super::cyclotomic_factors;
use super::patterns::PossibleDegrees;
use super::recombination::{SPARE_BITS, recombine};
use crate::arith::modulus::{Big, Modulus, Word};
use crate::arith::primality::is_prime_word;
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::resultant::gcd;
use num_bigint::BigInt;
use num_traits::Zero;

/// How many reductions are tried before lifting: for a low degree, otherwise, and where all have many factors.
const PATTERNS: [usize; 3] = [6, 20, 30];

/// The primes from here on are tried where small ones make no headway.
const LARGE_PRIME: u64 = 10_000;

/// Up to this degree, lifting is as quick as looking for factors from roots of unity.
const LOW_DEGREE: usize = 16;

/// If this many primes give no squarefree reduction, a repeated factor is looked for.
const SQUAREFREE_TRIES: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub enum FactorSearch {
    Irreducible,
    /// A proper primitive factor.
    Factor(ZPoly),
    /// The lattice of the recombination did not settle it.
    Undecided,
}

/// Decides whether a primitive polynomial of positive degree is irreducible.
pub fn split(f: &ZPoly) -> FactorSearch {
    if f.degree() == 1 {
        return FactorSearch::Irreducible;
    }
    if f.coefficient(0).is_zero() {
        return FactorSearch::Factor(ZPoly::from_words(&[0, 1]));
    }
    match split_monic(&f.monic_transform()) {
        FactorSearch::Factor(g) => FactorSearch::Factor(g.stretched(&f.leading()).primitive()),
        verdict => verdict,
    }
}

/// The distinct primitive irreducible factors of a non-zero polynomial, unless one is undecided.
pub fn irreducible_factors(f: &ZPoly) -> Option<Vec<ZPoly>> {
    let mut pending = vec![f.primitive()];
    let mut factors = Vec::new();
    while let Some(g) = pending.pop() {
        match (g.degree() > 0).then(|| split(&g)) {
            None => {}
            Some(FactorSearch::Irreducible) => factors.push(g),
            Some(FactorSearch::Factor(h)) => pending.extend([g.exact_quotient(&h)?, h]),
            Some(FactorSearch::Undecided) => return None,
        }
    }
    factors.sort();
    factors.dedup();
    Some(factors)
}

/// The verdict, if f has a factor from roots of unity with a wanted degree.
fn by_roots_of_unity(f: &ZPoly, is_wanted: impl Fn(usize) -> bool) -> Option<FactorSearch> {
    let g = (f.degree() > LOW_DEGREE).then(|| cyclotomic_factors::find(f, is_wanted))??;
    Some(if g == *f { FactorSearch::Irreducible } else { FactorSearch::Factor(g) })
}

fn split_monic(f: &ZPoly) -> FactorSearch {
    // The cyclotomic polynomials are reciprocal, and most are reducible modulo every prime.
    if f.coefficients().iter().eq(f.coefficients().iter().rev())
        && let Some(verdict) = by_roots_of_unity(f, |degree| degree == f.degree())
    {
        return verdict;
    }
    let mut degrees = PossibleDegrees::by_polygons(f);
    let mut patterns = Vec::new();
    // The fewest factors that a factor over Z could be made of, and the prime for that.
    let mut best = (0, 0);
    let mut small = (2..LARGE_PRIME).filter(|&p| is_prime_word(p));
    let mut large = (LARGE_PRIME..).filter(|&p| is_prime_word(p));
    for i in 0.. {
        // Large coefficients such as n! may vanish at all small primes, and leave the same low factor at each.
        let is_stuck = patterns.len() >= PATTERNS[0] && degrees.largest() <= 4 && f.height_bits() > 64;
        let p = small.next().filter(|_| !is_stuck).or_else(|| large.next()).expect("there is always another prime");
        if degrees.prove_irreducible() {
            return FactorSearch::Irreducible;
        }
        if i == SQUAREFREE_TRIES
            && patterns.is_empty()
            && let Some(repeated) = Some(gcd(f, &f.derivative())).filter(|g| g.degree() > 0)
        {
            return FactorSearch::Factor(repeated);
        }
        let useful =
            |(pattern, p): &(Vec<usize>, u64)| (pattern.iter().filter(|&&d| d <= degrees.largest()).count(), *p);
        best = patterns.iter().map(useful).min().unwrap_or(best);
        let has_many = best.0 > 30 && f.degree() <= 256;
        if patterns.len() >= PATTERNS[usize::from(f.degree() > 16) + usize::from(has_many)] {
            break;
        }
        patterns.extend(degrees.restrict(p, &PolyRing::new(Word::of(p)).reduce(f)).map(|pattern| (pattern, p)));
    }
    if let Some(verdict) = by_roots_of_unity(f, |degree| degree <= degrees.largest() || degree == f.degree()) {
        return verdict;
    }
    let ring = PolyRing::new(Word::of(best.1));
    let mut factors = ring.factors_up_to(&ring.reduce(f), degrees.largest());
    // The larger factors stay together and come last, where the recombination leaves them out.
    factors.extend(
        Some(factors.iter().fold(ring.reduce(f), |rest, g| ring.div(&rest, g))).filter(|rest| rest.degree() > 0),
    );
    // For a true factor g, the coefficients of g and of f g'/g are below n 2^n |f|, and n of them are added up.
    let bits = f.degree() as u64 + f.norm_bits() + 2 * u64::from(f.degree().ilog2() + 1) + SPARE_BITS;
    let modulus = BigInt::from(best.1).pow((bits as f64 / (best.1 as f64).log2()) as u32 + 1);
    let lifted = hensel_lift(&ring, f, &factors, &modulus);
    recombine(f, &lifted, &modulus)
}

/// Lifts the coprime monic factors of f modulo p to factors modulo `target`, a power of p.
fn hensel_lift(ring: &PolyRing<Word>, f: &ZPoly, factors: &[ModPoly<Word>], target: &BigInt) -> Vec<ZPoly> {
    if factors.len() == 1 {
        return vec![f.modulo(target)];
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let product = |half: &[ModPoly<Word>]| half.iter().fold(ring.one(), |g, h| ring.mul(&g, h));
    let g = product(left);
    let h = product(right);
    // Invariant, modulo m: g divides f, and s is the inverse of f/g modulo g.
    let mut s = ring.lift(&ring.inverse_mod(&h, &g));
    let mut g = ring.lift(&g);
    let mut m = ring.scalars.value();
    let mut h = ring.lift(&h);
    while m < *target {
        m = (&m * &m).min(target.clone());
        let wide = PolyRing::new(Big::new(&m));
        let whole = wide.reduce(f);
        let old = wide.reduce(&g);
        let inverse = wide.reduce(&s);
        let new = wide.add(&old, &wide.mul_mod(&inverse, &wide.rem(&whole, &old), &old));
        let cofactor = wide.div(&whole, &new);
        let error = wide.sub(&wide.mul_mod(&inverse, &cofactor, &new), &wide.one());
        s = wide.lift(&wide.sub(&inverse, &wide.mul_mod(&inverse, &error, &new)));
        g = wide.lift(&new);
        h = wide.lift(&cofactor);
    }
    [hensel_lift(ring, &g, left, target), hensel_lift(ring, &h, right, target)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::classical::dickson_second;

    /// The minimal polynomial of the sum of the square roots of the primes.
    fn swinnerton_dyer(primes: &[i64]) -> ZPoly {
        let t = ZPoly::from_words(&[0, 1]);
        primes.iter().fold(t.clone(), |f, &p| {
            let mut even = ZPoly::default();
            let mut odd = ZPoly::default();
            for c in f.coefficients().iter().rev() {
                (even, odd) =
                    (&(&(&even * &t) + &odd.scaled(&p.into())) + &ZPoly::new(vec![c.clone()]), &(&odd * &t) + &even);
            }
            &(&even * &even) - &(&odd * &odd).scaled(&p.into())
        })
    }

    /// The factors are as many as the divisors of n that the classical formulas have.
    #[test]
    fn the_factors_from_roots_of_unity_are_all_found() {
        for n in [60, 77, 105, 128] {
            let divisors = |n: u64, least: u64| (least..=n).filter(|d| n.is_multiple_of(*d)).count();
            let powers = &ZPoly::monomial(1.into(), n as usize) - &ZPoly::one();
            let [chebyshev, fibonacci] = [1, -1].map(|a| dickson_second(n - 1, &a.into()));
            for (f, count) in [(powers, divisors(n, 1)), (chebyshev, divisors(2 * n, 3)), (fibonacci, divisors(n, 2))] {
                let factors = irreducible_factors(&f).unwrap();
                assert_eq!((factors.len(), factors.iter().fold(ZPoly::one(), |g, h| &g * h)), (count, f));
            }
        }
    }

    #[test]
    fn polynomials_that_split_modulo_every_prime_are_decided() {
        assert_eq!(split(&swinnerton_dyer(&[2, 3, 5, 7, 11, 13])), FactorSearch::Irreducible);
        // 64 factors or more modulo every prime.
        let wide = swinnerton_dyer(&[2, 3, 5, 7, 11, 13, 17]);
        assert_eq!(split(&wide), FactorSearch::Irreducible);
        let mut halves = vec![swinnerton_dyer(&[2, 3, 5, 7, 11, 13]), swinnerton_dyer(&[2, 3, 5, 7, 11, 17])];
        halves.sort();
        assert_eq!(irreducible_factors(&(&halves[0] * &halves[1])), Some(halves));
        let mut planted =
            vec![swinnerton_dyer(&[2, 3, 5, 7]), swinnerton_dyer(&[3, 5, 11]), ZPoly::from_words(&[1, 0, 6])];
        let f = planted.iter().fold(planted[2].scaled(&(-10).into()), |f, g| &f * g);
        planted.sort();
        assert_eq!(irreducible_factors(&f), Some(planted));
    }
}
