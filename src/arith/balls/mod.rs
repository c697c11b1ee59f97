//! Real numbers as balls. The result of an operation holds the result for all points of its operands.
//!
//! A ball keeps only the digits that its radius leaves meaningful, so the precision is that of the inputs.

pub mod complex;
pub mod logarithm;
#[cfg(test)]
mod tests;

use super::integer::{leading_bits, scaled_double};
use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{Signed, Zero};
use std::borrow::Cow;
use std::ops;

/// A radius has about so many bits at most, so that its product with the top of a centre fits a word.
const RADIUS_BITS: i64 = 30;

/// Stands for the exponent of 0.
const VANISHING: i64 = i64::MIN / 8;

/// (centre ± radius) 2^exponent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ball {
    centre: BigInt,
    radius: u64,
    exponent: i64,
}

/// The number m 2^e, as an upper bound.
type Bound = (u64, i64);

fn word_bits(m: u64) -> i64 {
    (u64::BITS - m.leading_zeros()).into()
}

/// At least m 2^e, which fits a word.
fn rounded_up((m, e): Bound) -> u64 {
    match e {
        _ if m == 0 => 0,
        0.. => m << e,
        _ => (m >> (-e).min(63)) + 1,
    }
}

/// The floor of n 2^e.
fn shifted(n: &BigInt, e: i64) -> BigInt {
    if e >= 0 { n << e } else { n >> -e }
}

impl<N: Into<BigInt>> From<N> for Ball {
    fn from(n: N) -> Self {
        Self { centre: n.into(), radius: 0, exponent: 0 }
    }
}

impl Ball {
    /// Exactly a finite double.
    pub fn of_double(x: f64) -> Self {
        let (mantissa, exponent, sign) = x.integer_decode();
        if x == 0.0 { Self::default() } else { Self::from(mantissa as i64 * i64::from(sign)).scaled(exponent.into()) }
    }

    /// The errors are in units of 2^exponent.
    fn with_errors<const N: usize>(mut centre: BigInt, exponent: i64, errors: [Bound; N]) -> Self {
        let size = errors.iter().filter(|(m, _)| *m > 0).map(|&(m, e)| word_bits(m) + e).max().unwrap_or(0);
        let dropped = (size - RADIUS_BITS).max(0);
        let radius: u64 = errors.iter().map(|&(m, e)| rounded_up((m, e - dropped))).sum();
        if dropped > 0 {
            centre >>= dropped;
        }
        Self { centre, radius: radius + u64::from(dropped > 0), exponent: exponent + dropped }
    }

    /// A bound on |centre| + radius, whose word is below 2^33.
    fn magnitude(&self) -> Bound {
        let (top, dropped) = leading_bits(&self.centre, 31);
        (top + u64::from(dropped > 0) + rounded_up((self.radius, -dropped)), dropped)
    }

    /// Whether it is exactly 0.
    pub fn is_zero(&self) -> bool {
        self.radius == 0 && self.centre.is_zero()
    }

    /// A k with |x| < 2^k.
    pub fn upper_bits(&self) -> i64 {
        let (m, e) = self.magnitude();
        if m == 0 { VANISHING } else { word_bits(m) + e + self.exponent }
    }

    /// A k with |x| >= 2^k, unless x may be 0.
    pub fn lower_bits(&self) -> Option<i64> {
        let (top, dropped) = leading_bits(&self.centre, 62);
        let least = top.checked_sub(rounded_up((self.radius, -dropped))).filter(|&least| least > 0)?;
        Some(word_bits(least) - 1 + dropped + self.exponent)
    }

    /// A k such that the radius is below 2^k.
    pub fn error_bits(&self) -> i64 {
        if self.radius == 0 { VANISHING } else { word_bits(self.radius) + self.exponent }
    }

    pub fn may_be_zero(&self) -> bool {
        self.lower_bits().is_none()
    }

    pub fn is_positive(&self) -> bool {
        self.centre.is_positive() && !self.may_be_zero()
    }

    /// The centre, times 2^e.
    pub fn to_double(&self, e: i64) -> f64 {
        scaled_double(&self.centre, self.exponent + e)
    }

