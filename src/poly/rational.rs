//! Polynomials over Q, and rational numbers for display.

use super::dense::ZPoly;
use super::print::write_terms;
use crate::arith::integer::{gcd, power};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::fmt;

/// The largest degree of a [`Polynomial`] read from text.
pub const WRITTEN_DEGREE: u64 = 2048;

/// A rational number in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational {
    numerator: BigInt,
    denominator: BigInt,
}

impl Rational {
    pub(crate) fn new(numerator: BigInt, denominator: BigInt) -> Self {
        let common = gcd(&numerator, &denominator) * denominator.signum();
        Self { numerator: numerator / &common, denominator: denominator / common }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let numerator = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Self::new(numerator, &self.denominator * &other.denominator)
    }

    pub(crate) fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        Self::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }

    pub(crate) fn total(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::new(BigInt::ZERO, BigInt::one()), |sum, term| sum.plus(&term))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The numerator.
    pub fn numerator(&self) -> &BigInt {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.numerator)?;
        if self.denominator.is_one() { Ok(()) } else { write!(out, "/{}", self.denominator) }
    }
}

/// A polynomial in T over Q. It also stands for its value at the root of a number field.
///
/// ```
/// let f: dedekind::Polynomial = "(x³ − x)/2 + 1".parse()?;
/// assert_eq!(f.to_string(), "1/2*T^3 - 1/2*T + 1");
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    pub(crate) numerator: ZPoly,
    /// Positive, and prime to the numerator's content.
    pub(crate) denominator: BigInt,
}

impl Polynomial {
    pub(crate) fn new(numerator: ZPoly, denominator: BigInt) -> Self {
        let common = numerator.content_with(&denominator) * denominator.signum();
        if common.is_one() {
            return Self { numerator, denominator };
        }
        Self { numerator: numerator.divided(&common), denominator: denominator / common }
    }

    pub(crate) fn integral(numerator: ZPoly) -> Self {
        Self { numerator, denominator: BigInt::one() }
    }

    /// Its discriminant, from that of the monic transform of its primitive part.
    pub(crate) fn discriminant_from(&self, of_monic: &BigInt) -> Rational {
        let n = self.degree() as u64;
        let lead = self.coefficient(self.degree());
        let scale = self.numerator.primitive().leading();
        let numerator = of_monic * power(lead.numerator(), 2 * n - 2);
        Rational::new(numerator, power(lead.denominator(), 2 * n - 2) * power(&scale, n * (n - 1)))
    }

    /// The polynomial with these integer coefficients, constant term first.
    pub fn from_coefficients<C: Into<BigInt>>(coefficients: impl IntoIterator<Item = C>) -> Self {
        Self::integral(coefficients.into_iter().map(Into::into).collect())
    }

    /// The degree; 0 for a constant.
    pub fn degree(&self) -> usize {
        self.numerator.degree()
    }

    /// The coefficient of T^i.
    pub fn coefficient(&self, i: usize) -> Rational {
        Rational::new(self.numerator.coefficient(i), self.denominator.clone())
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.numerator.coefficients().iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        let magnitude =
            |c: &BigInt| (c.abs() != self.denominator).then(|| Rational::new(c.abs(), self.denominator.clone()));
        write_terms(out, terms.map(|(i, c)| (i as u64, c.is_negative(), magnitude(c))))
    }
}
