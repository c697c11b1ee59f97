//! Prime ideals, and the factorization of an ideal into them.

use super::dedekind::dense::{DedekindTest, factors_mod, repeated_factor, witness};
use super::montes::{Montes, ValuedPrime};
use super::number_field::NumberField;
use super::orders::decomposition::decompose;
use super::orders::order::{Order, TriangularBasis};
use super::orders::quotient_ring::QuotientRing;
use super::orders::round2::ROUND2_DEGREE;
use super::working::note;
use crate::arith::factoring::{Budget, factor_with};
use crate::arith::integer::{coprime_part, divides, gcd, lcm, power, valuation};
use crate::arith::matrix::combine;
use crate::arith::modulus::{Big, Modulus};
use crate::error::{Error, Result, abridge};
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::print::list;
use crate::poly::rational::{Polynomial, Rational};
use crate::poly::resultant::resultant;
use num_bigint::BigInt;
use num_traits::{One, Signed};
use std::fmt;

/// Up to this degree a prime of the index is split as the texts do, by decomposing O/pO.
const DECOMPOSED_DEGREE: usize = 32;

/// The prime ideal (p, `generator`) of O_K.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrimeIdeal {
    /// The prime number below it.
    pub p: BigInt,
    /// The ramification index.
    pub e: u64,
    /// The residue degree.
    pub f: u64,
    /// The second generator.
    pub generator: Polynomial,
}

impl fmt::Display for PrimeIdeal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}, {})", self.p, self.generator)
    }
}

/// A non-zero fractional ideal as a product of prime ideals.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IdealFactorization {
    /// The norm. It is proved unless a number in `unfactored` shares a prime with the polynomial's discriminant.
    pub norm: Rational,
    /// The prime ideals with their non-zero exponents.
    pub factors: Vec<(PrimeIdeal, i64)>,
    /// Numbers that were neither split nor proved prime. The prime ideals above them are missing from `factors`.
    pub unfactored: Vec<BigInt>,
}

/// The primes above p, each with the coordinates in `order` of an element t such that t/p has a simple pole there
/// and no other.
struct PrimesAbove {
    order: Order,
    primes: Vec<(PrimeIdeal, Vec<BigInt>)>,
}

impl NumberField {
    /// The prime ideals above p, sorted by e and then f.
    pub fn split(&self, p: &BigInt) -> Result<Vec<PrimeIdeal>> {
        if self.splits_by_montes(p) {
            return Ok(self.montes_primes(p, &[], 0)?.into_iter().map(|(prime, _)| prime).collect());
        }
        Ok(self.splitting(p)?.primes.into_iter().map(|(prime, _)| prime).collect())
    }

    fn splits_by_montes(&self, p: &BigInt) -> bool {
        self.degree() > DECOMPOSED_DEGREE
            && self.check_factorable(p).is_ok()
            && repeated_factor(&self.f, p).degree() > 0
    }

    /// The primes above p, each with the least valuation of the elements, where one has at most that of p^bound.
    fn montes_primes(&self, p: &BigInt, elements: &[ZPoly], bound: u64) -> Result<Vec<(PrimeIdeal, u64)>> {
        self.check_factorable(p)?;
        let montes = Montes::new(&self.f, p);
        if self.working.is_on() {
            note!(self.working, "To split {p}:");
            montes.explain(&self.working);
            note!(
                self.working,
                "  A product of keys over a power of {p} has value 1/e at one prime, and is a unit at the others."
            );
        }
        let ideal = |ValuedPrime { e, f, generator, valuation }| {
            (PrimeIdeal { p: p.clone(), e, f, generator: self.in_alpha(generator) }, valuation)
        };
        let mut primes: Vec<(PrimeIdeal, u64)> = montes.primes(elements, bound).into_iter().map(ideal).collect();
        primes.sort_by_key(|(prime, _)| (prime.e, prime.f));
        Ok(primes)
    }

