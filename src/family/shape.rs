//! Recognises the families in one free parameter k that have a fast route.

use super::form::{Base, Form};
use super::pencil::Pencil;
use crate::arith::affine::Affine;
use crate::arith::integer::{perfect_power, power};
use crate::poly::dense::ZPoly;
use crate::poly::lazy::{LazyInt, power_bits};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// Bounds on a pencil's degrees in T and in y and on its coefficients, within which its discriminant is quick to factor.
const PENCIL_DEGREE: i64 = 64;
const PENCIL_BITS: u64 = 1024;

/// The terms, if there are two or three, their coefficients are fixed, one is constant, and an exponent moves with k.
pub fn moving_terms(form: &Form) -> Option<Vec<(Affine, LazyInt)>> {
    let terms = form.clone().coefficients().ok()?;
    let has_constant = terms.iter().any(|(degree, _)| *degree == Affine::default());
    (terms.len() <= 3 && has_constant && terms.iter().any(|(degree, _)| degree.slope != 0)).then_some(terms)
}

/// The family as f(T, y) with y = k.
pub fn polynomial_pencil(form: &Form) -> Option<Pencil> {
    pencil(form, |base, exponent| {
        matches!(base, Base::Parameter(_)).then(|| Some((BigInt::one(), exponent.fixed()?)))?
    })
}

/// A family f(T, y) with y = base^(k - shift), for k >= shift.
pub struct Exponential {
    pub pencil: Pencil,
    pub base: BigInt,
    pub shift: i64,
}

pub fn exponential(form: &Form) -> Option<Exponential> {
    let factors = form.terms.iter().flat_map(|(monomial, _)| monomial);
    let moving: Vec<(&BigInt, Affine)> = factors
        .filter_map(|(base, exponent)| if let Base::Number(n) = base { Some((n, *exponent)) } else { None })
        .filter(|(_, exponent)| exponent.slope != 0)
        .collect();
    if moving.iter().any(|(n, exponent)| exponent.slope < 0 || power_bits(n, exponent.slope as u64) > PENCIL_BITS) {
        return None;
    }
    // What each moving power is multiplied by when k grows by 1. All must be powers of one number.
    let ratio = |n: &BigInt, exponent: Affine| power(n, exponent.slope as u64);
    let (root, _) = perfect_power(&moving.iter().map(|&(n, e)| ratio(n, e).abs()).find(|r| !r.is_one())?, 1);
    let logarithm = |r: &BigInt, base: &BigInt| (1..=r.bits()).find(|&e| power(base, e) == *r);
    let step = moving.iter().try_fold(0, |g: u64, &(n, e)| Some(g.gcd(&logarithm(&ratio(n, e).abs(), &root)?)))?;
    let base = power(&root, step) * if moving.iter().any(|&(n, e)| ratio(n, e).is_negative()) { -1 } else { 1 };
    let shift = moving.iter().map(|(_, e)| -Integer::div_floor(&e.constant, &e.slope)).max()?;
    let pencil = pencil(form, |factor, exponent| {
        let Base::Number(n) = factor else { return None };
        let start = u64::try_from(exponent.at(shift)).ok().filter(|&e| power_bits(n, e) <= PENCIL_BITS)?;
        Some((power(n, start), logarithm(&ratio(n, exponent), &base)? as i64))
    })?;
    Some(Exponential { pencil, base, shift })
}

/// Builds a pencil, given how to write each factor that depends on k as c y^e.
fn pencil(form: &Form, in_y: impl Fn(&Base, Affine) -> Option<(BigInt, i64)>) -> Option<Pencil> {
    let mut coefficients = Vec::new();
    for (monomial, c) in &form.terms {
        let (mut c, mut degree, mut y_degree) = (c.clone(), 0, 0);
        for (base, exponent) in monomial {
            match (base, exponent.fixed()) {
                (Base::Variable, fixed) => degree = fixed.filter(|d| (0..=PENCIL_DEGREE).contains(d))? as usize,
                (Base::Number(n), Some(e)) => {
                    c *= power(n, u64::try_from(e).ok().filter(|&e| power_bits(n, e) <= PENCIL_BITS)?)
                }
                _ => {
                    let (factor, e) = in_y(base, *exponent)?;
                    (c, y_degree) = (c * factor, Some(y_degree + e).filter(|e| (0..=PENCIL_DEGREE).contains(e))?);
                }
            }
        }
        (c.bits() <= PENCIL_BITS).then_some(())?;
        coefficients.resize(coefficients.len().max(degree + 1), ZPoly::default());
        coefficients[degree] = &coefficients[degree] + &ZPoly::monomial(c, y_degree as usize);
    }
    Pencil::new(coefficients)
}
