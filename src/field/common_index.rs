//! Common index divisors: Dedekind's criterion (Conrad's Theorem 5.2) and its construction.

use super::dedekind::dense::repeated_factor;
use super::element::characteristic_polynomial;
use super::field_index::exponent_bounds;
use super::local::Local;
use super::number_field::{NumberField, check_prime};
use super::orders::decomposition::decompose;
use super::working::note;
use crate::arith::factoring::prime_divisors;
use crate::arith::integer::{divides, power};
use crate::arith::primes::primes_between;
use crate::error::{Error, Result};
use crate::poly::dense::ZPoly;
use crate::poly::print::pairs;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;

/// An algebraic integer that generates the field, with an index prime to some p.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generator {
    /// The element.
    pub element: Polynomial,
    /// Its minimal polynomial.
    pub minimal_polynomial: Polynomial,
}

/// What is proved about the exponent of one prime in the field index i(K).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldIndexBound {
    /// The prime.
    pub p: u64,
    /// The exponent is at least this.
    pub least: u64,
    /// And at most this.
    pub most: u64,
}

impl FieldIndexBound {
    /// A divisor and a multiple of i(K), from the bounds at all its primes.
    pub fn products(bounds: &[Self]) -> (BigInt, BigInt) {
        let divisor = bounds.iter().map(|bound| power(&bound.p.into(), bound.least)).product();
        let multiple = bounds.iter().map(|bound| power(&bound.p.into(), bound.most)).product();
        (divisor, multiple)
    }
}

/// Bounds on the exponent of p in i(K) for a monic separable polynomial, whose own index is one upper bound.
pub fn field_index_exponent(f: &ZPoly, p: &BigInt) -> (u64, u64) {
    let local = Local::new(f, p);
    match exponent_bounds(p, &local.competing_primes(f.degree())) {
        (least, Some(most)) if least == most => (least, most),
        (least, most) => (least, local.index_valuation().min(most.unwrap_or(u64::MAX))),
    }
}

/// The number of monic irreducible polynomials of degree d over F_p, by Gauss's formula.
pub fn irreducible_count(p: &BigInt, d: u64) -> BigInt {
    let signed_divisors = prime_divisors(d).fold(vec![(d, 1)], |terms: Vec<(u64, i32)>, q| {
        terms.iter().copied().chain(terms.iter().map(|&(k, sign)| (k / q, -sign))).collect()
    });
    signed_divisors.into_iter().map(|(k, sign)| power(p, k) * sign).sum::<BigInt>() / d
}

/// A residue degree with more primes than F_p has irreducible polynomials: (degree, primes, polynomials).
/// There is one exactly when p is a common index divisor.
pub fn crowded_degree(p: &BigInt, splitting: &[(u64, u64)]) -> Option<(u64, usize, BigInt)> {
    splitting.iter().find_map(|&(_, d)| {
        let primes = splitting.iter().filter(|&&(_, f)| f == d).count();
        let polynomials = (primes > 1).then(|| irreducible_count(p, d))?;
        (polynomials < primes.into()).then_some((d, primes, polynomials))
    })
}

impl NumberField {
    /// Whether p divides the index of every algebraic integer that generates the field.
    pub fn is_common_index_divisor(&self, p: &BigInt) -> Result<bool> {
        check_prime(p)?;
        if *p >= self.degree().into() {
            note!(self.working, "{p} is not below the degree, so it is no common index divisor.");
            return Ok(false);
        }
        if !divides(&(p * p), self.discriminant()) || Local::new(&self.f, p).index_valuation() == 0 {
            note!(self.working, "{p} does not divide the index of {}, so it is no common index divisor.", self.root());
            return Ok(false);
        }
        if !self.working.is_on() {
            return Ok(Local::new(&self.f, p).is_common_index_divisor(self.degree(), p));
        }
        let splitting = self.splitting_type(p);
        note!(self.working, "The primes above {p} have (e, f) = {}.", pairs(&splitting));
        let crowded = crowded_degree(p, &splitting);
        match &crowded {
            Some((d, primes, polynomials)) => note!(
                self.working,
                "  {primes} of them have f = {d}, but F_{p} has only {polynomials} monic irreducible polynomials of \
                 degree {d}: {p} is a common index divisor."
            ),
            None => note!(
                self.working,
                "  F_{p} has enough irreducible polynomials of each degree f, so {p} is no common index divisor."
            ),
        }
        Ok(crowded.is_some())
    }

    /// All common index divisors. They are less than the degree, so no factoring is needed to prove the list.
    pub fn common_index_divisors(&self) -> Result<Vec<u64>> {
        let mut found = Vec::new();
        for p in primes_between(2, self.degree() as u64 - 1).into_iter().map(u64::from) {
            if divides(&(p * p).into(), self.discriminant()) && self.is_common_index_divisor(&p.into())? {
                found.push(p);
            }
        }
        Ok(found)
    }

    /// For each common index divisor, proved bounds on its exponent in the field index i(K). Up to degree 7 they agree.
    pub fn field_index_bounds(&self) -> Result<Vec<FieldIndexBound>> {
        let bound = |p: u64| {
            let (least, most) = field_index_exponent(&self.f, &p.into());
            FieldIndexBound { p, least, most }
        };
        Ok(self.working.silently(|| self.common_index_divisors())?.into_iter().map(bound).collect())
    }

    /// The field index i(K), the gcd of the indices of all generators. `None` if its bounds differ, or it passes 2^64.
    pub fn field_index(&self) -> Result<Option<u64>> {
        let (divisor, multiple) = FieldIndexBound::products(&self.field_index_bounds()?);
        Ok(if divisor == multiple { divisor.try_into().ok() } else { None })
    }

    /// A generator whose index is prime to p, or `None` if p is a common index divisor.
    pub fn generator(&self, p: &BigInt) -> Result<Option<Generator>> {
        if self.is_common_index_divisor(p)? {
            return Ok(None);
        }
        let f = &self.f;
        let working = &self.working;
        if repeated_factor(f, p).degree() == 0 {
            note!(
                working,
                "By Dedekind's index theorem, {p} does not divide the index of {}, which therefore serves.",
                self.root()
            );
            let element = self.in_alpha(Polynomial::from_coefficients([0, 1]));
            return Ok(Some(Generator { element, minimal_polynomial: Polynomial::integral(f.clone()) }));
        }
        note!(working, "At p = {p}:");
        let order = self.order_at(p)?;
        note!(
            working,
            "For each prime P above {p}, choose x and a different irreducible g with P = ({p}, g(x)), and x = 0 at \
             the other primes:"
        );
        let mut sum = ZPoly::default();
        for part in decompose(f, &order, p, true)? {
            note!(
                working,
                "  e = {}, f = {}: g = {} and x = {}.",
                part.e,
                part.f(),
                part.residue_polynomial,
                order.element(&part.generator)
            );
            sum = &sum + &ZPoly::new(part.generator);
        }
        let element = order.element(sum.centred(p).coefficients());
        let minimal_polynomial = characteristic_polynomial(f, &element);
        note!(working, "By the Chinese remainder theorem their sum modulo {p}, {element}, generates O_K/{p}O_K.");
        note!(working, "Its minimal polynomial is {minimal_polynomial}.");
        if repeated_factor(&minimal_polynomial.numerator, p).degree() > 0 {
            return Err(Error::failure(
                "the constructed generator fails Dedekind's test: please report this polynomial",
            ));
        }
        note!(working, "Dedekind's index theorem confirms that {p} does not divide its index.");
        Ok(Some(Generator { element: self.in_alpha(element), minimal_polynomial }))
    }
}
