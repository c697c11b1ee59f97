//! Factoring over Z: degree patterns, Hensel lifting, and recombination as a knapsack.

use super::modular::{ModPoly, PolyRing};
use super::{dense::ZPoly, resultant::gcd};
use crate::arith::modulus::{Big, Modulus, Word};
use crate::arith::{primality::is_prime_word, rng::Rng};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// The knapsack is solved by meeting in the middle, with tables of up to 2^(this/2) sums.
pub const MAX_MODULAR_FACTORS: usize = 44;

#[derive(Clone, Debug, PartialEq)]
pub enum Splitting {
    Irreducible,
    /// A proper primitive factor.
    Factor(ZPoly),
    /// There are more than `MAX_MODULAR_FACTORS` factors modulo every prime tried.
    Undecided,
}

/// The degrees, up to half of the whole, that a factor over Z may still have. The last entry is true.
pub struct PossibleDegrees(Vec<bool>);

impl PossibleDegrees {
    pub fn new(degree: usize) -> Self {
        Self(vec![true; degree / 2 + 1])
    }

    fn largest(&self) -> usize {
        self.0.len() - 1
    }

    /// Takes a monic reduction into account. Returns the degrees of its factors that are small enough to matter,
    /// or `None` if it is not squarefree.
    pub fn restrict(&mut self, ring: &PolyRing<Word>, f: &ModPoly<Word>) -> Option<Vec<usize>> {
        let degrees = ring.is_squarefree(f).then(|| ring.factor_degrees_up_to(f, self.largest()))?;
        let mut sums = vec![false; self.0.len()];
        sums[0] = true;
        for &d in &degrees {
            (d..sums.len()).rev().for_each(|i| sums[i] |= sums[i - d]);
        }
        self.0.iter_mut().zip(sums).for_each(|(possible, reached)| *possible &= reached);
        while self.0.pop_if(|possible| !*possible).is_some() {}
        Some(degrees)
    }

    pub fn prove_irreducible(&self) -> bool {
        self.largest() == 0
    }
}

/// Decides whether a primitive polynomial of positive degree is irreducible.
pub fn split(f: &ZPoly) -> Splitting {
    if f.degree() == 1 {
        return Splitting::Irreducible;
    }
    if f.coefficient(0).is_zero() {
        return Splitting::Factor(ZPoly::from_words(&[0, 1]));
    }
    let repeated = gcd(f, &f.derivative());
    if repeated.degree() > 0 {
        return Splitting::Factor(repeated);
    }
    match split_monic(&f.monic_transform()) {
        Splitting::Factor(g) => Splitting::Factor(g.stretched(&f.leading()).primitive()),
        verdict => verdict,
    }
}

/// The distinct primitive irreducible factors of a non-zero polynomial, unless one is undecided.
pub fn irreducible_factors(f: &ZPoly) -> Option<Vec<ZPoly>> {
    let (mut pending, mut factors) = (vec![f.primitive()], Vec::new());
    while let Some(g) = pending.pop() {
        match (g.degree() > 0).then(|| split(&g)) {
            None => {}
            Some(Splitting::Irreducible) => factors.push(g),
            Some(Splitting::Factor(h)) => pending.extend([g.exact_quotient(&h)?, h]),
            Some(Splitting::Undecided) => return None,
        }
    }
    factors.sort();
    factors.dedup();
    Some(factors)
}

fn split_monic(f: &ZPoly) -> Splitting {
    let (mut degrees, mut patterns) = (PossibleDegrees::new(f.degree()), Vec::new());
    // The fewest factors that a factor over Z could be made of, and the prime for that.
    let mut best = (0, 0);
    for p in (2..).filter(|&p| is_prime_word(p)) {
        let ring = PolyRing::new(Word::of(p));
        let Some(pattern) = degrees.restrict(&ring, &ring.reduce(f)) else { continue };
        if degrees.prove_irreducible() {
            return Splitting::Irreducible;
        }
        patterns.push((pattern, p));
        let useful =
            |(pattern, p): &(Vec<usize>, u64)| (pattern.iter().filter(|&&d| d <= degrees.largest()).count(), *p);
        best = patterns.iter().map(useful).min().unwrap_or(best);
        // More primes are worth trying where lifting would be dear, or the knapsack large.
        let is_dear = (best.0 > 30 && f.degree() <= 256) || (f.degree() > 100 && best.0 <= 30 && patterns.len() < 12);
        if patterns.len() >= if is_dear { 30 } else { 6 } {
            break;
        }
    }
    let ring = PolyRing::new(Word::of(best.1));
    let mut factors = ring.factors_up_to(&ring.reduce(f), degrees.largest());
    // The larger factors stay together and come last, where the knapsack leaves them out.
    factors.extend(
        Some(factors.iter().fold(ring.reduce(f), |rest, g| ring.div(&rest, g))).filter(|rest| rest.degree() > 0),
    );
    // For a true factor g, the coefficients of g and of f g'/g are below n 2^n |f|. Weights of 32 bits on n of
    // them, and 72 bits to spare, make their weighted sum less than 2^-64 of the modulus.
    let bits = f.degree() as u64 + f.norm_bits() + 2 * u64::from(f.degree().ilog2() + 1) + 32 + 72;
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
    let (g, h) = (product(left), product(right));
    // Invariant, modulo m: g divides f, and s is the inverse of f/g modulo g.
    let (mut s, mut g, mut m) = (ring.lift(&ring.inverse_mod(&h, &g)), ring.lift(&g), ring.scalars.value());
    let mut h = ring.lift(&h);
    while m < *target {
        m = (&m * &m).min(target.clone());
        let wide = PolyRing::new(Big::new(&m));
        let (whole, old, inverse) = (wide.reduce(f), wide.reduce(&g), wide.reduce(&s));
        let new = wide.add(&old, &wide.mul_mod(&inverse, &wide.rem(&whole, &old), &old));
        let cofactor = wide.div(&whole, &new);
        let error = wide.sub(&wide.mul_mod(&inverse, &cofactor, &new), &wide.one());
        s = wide.lift(&wide.sub(&inverse, &wide.mul_mod(&inverse, &error, &new)));
        (g, h) = (wide.lift(&new), wide.lift(&cofactor));
    }
    [hensel_lift(ring, &g, left, target), hensel_lift(ring, &h, right, target)].concat()
}

