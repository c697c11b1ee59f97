//! Polynomials of low degree with word coefficients, which never touch the heap.

use super::dense::ZPoly;
use super::print::write_terms;
use super::sparse::SparsePoly;
use num_traits::{ToPrimitive, WrappingAdd, WrappingMul, WrappingSub, Zero};
use std::fmt;

pub const SMALL_DEGREE: usize = 8;

/// Coefficients from the constant term up, with zeros past the degree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SmallPoly {
    coefficients: [i64; SMALL_DEGREE + 1],
    degree: usize,
}

impl SmallPoly {
    pub fn new(coefficients: [i64; SMALL_DEGREE + 1]) -> Self {
        Self { coefficients, degree: coefficients.iter().rposition(|&c| c != 0).unwrap_or(0) }
    }

    /// From terms with distinct exponents, if they all fit.
    pub fn from_terms(terms: impl IntoIterator<Item = (usize, Option<i64>)>) -> Option<Self> {
        let mut coefficients = [0; SMALL_DEGREE + 1];
        for (exponent, c) in terms {
            *coefficients.get_mut(exponent)? = c?;
        }
        Some(Self::new(coefficients))
    }

    pub fn from_dense(f: &ZPoly) -> Option<Self> {
        Self::from_terms(f.coefficients().iter().map(ToPrimitive::to_i64).enumerate())
    }

    pub fn from_sparse(f: &SparsePoly) -> Option<Self> {
        let word = |exponent: u64| usize::try_from(exponent).unwrap_or(usize::MAX);
        Self::from_terms(
            f.terms().iter().map(|(exponent, c)| (word(*exponent), c.plain().and_then(ToPrimitive::to_i64))),
        )
    }

