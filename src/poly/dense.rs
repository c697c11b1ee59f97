//! Dense polynomials over Z.

use super::print::write_terms;
use crate::arith::integer::gcd;
use crate::arith::interrupt;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::{fmt, ops};

/// Coefficients from the constant term up; the last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ZPoly(Vec<BigInt>);

impl ZPoly {
    pub fn new(mut coefficients: Vec<BigInt>) -> Self {
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn from_words(coefficients: &[i64]) -> Self {
        coefficients.iter().map(|&c| c.into()).collect()
    }

    pub fn monomial(coefficient: BigInt, exponent: usize) -> Self {
        Self::new(vec![coefficient]).shifted(exponent)
    }

    pub fn one() -> Self {
        Self(vec![BigInt::one()])
    }

    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    /// The first `length` coefficients, with zeros past the degree.
    pub fn padded(&self, length: usize) -> Vec<BigInt> {
        (0..length).map(|i| self.coefficient(i)).collect()
    }

    pub fn coefficient(&self, i: usize) -> BigInt {
        self.0.get(i).cloned().unwrap_or_default()
    }

    pub fn leading(&self) -> BigInt {
        self.coefficient(self.degree())
    }

    /// The degree, with 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The bits of the largest coefficient.
    pub fn height_bits(&self) -> u64 {
        self.0.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// A bound on log2 of the Euclidean norm.
    pub fn norm_bits(&self) -> u64 {
        self.0.iter().map(|c| c * c).sum::<BigInt>().bits().div_ceil(2)
    }

    pub fn map(&self, change: impl FnMut(&BigInt) -> BigInt) -> Self {
        self.0.iter().map(change).collect()
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        self.map(|c| c * factor)
    }

    /// Divides by a number that divides every coefficient.
    pub fn divided(&self, divisor: &BigInt) -> Self {
        self.map(|c| c / divisor)
    }

    /// Reduces the coefficients to 0..m.
    pub fn modulo(&self, m: &BigInt) -> Self {
        self.map(|c| c.mod_floor(m))
    }

    /// Reduces the coefficients to the residues of least absolute value.
    pub fn centred(&self, m: &BigInt) -> Self {
        let half: BigInt = (m - 1) / 2;
        self.map(|c| (c + &half).mod_floor(m) - &half)
    }

    /// f^e, by Miller's recurrence: g = f^e has f g' = e f' g, which gives each coefficient from a few before it.
    pub fn power(&self, e: u64) -> Self {
        let Some(zeros) = self.0.iter().position(|c| !c.is_zero()) else {
            return if e == 0 { Self::one() } else { Self::default() };
        };
        let f = &self.0[zeros..];
        let degree = self.degree() - zeros;
        let mut g = vec![crate::arith::integer::power(&f[0], e)];
        for k in 1..=degree * e as usize {
            interrupt::check();
            let term = |i: usize| &g[k - i] * (&f[i] * ((e as i64 + 1) * i as i64 - k as i64));
            let sum: BigInt = (1..=degree.min(k)).filter(|&i| !f[i].is_zero()).map(term).sum();
            g.push(sum / (&f[0] * k));
        }
        g.splice(0..0, std::iter::repeat_n(BigInt::ZERO, zeros * e as usize));
        Self(g)
    }

    /// The product with T^k.
    pub fn shifted(&self, k: usize) -> Self {
        std::iter::repeat_n(BigInt::ZERO, k).chain(self.0.iter().cloned()).collect()
    }

    /// f(cT).
    pub fn stretched(&self, c: &BigInt) -> Self {
        let powers = std::iter::successors(Some(BigInt::one()), |power| Some(power * c));
        self.0.iter().zip(powers).map(|(a, power)| a * power).collect()
    }

    /// The gcd of the coefficients and `other`.
    pub fn content_with(&self, other: &BigInt) -> BigInt {
        self.0.iter().rev().fold(other.abs(), |g, c| if g.is_one() { g } else { gcd(&g, c) })
    }

    /// The associate with content 1 and a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        self.divided(&(self.content_with(&BigInt::ZERO) * self.leading().signum()))
    }

    /// The monic polynomial whose roots are those of `self` times its leading coefficient.
    pub fn monic_transform(&self) -> Self {
        let lead = self.leading();
        let mut power = BigInt::one();
        let mut coefficients = self.0.clone();
        for c in coefficients.iter_mut().rev().skip(1) {
            *c *= &power;
            power *= &lead;
        }
        coefficients[self.degree()] = BigInt::one();
        Self(coefficients)
    }

    pub fn derivative(&self) -> Self {
        self.0.iter().enumerate().skip(1).map(|(i, c)| c * i).collect()
    }

    pub fn evaluate(&self, x: &BigInt) -> BigInt {
        self.0.iter().rev().fold(BigInt::ZERO, |value, c| value * x + c)
    }

    /// The quotient and remainder by a non-zero divisor, if long division stays in Z.
    fn try_div_rem(&self, divisor: &Self) -> Option<(Self, Self)> {
        let n = divisor.degree();
        let lead = divisor.leading();
        let mut rest = self.0.clone();
        for top in (n..rest.len()).rev() {
            if !lead.is_one() {
                let (quotient, remainder) = rest[top].div_rem(&lead);
                rest[top] = remainder.is_zero().then_some(quotient)?;
            }
            let (lower, upper) = rest.split_at_mut(top);
            subtract_multiple(&mut lower[top - n..], &upper[0], &divisor.0);
        }
        let quotient = rest.split_off(n.min(rest.len()));
        Some((Self::new(quotient), Self::new(rest)))
    }

    /// The quotient and remainder by a monic divisor.
    pub fn div_rem(&self, monic: &Self) -> (Self, Self) {
        self.try_div_rem(monic).expect("the divisor is monic")
    }

    /// (r, k) with lead^k f = r modulo a divisor that is not constant.
    pub fn pseudo_remainder(mut self, divisor: &Self) -> (Self, u64) {
        let (lead, lower) = divisor.0.split_last().expect("the divisor is not 0");
        let steps = self.0.len().saturating_sub(lower.len());
        for shift in (0..steps).rev() {
            let top = self.0.pop().unwrap_or_default();
            if !lead.is_one() {
                self.0.iter_mut().for_each(|c| *c *= lead);
            }
            subtract_multiple(&mut self.0[shift..], &top, lower);
        }
        (Self::new(self.0), steps as u64)
    }

    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        self.try_div_rem(divisor).and_then(|(quotient, remainder)| remainder.is_zero().then_some(quotient))
    }

