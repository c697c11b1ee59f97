//! Complex numbers as pairs of balls. A number that is known to be real has an imaginary part of exactly 0.

use super::Ball;
use num_bigint::BigInt;
use num_complex::Complex64;
use std::ops;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Complex {
    pub re: Ball,
    pub im: Ball,
}

impl From<Ball> for Complex {
    fn from(re: Ball) -> Self {
        Self { re, im: Ball::default() }
    }
}

impl Complex {
    pub fn of_double(z: Complex64) -> Self {
        Self { re: Ball::of_double(z.re), im: Ball::of_double(z.im) }
    }

    pub fn to_double(&self) -> Complex64 {
        Complex64::new(self.re.to_double(0), self.im.to_double(0))
    }

    /// Changes both parts, except that a real number stays real.
    pub fn map(&self, change: impl Fn(&Ball) -> Ball) -> Self {
        Self { re: change(&self.re), im: if self.is_real() { Ball::default() } else { change(&self.im) } }
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn may_be_zero(&self) -> bool {
        self.re.may_be_zero() && self.im.may_be_zero()
    }

    /// A k with |z| < 2^k.
    pub fn upper_bits(&self) -> i64 {
        self.re.upper_bits().max(self.im.upper_bits()) + i64::from(!self.is_real())
    }

    /// A k with |z| >= 2^k, unless z may be 0.
    pub fn lower_bits(&self) -> Option<i64> {
        self.re.lower_bits().max(self.im.lower_bits())
    }

    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -self.im.clone() }
    }

    /// |z|^2.
    pub fn norm(&self) -> Ball {
        &(&self.re * &self.re) + &(&self.im * &self.im)
    }

    pub fn with_digits(&self, bits: i64) -> Self {
        let e = self.upper_bits() - bits;
        if self.re.is_zero() && self.is_real() { Self::default() } else { self.map(|x| x.widened(e)) }
    }

    /// The quotient, unless the divisor is too near 0.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_real() {
            return Some(Self { re: self.re.over(&divisor.re)?, im: self.im.over(&divisor.re)? });
        }
        (self * &divisor.conjugate()).over(&divisor.norm().into())
    }

    /// The value at z of the polynomial with these coefficients, from the constant term up.
    pub fn value_of(&self, coefficients: &[BigInt]) -> Self {
        coefficients.iter().rev().fold(Self::default(), |value, c| {
            let Self { re, im } = &value * self;
            Self { re: &re + &c.clone().into(), im }
        })
    }
}

impl ops::Add for &Complex {
    type Output = Complex;

    fn add(self, other: Self) -> Complex {
        Complex { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl ops::Sub for &Complex {
    type Output = Complex;

    fn sub(self, other: Self) -> Complex {
        Complex { re: &self.re - &other.re, im: &self.im - &other.im }
    }
}

impl ops::Mul for &Complex {
    type Output = Complex;

    fn mul(self, other: Self) -> Complex {
        if other.is_real() {
            return self.map(|x| x * &other.re);
        }
        Complex {
            re: &(&self.re * &other.re) - &(&self.im * &other.im),
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}
