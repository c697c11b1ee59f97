//! Sparse polynomials over Z, of any degree and with coefficients of any size.

use super::dense::ZPoly;
use super::lazy::LazyInt;
use super::modular::{ModPoly, PolyRing};
use super::print::write_terms;
use crate::arith::modulus::Modulus;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use std::fmt;

/// Non-zero terms (exponent, coefficient), highest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SparsePoly(Vec<(u64, LazyInt)>);

impl SparsePoly {
    /// The exponents are distinct.
    pub fn new(mut terms: Vec<(u64, LazyInt)>) -> Self {
        terms.retain(|(_, c)| !c.is_zero());
        terms.sort_by_key(|&(exponent, _)| std::cmp::Reverse(exponent));
        Self(terms)
    }

    /// g(T^stride) T^shift.
    pub fn inflate(g: &ZPoly, stride: u64, shift: u64) -> Self {
        Self::new(g.coefficients().iter().zip(0..).map(|(c, i)| (i * stride + shift, c.clone().into())).collect())
    }

    /// f(T^n).
    pub fn inflated(&self, n: u64) -> Self {
        Self(self.0.iter().map(|(exponent, c)| (exponent * n, c.clone())).collect())
    }

    /// (g, n) with f = g(T^n), for the largest n.
    pub fn deflated(&self) -> (Self, u64) {
        let n = self.stride();
        (Self(self.0.iter().map(|(exponent, c)| (exponent / n, c.clone())).collect()), n)
    }

    /// The gcd of the exponents; 1 for a constant.
    pub fn stride(&self) -> u64 {
        self.0.iter().rev().fold(0, |n: u64, (exponent, _)| if n == 1 { 1 } else { n.gcd(exponent) }).max(1)
    }

    /// The exponents may repeat.
    pub fn sum(mut terms: Vec<(u64, LazyInt)>) -> Self {
        terms.sort_by_key(|&(exponent, _)| std::cmp::Reverse(exponent));
        terms.dedup_by(|later, first| {
            if later.0 == first.0 {
                first.1 = std::mem::take(&mut first.1).plus(std::mem::take(&mut later.1));
            }
            later.0 == first.0
        });
        Self::new(terms)
    }

    /// The product with T^k.
    pub fn shifted(mut self, k: u64) -> Self {
        self.0.iter_mut().for_each(|(exponent, _)| *exponent += k);
        self
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(exponent, c)| (*exponent, c.scaled(-1))).collect())
    }

    pub fn is_variable(&self) -> bool {
        self.0.len() == 1 && self.degree() == 1 && self.is_monic()
    }

    pub fn derivative(&self) -> Self {
        Self(
            self.0
                .iter()
                .filter(|(exponent, _)| *exponent > 0)
                .map(|(exponent, c)| (exponent - 1, c.scaled(*exponent)))
                .collect(),
        )
    }

    pub fn leading(&self) -> LazyInt {
        self.0.first().map(|(_, c)| c.clone()).unwrap_or_default()
    }

    pub fn constant(&self) -> LazyInt {
        self.0.last().filter(|(exponent, _)| *exponent == 0).map(|(_, c)| c.clone()).unwrap_or_default()
    }

    pub fn terms(&self) -> &[(u64, LazyInt)] {
        &self.0
    }

    pub fn degree(&self) -> u64 {
        self.0.first().map_or(0, |&(exponent, _)| exponent)
    }

    /// Whether it is monic and not constant.
    pub fn is_monic(&self) -> bool {
        self.degree() > 0 && self.0[0].1.plain().is_some_and(One::is_one)
    }

    /// An upper bound on the bits of the coefficients.
    pub fn height_bits(&self) -> u64 {
        self.0.iter().map(|(_, c)| c.bits()).max().unwrap_or(0)
    }

    /// The dense form, unless the degree exceeds `max_degree` or a coefficient is too large to write out.
    pub fn expand(&self, max_degree: u64) -> Option<ZPoly> {
        let mut coefficients = (self.degree() <= max_degree).then(|| vec![BigInt::ZERO; self.degree() as usize + 1])?;
        for (exponent, c) in &self.0 {
            coefficients[*exponent as usize] = c.expand()?;
        }
        Some(ZPoly::new(coefficients))
    }

    /// The g with f = T^d g(T + 1/T), if there is one and f has at most this degree.
    pub fn half_of_reciprocal(&self, max_degree: u64) -> Option<ZPoly> {
        let mirrored = self.0.iter().zip(self.0.iter().rev()).all(|((i, c), (j, d))| i + j == self.degree() && c == d);
        let f = (mirrored && self.degree().is_multiple_of(2)).then(|| self.expand(max_degree))??;
        // Clenshaw's recurrence for the sum of the c_k (T^k + T^-k).
        let (middle, upper) = f.coefficients()[f.degree() / 2..].split_first()?;
        let mut last = ZPoly::default();
        let mut before = ZPoly::default();
        for c in upper.iter().rev() {
            (last, before) = (&(&last.shifted(1) - &before) + &ZPoly::new(vec![c.clone()]), last);
        }
        Some(&(&last.shifted(1) - &before.scaled(&2.into())) + &ZPoly::new(vec![middle.clone()]))
    }

    /// The dense reduction. The caller bounds the degree.
    pub fn reduce<M: Modulus>(&self, ring: &PolyRing<M>) -> ModPoly<M> {
        let mut coefficients = vec![ring.scalars.zero(); self.degree() as usize + 1];
        self.0.iter().for_each(|(exponent, c)| coefficients[*exponent as usize] = c.reduce(&ring.scalars));
        ring.poly(coefficients)
    }
}

impl From<&ZPoly> for SparsePoly {
    fn from(f: &ZPoly) -> Self {
        Self::inflate(f, 1, 0)
    }
}

impl fmt::Display for SparsePoly {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summands = self.0.iter().flat_map(|(exponent, c)| c.summands().iter().map(move |s| (*exponent, s)));
        let terms = summands.map(|(exponent, s)| {
            let is_unit = s.powers.is_empty() && s.factor.magnitude().is_one();
            (exponent, s.factor.is_negative(), (!is_unit).then_some(s))
        });
        write_terms(out, terms)
    }
}