    pub fn coefficients(&self) -> &[i64] {
        &self.coefficients[..=self.degree]
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn to_dense(self) -> ZPoly {
        ZPoly::from_words(self.coefficients())
    }

    /// The g and the largest n with f = g(T^n), for an f that is not constant.
    pub fn deflated(&self) -> (Self, usize) {
        let n = (1..=self.degree).filter(|&i| self.coefficients[i] != 0).fold(0, num_integer::gcd);
        (Self::new(std::array::from_fn(|i| self.coefficients.get(i * n).copied().unwrap_or(0))), n)
    }

    /// Whether it is monic and not constant.
    pub fn is_monic(&self) -> bool {
        self.degree > 0 && self.coefficients[self.degree] == 1
    }

    /// The discriminant, if the polynomial is monic and Mahler's bound n^n |f|^(2n-2) fits 126 bits.
    pub fn discriminant(&self) -> Option<i128> {
        let n = self.degree as i32;
        let norm_squared: f64 = self.coefficients().iter().map(|&c| c as f64 * c as f64).sum();
        match f64::from(n).powi(n) * norm_squared.powi(n - 1) {
            _ if !self.is_monic() => None,
            ..4e18 => Some(self.hankel_determinant::<i64>().into()),
            ..8e37 => Some(self.hankel_determinant::<i128>()),
            _ => None,
        }
    }

    /// The determinant of the traces Tr(T^(i+j)). No step divides, so overflow on the way does no harm.
    fn hankel_determinant<W: Copy + From<i64> + Zero + WrappingAdd + WrappingSub + WrappingMul>(&self) -> W {
        let n = self.degree;
        let c = |i: usize| W::from(self.coefficients[n - i]);
        let mut sums = [W::from(n as i64); 2 * SMALL_DEGREE];
        for k in 1..2 * n - 1 {
            let own = if k <= n { c(k).wrapping_mul(&W::from(k as i64)) } else { W::zero() };
            let sum = (1..k.min(n + 1)).fold(own, |sum, i| sum.wrapping_add(&c(i).wrapping_mul(&sums[k - i])));
            sums[k] = W::zero().wrapping_sub(&sum);
        }
        // minors[set] is the minor on the first |set| rows and the columns in the set, by Laplace's expansion.
        let expand = |minors: &mut [W]| {
            minors[0] = W::from(1);
            for set in 1..1usize << n {
                let row = set.count_ones() as usize - 1;
                let mut columns = set;
                let mut minor = W::zero();
                while columns != 0 {
                    let column = columns.trailing_zeros() as usize;
                    minor = sums[row + column].wrapping_mul(&minors[set ^ (1 << column)]).wrapping_sub(&minor);
                    columns &= columns - 1;
                }
                minors[set] = minor;
            }
            minors[(1 << n) - 1]
        };
        if n <= 5 { expand(&mut [W::zero(); 1 << 5]) } else { expand(&mut [W::zero(); 1 << SMALL_DEGREE]) }
    }

    /// Whether a monic polynomial is irreducible, where Kronecker's method is quick: up to degree 5, a reducible
    /// polynomial has a factor g of degree 1 or 2, and g(x) divides f(x) for x = 0, 1, -1.
    pub fn is_irreducible(&self) -> Option<bool> {
        let f = self.coefficients();
        if self.degree == 1 {
            return Some(true);
        }
        let value = |x: i128| f.iter().rev().try_fold(0i128, |value, &c| value.checked_mul(x)?.checked_add(c.into()));
        let [at_zero, at_one, at_minus_one] = [value(0)?, value(1)?, value(-1)?];
        if at_zero == 0 || at_one == 0 || at_minus_one == 0 {
            return Some(false);
        }
        let modest = |value: i128| i32::try_from(value).ok().filter(|value| value.unsigned_abs() < 1 << 20);
        let constants = Divisors::of(modest(at_zero).filter(|_| self.degree <= 5)?);
        if constants.signed().any(|r| r.abs() > 1 && value(r.into()) == Some(0)) {
            return Some(false);
        }
        if self.degree <= 3 {
            return Some(true);
        }
        let values = Divisors::of(modest(at_one)?);
        let at_minus_one = modest(at_minus_one)?;
        // g = T^2 + uT + v has g(1) = 1 + u + v and g(-1) = 2 + 2v - g(1).
        let is_factor = |v: i32, g_at_one: i32| {
            at_minus_one.checked_rem(2 + 2 * v - g_at_one) == Some(0)
                && self.has_factor((g_at_one - 1 - v).into(), v.into())
        };
        Some(!constants.signed().any(|v| values.signed().any(|g_at_one| is_factor(v, g_at_one))))
    }

    /// Whether T^2 + uT + v divides. With degree at most 5 and |u|, |v| < 2^22, a true division cannot overflow.
    fn has_factor(&self, u: i128, v: i128) -> bool {
        let step = |(high, low): (i128, i128), &c: &i64| {
            Some((low.checked_sub(high.checked_mul(u)?)?, i128::from(c).checked_sub(high.checked_mul(v)?)?))
        };
        self.coefficients().iter().rev().try_fold((0, 0), step) == Some((0, 0))
    }
}

/// The divisors of a non-zero number below 2^20, which has at most 240 of them.
struct Divisors {
    n: i32,
    below_root: [i16; 120],
    count: usize,
}

impl Divisors {
    fn of(n: i32) -> Self {
        let mut divisors = Self { n: n.abs(), below_root: [0; 120], count: 0 };
        for d in (1..).take_while(|d| d * d <= n.abs()).filter(|d| n % d == 0) {
            divisors.below_root[divisors.count] = d as i16;
            divisors.count += 1;
        }
        divisors
    }

    fn signed(&self) -> impl Iterator<Item = i32> {
        self.below_root[..self.count]
            .iter()
            .map(|&d| (i32::from(d), self.n / i32::from(d)))
            .flat_map(|(d, e)| [d, -d, e, -e])
    }
}

impl fmt::Display for SmallPoly {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.coefficients().iter().enumerate().rev().filter(|&(_, &c)| c != 0);
        write_terms(out, terms.map(|(i, &c)| (i as u64, c < 0, Some(c.unsigned_abs()).filter(|&c| c != 1))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;
    use crate::poly::factoring::factor_z::{FactorSearch, split};

    #[test]
    fn kronecker_agrees_with_hensel_lifting() {
        let mut rng = Rng::new(7);
        let mut monic = |degree: i64, size: i64| {
            let degree = rng.between(1, degree);
            ZPoly::from_words(&(0..degree).map(|_| rng.between(-size, size)).chain([1]).collect::<Vec<_>>())
        };
        for round in 0..3000 {
            let f = if round % 3 == 0 { &monic(2, 90) * &monic(3, 90) } else { monic(5, 4) };
            let verdict = SmallPoly::from_dense(&f).unwrap().is_irreducible();
            assert_eq!(verdict, Some(split(&f) == FactorSearch::Irreducible), "{f}");
        }
    }
}
