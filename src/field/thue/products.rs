//! Independent products of the numbers x - ρy in which all prime ideals cancel.
//!
//! Such a product generates J^g, where J = (1, ρ) and g is the sum of its exponents. So it is a unit if g = 0. The
//! products stay factored, since they may have millions of digits.

use super::Steps;
use super::elimination::{Triangular, possible_unknowns, value};
use super::relations::{Relations, Sieve};
use crate::arith::balls::complex::Complex;
use crate::arith::integer::{gcd, scaled_double};
use crate::poly::binary_form::BinaryForm;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{Signed, Zero};

/// A unit counts as independent of others if so much of its logarithms is left, against their terms. Balls confirm it.
const INDEPENDENT: f64 = 1e-7;

/// Units are tried until so many more than the rank have failed.
const SPARE_UNITS: usize = 24;

pub struct Products {
    pub points: Vec<[i64; 2]>,
    /// The exponents of each product at the points. The first has g != 0, and the others are units of full rank.
    pub exponents: Vec<Vec<BigInt>>,
}

/// Keeps the logarithms of independent units, made orthonormal.
struct Independence {
    /// log |x - ρy|, for each place but one, and each point.
    logarithms: Vec<Vec<f64>>,
    basis: Vec<Vec<f64>>,
}

impl Independence {
    fn new(points: &[[i64; 2]], is_used: &[bool], roots: &[Complex64]) -> Self {
        let at = |root: &Complex64| {
            let logarithm = |&[x, y]: &[i64; 2]| (x as f64 - root * y as f64).norm_sqr().ln();
            points.iter().zip(is_used).map(|(point, &is_used)| if is_used { logarithm(point) } else { 0.0 }).collect()
        };
        Self { logarithms: roots[1..].iter().map(at).collect(), basis: Vec::new() }
    }

    fn admits(&mut self, exponents: &[BigInt]) -> bool {
        let bits = exponents.iter().map(BigInt::bits).max().unwrap_or(0) as i64;
        let exponents: Vec<f64> = exponents.iter().map(|e| scaled_double(e, -bits)).collect();
        let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
        let mut rest: Vec<f64> = self.logarithms.iter().map(|row| dot(row, &exponents)).collect();
        for earlier in &self.basis {
            let along = dot(&rest, earlier);
            rest.iter_mut().zip(earlier).for_each(|(x, y)| *x -= along * y);
        }
        let length = dot(&rest, &rest).sqrt();
        let is_independent = length > INDEPENDENT * exponents.iter().map(|e| e.abs()).sum::<f64>();
        self.basis.extend(is_independent.then(|| rest.iter().map(|x| x / length).collect()));
        is_independent
    }
}

/// The combination of two products that is a unit.
fn unit_from(product: Vec<BigInt>, first: &[BigInt]) -> Vec<BigInt> {
    let [own, of_first] = [&product[..], first].map(|exponents| exponents.iter().sum::<BigInt>());
    if own.is_zero() {
        return product;
    }
    let common = gcd(&own, &of_first);
    let (own, of_first) = (own / &common, of_first / common);
    product.into_iter().zip(first).map(|(x, y)| x * &of_first - y * &own).collect()
}

/// The exponents of the products, if these relations are enough. The outer `None` is for work that ran out.
fn exponents(relations: &Relations, roots: &[Complex64], steps: &mut Steps) -> Option<Option<Vec<Vec<BigInt>>>> {
    let is_possible = possible_unknowns(&relations.exponents, relations.points.len());
    let unknowns = is_possible.iter().filter(|&&is_possible| is_possible).count();
    let equations = relations.exponents.iter().filter(|row| row.iter().any(|(i, _)| is_possible[*i])).count();
    // The equations are seldom far from independent.
    if unknowns + equations / 8 < equations + roots.len() {
        return Some(None);
    }
    let mut independence = Independence::new(&relations.points, &is_possible, roots);
    let triangular = Triangular::new(&relations.exponents, is_possible, steps)?;
    let mut first: Option<Vec<BigInt>> = None;
    let mut units = Vec::new();
    for free in triangular.free_unknowns().take(roots.len() + SPARE_UNITS + unknowns / 2) {
        steps.spend(20 * unknowns as u64)?;
        let product = triangular.solution(free);
        if first.is_none() && !product.iter().sum::<BigInt>().is_zero() {
            first = Some(product);
        } else if units.len() + 1 < roots.len() {
            let unit = if let Some(first) = &first { unit_from(product, first) } else { product };
            units.extend(independence.admits(&unit).then_some(unit));
        }
        if first.is_some() && units.len() + 1 == roots.len() {
            return Some(Some(first.into_iter().chain(units).collect()));
        }
    }
    Some(None)
}

/// For a primitive irreducible form with these places. `None` if the steps run out.
pub fn find(form: &BinaryForm, places: &[Complex], steps: &mut Steps) -> Option<Products> {
    let roots: Vec<Complex64> = places.iter().map(Complex::to_double).collect();
    let mut sieve = Sieve::new(form)?;
    let mut side = 3 + form.f.height_bits() / 2;
    loop {
        let relations = sieve.relations(side, 6 * side, steps)?;
        if let Some(exponents) = exponents(&relations, &roots, steps)? {
            let cancels = |product: &Vec<BigInt>| relations.exponents.iter().all(|row| value(row, product).is_zero());
            let is_unit = |product: &Vec<BigInt>| product.iter().sum::<BigInt>().is_zero();
            assert!(exponents.iter().all(cancels) && exponents[1..].iter().all(is_unit));
            let is_used = |i: &usize| exponents.iter().any(|product| product[*i].abs().is_positive());
            let used: Vec<usize> = (0..relations.points.len()).filter(is_used).collect();
            return Some(Products {
                points: used.iter().map(|&i| relations.points[i]).collect(),
                exponents: exponents.iter().map(|product| used.iter().map(|&i| product[i].clone()).collect()).collect(),
            });
        }
        side += side.div_ceil(3);
    }
}