    /// The primes above p with the least valuations of some elements, given the gcd of their norms.
    fn valuations(&self, p: &BigInt, elements: &[ZPoly], norms: &BigInt) -> Result<Vec<(PrimeIdeal, u64)>> {
        let bound = valuation(norms, p);
        if self.degree() > ROUND2_DEGREE || self.splits_by_montes(p) {
            return self.montes_primes(p, elements, bound);
        }
        let PrimesAbove { order, primes } = self.splitting(p)?;
        let modulus = power(p, bound + 1);
        let algebra = QuotientRing { f: &self.f, order: &order, m: &modulus };
        let with_valuation = |(prime, complement): (PrimeIdeal, Vec<BigInt>)| {
            let valuation = least_valuation(&algebra, p, prime.e, &complement, elements);
            (prime, valuation)
        };
        Ok(primes.into_iter().map(with_valuation).collect())
    }

    fn splitting(&self, p: &BigInt) -> Result<PrimesAbove> {
        self.check_factorable(p)?;
        let f = &self.f;
        let working = &self.working;
        let root = self.root();
        note!(working, "To split {p}:");
        let ideal = |e: u64, f: usize, generator: Polynomial| PrimeIdeal {
            p: p.clone(),
            e,
            f: f as u64,
            generator: self.in_alpha(generator),
        };
        let (order, mut primes): (Order, Vec<(PrimeIdeal, Vec<BigInt>)>);
        if repeated_factor(f, p).degree() == 0 {
            if working.is_on() {
                DedekindTest::new(f, p, root, working);
            }
            note!(
                working,
                "  By the Kummer-Dedekind theorem, a factor g^e gives the prime ({p}, g({root})), with that e and f = \
                 deg g."
            );
            let prime = |(g, e): (ZPoly, u64)| {
                (ideal(e, g.degree(), Polynomial::integral(g.clone())), witness(f, &g, p).padded(f.degree()))
            };
            order = Order::equation(f.degree());
            primes = factors_mod(f, p).into_iter().map(prime).collect();
        } else {
            order = self.order_at(p)?;
            note!(
                working,
                "  So the factors of f do not give the primes. Use the order O that is maximal at {p}, with basis {}.",
                list(order.basis())
            );
            note!(working, "  The ring O/{p}O is a product of local rings, one for each prime above {p}:");
            primes = Vec::new();
            for part in decompose(f, &order, p, false)? {
                let g = &part.residue_polynomial;
                let generator = order.element(&part.uniformizer);
                note!(
                    working,
                    "    One is generated by x = {}, whose minimal polynomial there is g^{} with g = {g}.",
                    order.element(&part.generator),
                    part.e
                );
                note!(
                    working,
                    "      So e = {} and f = {}. As {generator} is g(x) there and 1 in the others, it generates the \
                     prime together with {p}.",
                    part.e,
                    part.f()
                );
                primes.push((ideal(part.e, g.degree(), generator), part.complement));
            }
        }
        primes.sort_by_key(|(prime, _)| (prime.e, prime.f));
        note!(
            working,
            "  Check: the sum of e*f is {} = {}.",
            primes.iter().map(|(q, _)| format!("{}*{}", q.e, q.f)).collect::<Vec<_>>().join(" + "),
            f.degree()
        );
        Ok(PrimesAbove { order, primes })
    }