    /// The sums of the k-th powers of the roots of a monic polynomial, for k below `count`: Newton's identities.
    pub fn power_sums(&self, count: usize) -> Vec<BigInt> {
        let n = self.degree();
        let mut sums = vec![BigInt::from(n)];
        for k in 1..count {
            let own = if k <= n { &self.0[n - k] * k } else { BigInt::ZERO };
            sums.push(-(1..k.min(n + 1)).fold(own, |sum, i| sum + &self.0[n - i] * &sums[k - i]));
        }
        sums
    }

    /// The monic polynomial over Z whose roots have these sums of first, second, ... powers.
    pub fn from_power_sums(sums: &[BigInt]) -> Self {
        let mut descending = vec![BigInt::one()];
        for k in 1..=sums.len() {
            descending.push(-descending.iter().rev().zip(sums).map(|(c, sum)| c * sum).sum::<BigInt>() / k);
        }
        descending.into_iter().rev().collect()
    }

    /// The polynomial over Z of least degree that takes the given values at 0, 1, 2, ...; one must exist.
    pub fn interpolate(mut values: Vec<BigInt>) -> Self {
        for level in 1..values.len() {
            for i in (level..values.len()).rev() {
                values[i] = (&values[i] - &values[i - 1]) / level;
            }
        }
        let newton_form = values.into_iter().enumerate().rev();
        newton_form
            .fold(Self::default(), |f, (i, c)| &(&f * &Self::from_words(&[-(i as i64), 1])) + &Self::new(vec![c]))
    }
}

/// target -= factor * source, as far as both reach.
pub fn subtract_multiple(target: &mut [BigInt], factor: &BigInt, source: &[BigInt]) {
    if !factor.is_zero() {
        interrupt::check();
        target.iter_mut().zip(source).filter(|(_, y)| !y.is_zero()).for_each(|(x, y)| *x -= factor * y);
    }
}

impl FromIterator<BigInt> for ZPoly {
    fn from_iter<I: IntoIterator<Item = BigInt>>(coefficients: I) -> Self {
        Self::new(coefficients.into_iter().collect())
    }
}

impl ops::Add for &ZPoly {
    type Output = ZPoly;

    fn add(self, other: Self) -> ZPoly {
        (0..self.0.len().max(other.0.len())).map(|i| self.coefficient(i) + other.coefficient(i)).collect()
    }
}

impl ops::Sub for &ZPoly {
    type Output = ZPoly;

    fn sub(self, other: Self) -> ZPoly {
        (0..self.0.len().max(other.0.len())).map(|i| self.coefficient(i) - other.coefficient(i)).collect()
    }
}

impl ops::Mul for &ZPoly {
    type Output = ZPoly;

    fn mul(self, other: Self) -> ZPoly {
        let mut product = vec![BigInt::ZERO; self.0.len() + other.0.len()];
        for (i, c) in self.0.iter().enumerate() {
            subtract_multiple(&mut product[i..], &-c, &other.0);
        }
        ZPoly::new(product)
    }
}

impl fmt::Display for ZPoly {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.0.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        write_terms(out, terms.map(|(i, c)| (i as u64, c.is_negative(), Some(c.magnitude()).filter(|c| !c.is_one()))))
    }
}
