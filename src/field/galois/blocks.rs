//! Block systems that the shape of a polynomial shows. If f = g(φ), the roots with one value of φ form a block.

use crate::arith::integer::{exact_root, power};
use crate::arith::modulus::{Modulus, Word};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::fmt;

/// The function φ.
pub enum Blocks {
    Polynomial(ZPoly),
    /// T + c/T.
    Reciprocal(BigInt),
}

impl Blocks {
    /// Those of f(T^k) and of a reciprocal polynomial, for a monic irreducible f.
    pub fn of_terms(f: &ZPoly) -> Option<Self> {
        let n = f.degree();
        let exponents = (0..=n).filter(|&i| !f.coefficients()[i].is_zero());
        let stride = exponents.fold(0, |stride: usize, i| stride.gcd(&i));
        if let Some(k) = (2..n).find(|k| stride.is_multiple_of(*k)) {
            return Some(Self::Polynomial(ZPoly::monomial(BigInt::one(), k)));
        }
        reciprocal_constant(f).map(Self::Reciprocal)
    }

    /// Those of any composition of polynomials.
    pub fn of_composition(f: &ZPoly) -> Option<Self> {
        let n = f.degree();
        (2..n).filter(|k| n.is_multiple_of(*k)).find_map(|k| inner_polynomial(f, k)).map(Self::Polynomial)
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Polynomial(h) => h.degree(),
            Self::Reciprocal(_) => 2,
        }
    }

    /// φ at a root modulo a prime at which f is squarefree. Different blocks have different values there too.
    pub fn value(&self, root: u64, field: Word) -> u64 {
        match self {
            Self::Polynomial(h) => {
                h.coefficients().iter().rev().fold(0, |value, c| field.add(&field.mul(&value, &root), &field.reduce(c)))
            }
            // 0 is no simple root: a prime of f(0) divides c, and then f is a multiple of T^(n/2).
            Self::Reciprocal(c) => field.add(&root, &field.mul(&field.reduce(c), &field.inverse(&root))),
        }
    }
}

impl fmt::Display for Blocks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Polynomial(h) => h.fmt(out),
            Self::Reciprocal(c) => write!(out, "T + ({c})/T"),
        }
    }
}

/// The c with f = T^m g(T + c/T), for m > 1.
fn reciprocal_constant(f: &ZPoly) -> Option<BigInt> {
    let a = f.coefficients();
    let m = Some(f.degree() / 2).filter(|&m| m > 1 && f.degree().is_even())?;
    if (1..m).any(|i| a[m - i].is_zero() != a[m + i].is_zero()) {
        return None;
    }
    let root = exact_root(&a[0], m as u64)?;
    [-&root, root].into_iter().find(|c| (1..=m).all(|i| a[m - i] == &a[m + i] * power(c, i as u64)))
}

/// The monic h of degree k with f = g(h) and h(0) = 0. Its terms are the leading ones of the (n/k)-th root of f, and
/// they are whole since its other roots are algebraic integers (Kozen and Landau).
fn inner_polynomial(f: &ZPoly, k: usize) -> Option<ZPoly> {
    let n = f.degree();
    let m = (n / k) as i64;
    let mut leading = vec![BigInt::one()];
    for j in 1..k {
        let term = |i: usize| &f.coefficients()[n - i] * &leading[j - i] * ((m + 1) * i as i64 - m * j as i64);
        let (c, remainder) = (1..=j).map(term).sum::<BigInt>().div_rem(&(m * j as i64).into());
        if !remainder.is_zero() {
            return None;
        }
        leading.push(c);
    }
    let h: ZPoly = std::iter::once(BigInt::ZERO).chain(leading.into_iter().rev()).collect();
    let mut rest = f.clone();
    while rest.degree() > 0 {
        let digit;
        (rest, digit) = rest.div_rem(&h);
        if digit.degree() > 0 {
            return None;
        }
    }
    Some(h)
}
