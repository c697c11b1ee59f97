//! One step of Zassenhaus's Round 2: the ring of multipliers of the radical.

use super::order::Order;
use super::quotient_ring::{IntegerMatrix, QuotientRing};
use crate::arith::matrix::{Echelon, Matrix, Vector, combine, left_kernel};
use crate::arith::modulus::{Divisor, Modulus, with_modulus};
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The largest degree for which Round 2 and the general splitting of primes are attempted.
pub const ROUND2_DEGREE: usize = 256;

/// What a step found.
pub struct Enlargement {
    /// The dimension of the radical of mO, modulo m.
    pub radical_dimension: usize,
    /// Elements that, with O, span the ring of multipliers. There are none exactly when O is maximal at a prime m.
    pub multipliers: Vec<Polynomial>,
}

/// The modulus is a prime, or has no prime factor up to the degree (Buchmann and Lenstra).
pub fn step(f: &ZPoly, order: &Order, m: &BigInt) -> Result<Enlargement, Divisor> {
    let square = m * m;
    with_modulus!(&square, |wide| step_in(&QuotientRing { f, order, m }, &wide))
}

pub fn reduce<M: Modulus>(ring: &M, matrix: &IntegerMatrix) -> Matrix<M> {
    matrix.iter().map(|row| row.iter().map(|x| ring.reduce(x)).collect()).collect()
}

pub fn lift<M: Modulus>(ring: &M, vector: &[M::Residue]) -> Vec<BigInt> {
    vector.iter().map(|x| ring.lift(x)).collect()
}

/// The nilpotent elements: the kernel of the trace form, or for a small prime that of a power of Frobenius.
fn radical<M: Modulus>(algebra: &QuotientRing<'_>, ring: &M) -> Result<Matrix<M>, Divisor> {
    let n = algebra.order.degree();
    let Some(mut reach) = algebra.m.to_usize().filter(|&p| p <= n) else {
        return left_kernel(ring, reduce(ring, &algebra.trace_matrix()));
    };
    let mut power = reduce(ring, &algebra.frobenius_matrix());
    while reach < n {
        power = power.iter().map(|row| combine(ring, row, &power)).collect();
        reach *= reach;
    }
    left_kernel(ring, power)
}

/// The multipliers are x/m for the x in I with x I inside m I. It is enough to try elements that generate the
/// radical I as an ideal, and a few random ones do.
fn step_in<M: Modulus>(algebra: &QuotientRing<'_>, wide: &M) -> Result<Enlargement, Divisor> {
    let m = algebra.m;
    let n = algebra.order.degree();
    let ring = &M::new(algebra.m);
    let mut basis = radical(algebra, ring)?;
    let pivots: Vec<usize> = basis.iter().map(|row| row.len() - 1).collect();
    basis.iter_mut().for_each(|row| row.resize(n, ring.zero()));
    let widen = |x: &Vector<M>| -> Vector<M> { x.iter().map(|c| wide.reduce(&ring.lift(c))).collect() };
    let wide_basis: Matrix<M> = basis.iter().map(widen).collect();
    // A Z-basis of I is the rows of `basis`, and m times the other basis elements of O.
    let coordinates_in_radical = |y: Vector<M>| -> Vector<M> {
        let leading: Vector<M> = pivots.iter().map(|&j| y[j].clone()).collect();
        let rest = y
            .iter()
            .zip(combine(wide, &leading, &wide_basis))
            .enumerate()
            .filter(|(j, _)| pivots.binary_search(j).is_err());
        let rest = rest.map(|(_, (c, part))| wide.lift(&wide.sub(c, &part)) / m);
        leading.iter().map(|c| wide.lift(c)).chain(rest).map(|c| ring.reduce(&c)).collect()
    };

    let mut candidates = basis.clone();
    let mut generated = Echelon::new(ring, n);
    let mut rng = Rng::new(0);
    while generated.rank() < basis.len() && !candidates.is_empty() {
        let weights: Vector<M> = basis.iter().map(|_| ring.reduce(&rng.big_below(m))).collect();
        let generator = lift(ring, &combine(ring, &weights, &basis));
        let products = QuotientRing { m: &wide.value(), ..*algebra }.multiplication_matrix(&generator);
        let wide_products = reduce(wide, &products);
        let images = candidates.iter().map(|x| coordinates_in_radical(combine(wide, &widen(x), &wide_products)));
        candidates =
            left_kernel(ring, images.collect())?.iter().map(|weights| combine(ring, weights, &candidates)).collect();
        for row in reduce(ring, &products) {
            generated.insert(row)?;
        }
    }
    let denominator = algebra.order.denominator() * m;
    let multiplier = |x: &Vector<M>| Polynomial::new(algebra.order.numerator(&lift(ring, x)), denominator.clone());
    Ok(Enlargement { radical_dimension: basis.len(), multipliers: candidates.iter().map(multiplier).collect() })
}
