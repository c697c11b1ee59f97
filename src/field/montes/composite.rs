//! The Montes algorithm modulo a number m that is not factored (Guàrdia and Nart).
//!
//! A residual polynomial is only split into squarefree parts, so the residue "fields" are products of fields. Every
//! vertex is shown to have a unit as its residue. The polygons are then the same at all primes of m, and each value is a
//! lower bound at all of them. A residue that is no unit gives a divisor of m, or a factor of an earlier part.

use super::factors::Factors;
use super::finite_field::ZeroDivisor;
use super::tree::{Goal, Tree};
use super::valuation::{Adic, Plain};
use super::{basis, doubled, with_enough_precision};
use crate::arith::modulus::{Big, Divisor, Modulus};
use crate::field::orders::order::Order;
use crate::field::working::Working;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use num_bigint::BigInt;

/// The parts of f modulo m that are repeated, with their exponents.
pub fn repeated_parts(f: &ZPoly, m: &BigInt) -> Result<Vec<(ZPoly, u64)>, Divisor> {
    let ring = PolyRing::new(Big::new(m));
    let parts = ring.try_squarefree_parts(&ring.reduce(f))?;
    Ok(parts.into_iter().filter(|(_, exponent)| *exponent > 1).map(|(part, e)| (ring.lift(&part), e)).collect())
}

/// An order whose index is a power of m, unless its check fails. It is maximal at the primes of m if m is squarefree or
/// prime to its discriminant. No prime up to the degree may divide m.
pub fn order(f: &ZPoly, m: &BigInt, repeated: &[(ZPoly, u64)]) -> Result<Option<Order>, Divisor> {
    with_enough_precision!(m, |adic| order_at_precision(adic, f, repeated))
}

/// Starts again with each factor of a part that turns up. The outer error is the precision to try next.
fn order_at_precision<M: Plain>(
    adic: &Adic<M>,
    f: &ZPoly,
    repeated: &[(ZPoly, u64)],
) -> Result<Result<Option<Order>, Divisor>, u64> {
    let mut known = Vec::new();
    loop {
        match attempt(&adic.without_factoring(known.clone()), f, repeated) {
            Ok(order) => return order.map(Ok),
            Err(ZeroDivisor::Scalar(divisor)) => return Ok(Err(divisor)),
            Err(ZeroDivisor::Factor(factor)) if known.contains(&factor) => return Ok(Ok(None)),
            Err(ZeroDivisor::Factor(factor)) => known.push(factor),
        }
    }
}

/// The inner error is the precision to try next.
fn attempt<M: Plain>(
    adic: &Adic<M>,
    f: &ZPoly,
    repeated: &[(ZPoly, u64)],
) -> Result<Result<Option<Order>, u64>, ZeroDivisor<M::Residue>> {
    let reduced = adic.ring.reduce(f);
    let silent = Working::default();
    let roots: Vec<(ZPoly, u64)> = repeated
        .iter()
        .flat_map(|(part, exponent)| adic.factors_modulo_p(part).into_iter().map(|phi| (phi, *exponent)))
        .collect();
    let tree = Tree::try_grow(adic, (&reduced, &[]), &roots, Goal::Factors, &silent)?;
    if !tree.facts.clusters.is_empty() {
        return Ok(Err(doubled(&adic.p, adic.precision)));
    }
    if tree.facts.index == 0 {
        return Ok(Ok(Some(Order::equation(f.degree()))));
    }
    let factors = Factors::lift(adic, &reduced, tree.leaves, 0)?;
    Ok(factors.map(|factors| basis::order(&factors, tree.facts.index)))
}