/// Finds a set of the lifted factors whose product is a factor over Z.
///
/// The map g -> f g'/g turns products into sums, and is small on true factors. So each lifted factor gets a
/// fraction of the modulus, and the fractions of a true factor add up to an integer, give or take their rounding.
fn recombine(f: &ZPoly, lifted: &[ZPoly], modulus: &BigInt) -> Splitting {
    let (ring, mut rng) = (PolyRing::new(Big::new(modulus)), Rng::new(0));
    let weights: Vec<BigInt> = (0..f.degree()).map(|_| (rng.word() >> 32).into()).collect();
    let fraction = |g: &ZPoly| {
        let image = ring.mul(&ring.div(&ring.reduce(f), &ring.reduce(g)), &ring.reduce(&g.derivative()));
        let sum = ring.scalars.dot(image.coefficients().iter().zip(&weights));
        (sum << 64u32).div_floor(modulus).to_u64().expect("a fraction below 1")
    };
    // A factor or its cofactor avoids the last lifted factor.
    let used = (lifted.len() - 1).min(MAX_MODULAR_FACTORS - 1);
    let fractions: Vec<u64> = lifted[..used].iter().map(fraction).collect();
    let sums = |part: &[u64]| {
        part.iter()
            .fold(vec![0u64], |sums, x| sums.iter().copied().chain(sums.iter().map(|s| s.wrapping_add(*x))).collect())
    };
    let mut low: Vec<(u64, u64)> = sums(&fractions[..used / 2]).into_iter().zip(0..).collect();
    low.sort_unstable();
    let slack = used as u64 + 2;
    for (sum, high) in sums(&fractions[used / 2..]).into_iter().zip(0u64..) {
        let least = sum.wrapping_neg().wrapping_sub(slack);
        let start = low.partition_point(|&(x, _)| x < least);
        let near = low[start..].iter().chain(&low[..start]).take_while(|(x, _)| x.wrapping_sub(least) <= 2 * slack);
        for set in near.map(|(_, set)| set | high << (used / 2)).filter(|&set| set != 0) {
            let chosen = (0..used).filter(|i| set >> i & 1 == 1);
            let g = chosen.fold(ZPoly::one(), |g, i| (&g * &lifted[i]).centred(modulus));
            debug_assert!(g.leading().is_one());
            if f.exact_quotient(&g).is_some() {
                return Splitting::Factor(g);
            }
        }
    }
    if lifted.len() > MAX_MODULAR_FACTORS { Splitting::Undecided } else { Splitting::Irreducible }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The minimal polynomial of the sum of the square roots of the primes.
    fn swinnerton_dyer(primes: &[i64]) -> ZPoly {
        let t = ZPoly::from_words(&[0, 1]);
        primes.iter().fold(t.clone(), |f, &p| {
            let (mut even, mut odd) = (ZPoly::default(), ZPoly::default());
            for c in f.coefficients().iter().rev() {
                (even, odd) =
                    (&(&(&even * &t) + &odd.scaled(&p.into())) + &ZPoly::new(vec![c.clone()]), &(&odd * &t) + &even);
            }
            &(&even * &even) - &(&odd * &odd).scaled(&p.into())
        })
    }

    #[test]
    fn polynomials_that_split_modulo_every_prime_are_decided() {
        assert_eq!(split(&swinnerton_dyer(&[2, 3, 5, 7, 11, 13])), Splitting::Irreducible);
        let mut planted =
            vec![swinnerton_dyer(&[2, 3, 5, 7]), swinnerton_dyer(&[3, 5, 11]), ZPoly::from_words(&[1, 0, 6])];
        let f = planted.iter().fold(planted[2].scaled(&(-10).into()), |f, g| &f * g);
        planted.sort();
        assert_eq!(irreducible_factors(&f), Some(planted));
    }
}