    /// Factors the fractional ideal that the elements generate. Fails if they are all zero.
    pub fn factor_ideal(&self, generators: &[Polynomial]) -> Result<IdealFactorization> {
        self.check_degree(DENSE_DEGREE as usize, "factoring an ideal")?;
        let n = self.degree() as u64;
        let working = &self.working;
        let mut elements: Vec<Polynomial> = generators.iter().map(|x| self.in_theta(x)).collect::<Result<_>>()?;
        elements.retain(|x| !x.numerator.is_zero());
        if elements.is_empty() {
            return Err(Error::input(
                "the zero ideal has no factorization: give a generator that is not 0 in the field",
            ));
        }
        // The ideal is J/d, for an ideal J with generators in Z[theta].
        let d = elements.iter().fold(BigInt::one(), |d, x| lcm(&d, &x.denominator));
        let numerators: Vec<ZPoly> = elements.iter().map(|x| x.numerator.scaled(&(&d / &x.denominator))).collect();
        let norms: Vec<BigInt> = numerators.iter().map(|y| resultant(&self.f, y)).collect();
        for (x, norm) in elements.iter().zip(&norms) {
            note!(working, "N({x}) = {}.", Rational::new(norm.clone(), power(&d, n)));
        }
        let common = norms.iter().fold(BigInt::ZERO, |g, norm| gcd(&g, norm));
        let support = self.known_primes.iter().fold(&common * &d, |rest, p| coprime_part(&rest, p));
        let found = self.factoring(|means| factor_with(&support, Budget::new(self.effort).until(&self.stop), means));
        let known = self.known_primes.iter().filter(|p| divides(p, &(&common * &d))).cloned();
        let primes: std::collections::BTreeSet<BigInt> =
            found.primes.into_iter().map(|(p, _)| p).chain(known).collect();
        note!(
            working,
            "A prime ideal that occurs lies above a prime of the gcd of the norms or of a denominator: {{{}}}.",
            list(&primes)
        );

        let mut factors = Vec::new();
        let mut norm = BigInt::one();
        let mut unknown = common.clone();
        for p in &primes {
            for (prime, in_j) in self.valuations(p, &numerators, &common)? {
                let exponent = in_j as i64 - (prime.e * valuation(&d, p)) as i64;
                note!(
                    working,
                    "  At {prime}, of norm {p}^{}, the least valuation of a generator is {exponent}.",
                    prime.f
                );
                norm *= power(p, prime.f * in_j);
                factors.extend((exponent != 0).then_some((prime, exponent)));
            }
            unknown = coprime_part(&unknown, p);
        }
        norm *= self.index_of_span(&numerators, unknown);
        let unfactored: Vec<BigInt> = found.unfactored.into_iter().map(|(m, _)| m).collect();
        unfactored
            .iter()
            .for_each(|m| note!(working, "{} is not factored, so the primes above it are missing.", abridge(m)));
        Ok(IdealFactorization { norm: Rational::new(norm, power(&d, n)), factors, unfactored })
    }

    /// The index in Z\[theta\] of the ideal that the elements generate together with m.
    fn index_of_span(&self, elements: &[ZPoly], m: BigInt) -> BigInt {
        if m.is_one() || elements.len() == 1 {
            return m.abs();
        }
        let mut lattice = TriangularBasis::new(self.degree(), m);
        for y in elements {
            let multiples = std::iter::successors(Some(y.clone()), |y| Some(y.shifted(1).div_rem(&self.f).1));
            multiples.take(self.degree()).for_each(|y| lattice.insert(&y));
        }
        lattice.index()
    }
}

/// The least valuation of the elements at a prime P: how often all can be multiplied by complement/p and stay
/// integral. The modulus of the algebra is a power of p beyond that count.
fn least_valuation(algebra: &QuotientRing<'_>, p: &BigInt, e: u64, complement: &[BigInt], elements: &[ZPoly]) -> u64 {
    let ring = Big::new(algebra.m);
    let matrix = algebra.multiplication_matrix(complement);
    let free = valuation(&elements.iter().fold(BigInt::ZERO, |g, y| y.content_with(&g)), p);
    let coordinates = |y: &ZPoly| {
        let exact =
            algebra.order.coordinates(&Polynomial::new(y.clone(), power(p, free))).expect("Z[theta] lies in the order");
        exact.iter().map(|c| ring.reduce(c)).collect()
    };
    let step = |vectors: &Vec<Vec<BigInt>>| {
        let divided =
            |y: &Vec<BigInt>| combine(&ring, y, &matrix).into_iter().map(|c| divides(p, &c).then(|| c / p)).collect();
        vectors.iter().map(divided).collect()
    };
    free * e + std::iter::successors(Some(elements.iter().map(coordinates).collect()), step).count() as u64 - 1
}
