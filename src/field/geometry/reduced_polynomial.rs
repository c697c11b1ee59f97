//! The polynomial by which PARI's `polredabs` and LMFDB name a field.
//!
//! Among the algebraic integers that generate the field, take those of least T2. Of their minimal polynomials take
//! those with the least |discriminant|, and then the first by the size and sign of each coefficient from the top.

use super::enumeration::each_element;
use crate::arith::balls::Ball;
use crate::error::Result;
use crate::field::integers::Integers;
use crate::field::number_field::NumberField;
use crate::poly::complex_roots::places;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use crate::poly::resultant::discriminant;
use num_traits::{Signed, Zero};

/// Far above the relative error of a T2 in doubles, for a reduced basis.
const MARGIN: f64 = 1.0 + 1e-9;

/// Elements are listed for at most so many steps at effort 0, and twice as many at each further level.
const LEAST_NODES: u64 = 1 << 20;

/// No more elements than this are compared exactly.
const MOST_CANDIDATES: usize = 2000;

/// Two values of T2 are proved equal with at most so many digits.
const MOST_DIGITS: i64 = 40_000;

/// The polynomial of the root or of its negative. The first term in which they differ is to be negative.
fn with_preferred_sign(f: ZPoly) -> ZPoly {
    let first = f.coefficients().iter().rev().skip(1).step_by(2).find(|c| !c.is_zero());
    if first.is_some_and(Signed::is_positive) { f.stretched(&(-1).into()).primitive() } else { f }
}

fn t2(f: &ZPoly, digits: i64) -> Option<(Ball, i64)> {
    let places = places(f, digits)?;
    let sum = places.iter().map(|z| z.norm().scaled((!z.is_real()).into())).sum();
    Some((sum, (f.degree() - places.len()) as i64))
}

/// The number of ways to choose so many disjoint pairs among n things.
fn involutions(n: i64, pairs: i64) -> Option<i64> {
    (0..pairs).try_fold(1i64, |count, k| Some(count.checked_mul((n - 2 * k) * (n - 2 * k - 1) / 2)? / (k + 1)))
}

/// Those whose roots have the least T2. A difference of two such sums is an algebraic integer, with at most one
/// conjugate for each involution of the type of complex conjugation. None is larger than both sums together, by
/// Cauchy's inequality. So a difference that is small enough is 0.
fn with_least_t2(mut candidates: Vec<ZPoly>) -> Option<Vec<ZPoly>> {
    let mut digits = 96;
    while candidates.len() > 1 {
        let values: Vec<(Ball, i64)> = candidates.iter().map(|f| t2(f, digits)).collect::<Option<_>>()?;
        let mut is_larger = values.iter().map(|(x, _)| values.iter().any(|(y, _)| (x - y).is_positive()));
        let count = candidates.len();
        candidates.retain(|_| is_larger.next() == Some(false));
        if candidates.len() < count {
            continue;
        }
        let (first, pairs) = &values[0];
        let size = values.iter().map(|(x, _)| x.upper_bits()).max()? + 1;
        let needed = size.checked_mul(involutions(candidates[0].degree() as i64, *pairs)? - 1)?;
        if values.iter().all(|(x, _)| (x - first).upper_bits() <= -needed) {
            break;
        }
        digits = Some(needed.saturating_add(size + 32).max(2 * digits)).filter(|&digits| digits <= MOST_DIGITS)?;
    }
    Some(candidates)
}

impl Integers {
    /// The minimal polynomials of the generators of the field whose T2 may be least: one for each element, up to sign.
    pub(in crate::field) fn shortest_generators(&self) -> Option<Vec<ZPoly>> {
        let basis = self.short_basis()?;
        let generates = |z: &[f64]| match basis.log_index(z) {
            [least, _] if least.is_finite() => true,
            [_, most] if most < -1.0 => false,
            _ => !discriminant(&self.centred(&self.element(&basis.on_hermite_basis(z)))[0].1).is_zero(),
        };
        let mut nodes = LEAST_NODES << self.effort;
        let mut radius = basis.lengths[basis.in_subfield].powi(2) * MARGIN + self.degree() as f64 / 4.0;
        let mut found: Vec<(f64, Vec<f64>)> = Vec::new();
        while found.is_empty() {
            each_element(basis, radius, &mut nodes, |z, bound| {
                let t2 = basis.least_t2(z);
                // Near the radius, an element that is as short might be outside.
                if t2 <= *bound && t2 * MARGIN <= radius && found.len() <= MOST_CANDIDATES && generates(z) {
                    *bound = bound.min(t2 * MARGIN);
                    found.retain(|(other, _)| other <= bound);
                    found.push((t2, z.to_vec()));
                }
            })?;
            radius *= 1.3;
        }
        let polynomials = |(_, z): &(f64, Vec<f64>)| self.centred(&self.element(&basis.on_hermite_basis(z)));
        (found.len() <= MOST_CANDIDATES)
            .then(|| found.iter().flat_map(polynomials).map(|(_, f)| with_preferred_sign(f)).collect())
    }

    /// `None` if it is past the effort, or the field is too large.
    pub fn reduced_polynomial(&self) -> Option<ZPoly> {
        if self.degree() == 1 {
            return Some(ZPoly::from_words(&[0, 1]));
        }
        let mut candidates = self.shortest_generators()?;
        candidates.sort();
        candidates.dedup();
        let mut candidates = with_least_t2(candidates)?;
        candidates.sort_by_cached_key(|f| {
            let coefficients: Vec<_> = f.coefficients().iter().rev().map(|c| (c.abs(), c.is_positive())).collect();
            (discriminant(f).abs(), coefficients)
        });
        candidates.into_iter().next()
    }
}

impl NumberField {
    /// The polynomial that PARI's `polredabs` gives, by which LMFDB names the field. `None` if the discriminant is not
    /// factored, or it is past the effort, or the degree is above 32.
    ///
    /// ```
    /// use dedekind::NumberField;
    ///
    /// let field = NumberField::new(&"minpoly(sqrt(2) + I)".parse()?)?;
    /// assert_eq!(field.reduced_polynomial()?, Some("T^4 + 1".parse()?));
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn reduced_polynomial(&self) -> Result<Option<Polynomial>> {
        Ok(self.integers()?.and_then(|ring| ring.reduced_polynomial()).map(Polynomial::integral))
    }
}