    /// The floor of the centre times 2^e.
    pub fn floor(&self, e: i64) -> BigInt {
        shifted(&self.centre, self.exponent + e)
    }

    /// The product with 2^e.
    pub fn scaled(self, e: i64) -> Self {
        Self { exponent: self.exponent + e, ..self }
    }

    /// An exact multiple of 2^e, near the centre.
    pub fn point(&self, e: i64) -> Self {
        Self::from(self.floor(-e)).scaled(e)
    }

    /// With 2^e added to the radius.
    pub fn widened(&self, e: i64) -> Self {
        self + &Self { centre: BigInt::ZERO, radius: 1 << 8, exponent: e - 8 }
    }

    /// With so many digits at most. An exact number needs this before it is divided, or multiplied again and again.
    pub fn with_digits(&self, bits: i64) -> Self {
        if self.is_zero() { Self::default() } else { self.widened(self.upper_bits() - bits) }
    }

    /// The centre and the radius, in units of 2^exponent. Only an exact ball may get a smaller exponent.
    fn aligned(&self, exponent: i64) -> (Cow<'_, BigInt>, Bound) {
        match self.exponent - exponent {
            0 => (Cow::Borrowed(&self.centre), (self.radius, 0)),
            e => (Cow::Owned(shifted(&self.centre, e)), (rounded_up((self.radius, e)) + u64::from(e < 0), 0)),
        }
    }

    fn combined(&self, other: &Self, is_difference: bool) -> Self {
        let coarsest = [self, other].into_iter().filter(|x| x.radius > 0).map(|x| x.exponent).max();
        let exponent = coarsest.unwrap_or(self.exponent.min(other.exponent));
        let (x, error) = self.aligned(exponent);
        let (y, other_error) = other.aligned(exponent);
        let centre = match (y, is_difference) {
            (Cow::Owned(y), false) => y + &*x,
            (Cow::Owned(y), true) => &*x - y,
            (Cow::Borrowed(y), false) => x.into_owned() + y,
            (Cow::Borrowed(y), true) => x.into_owned() - y,
        };
        Self::with_errors(centre, exponent, [error, other_error])
    }

    /// The quotient, unless the divisor is too near 0.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let bits = divisor.centre.bits() as i64;
        if bits == 0 || divisor.radius > 0 && bits < word_bits(divisor.radius) + 2 {
            return None;
        }
        if self.is_zero() {
            return Some(Self::default());
        }
        let digits = [self, divisor].into_iter().filter(|x| x.radius > 0).map(|x| x.centre.bits() as i64).min();
        let shift = (digits.unwrap_or(0).max(64) + bits - self.centre.bits() as i64).max(0);
        let quotient = (&self.centre << shift) / &divisor.centre;
        let (top, dropped) = leading_bits(&quotient, 31);
        // Every point of the divisor has at least half the size of its centre.
        let inverse = 2 - bits;
        let errors = [(self.radius, shift + inverse), ((top + 1) * divisor.radius, dropped + inverse), (1, 0)];
        Some(Self::with_errors(quotient, self.exponent - divisor.exponent - shift, errors))
    }
}

impl ops::Add for &Ball {
    type Output = Ball;

    fn add(self, other: Self) -> Ball {
        self.combined(other, false)
    }
}

impl ops::Sub for &Ball {
    type Output = Ball;

    fn sub(self, other: Self) -> Ball {
        self.combined(other, true)
    }
}

impl ops::Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl ops::Mul for &Ball {
    type Output = Ball;

    fn mul(self, other: Self) -> Ball {
        if self.is_zero() || other.is_zero() {
            return Ball::default();
        }
        let error = |x: &Ball, y: &Ball| {
            let (m, e) = x.magnitude();
            (m * y.radius, e)
        };
        let errors = [error(self, other), error(other, self)];
        Ball::with_errors(&self.centre * &other.centre, self.exponent + other.exponent, errors)
    }
}

impl std::iter::Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(|sum, term| &sum + &term).unwrap_or_default()
    }
}
