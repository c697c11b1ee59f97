//! What the sieves for binomials and trinomials share: fixed coefficients, and exponents that move with k.

use super::{LineRun, Segment, Sieve};
use crate::arith::affine::Affine;
use crate::arith::integer::residue;
use crate::arith::modulus::{Word, with_modulus};
use crate::arith::primes::NARROW;
use crate::kernel::quotient::{Quotients, fermat_quotient};
use crate::poly::lazy::LazyInt;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::ops::RangeInclusive;

/// Fewer members than this, if they are small, are quicker to factor than to sieve. Which members have a sieve
/// decides how shards share them, so this is part of the stored format.
pub const FEW_MEMBERS: u64 = 4;

pub type Term = (Affine, LazyInt);

/// A coefficient modulo p^2.
#[derive(Clone, Copy, PartialEq)]
pub enum ReducedCoefficient {
    /// With its Fermat quotient; for p = 2 that is 0.
    Unit(u64),
    Multiple,
    MultipleOfSquare,
}

impl ReducedCoefficient {
    pub fn at(c: &LazyInt, p: u64) -> Self {
        if p < NARROW {
            return match c.reduce(&Word::of(p * p)) {
                0 => Self::MultipleOfSquare,
                c if c % p == 0 => Self::Multiple,
                c if c == 1 || c == p * p - 1 => Self::Unit(0),
                c => Self::Unit(Quotients::new(p as u32).of([c])[0].into()),
            };
        }
        match with_modulus!(&BigInt::from(p).pow(2), |ring| ring.lift(&c.reduce(&ring))) {
            c if c.is_zero() => Self::MultipleOfSquare,
            c if residue(&c, p) == 0 => Self::Multiple,
            c => Self::Unit(fermat_quotient(&c, p)),
        }
    }
}

/// Cuts a family of N terms wherever two exponents meet or one passes 1, so that each segment has one shape.
/// `sieve` gets the terms of each regular segment, highest first, with its first k and its length.
pub fn segments<const N: usize>(
    line: &LineRun<'_>,
    sieve: impl Fn([&Term; N], i64, u64) -> Option<Box<dyn Sieve>>,
) -> Option<Vec<Segment>> {
    let terms: [Term; N] = line.form.clone()?.coefficients().ok()?.try_into().ok()?;
    let exponents = terms.each_ref().map(|(exponent, _)| *exponent);
    if !exponents.contains(&Affine::default()) || exponents.iter().all(|exponent| exponent.slope == 0) {
        return None;
    }
    let segment = |ends: &[i64]| {
        let first = ends[0];
        let count = ends[1].abs_diff(first);
        Segment { first, count, sieve: regular(&terms, first, count).and_then(|terms| sieve(terms, first, count)) }
    };
    Some(cuts(&exponents, &line.range).windows(2).map(segment).collect())
}

/// A bound on the primes whose squares divide a number of so many bits.
pub fn square_root_bound(bits: u64) -> u64 {
    1 << bits.div_ceil(2).min(63)
}

/// The first k of each segment, and the k after the last.
fn cuts(exponents: &[Affine], range: &RangeInclusive<i64>) -> Vec<i64> {
    let exponents = [exponents, &[Affine::ONE]].concat();
    let differences = exponents.iter().flat_map(|x| exponents.iter().map(|y| x.minus(*y))).filter(|d| d.slope > 0);
    let crossings = differences
        .flat_map(|d| [-Integer::div_floor(&d.constant, &d.slope), Integer::div_floor(&-d.constant, &d.slope) + 1]);
    let mut cuts: Vec<i64> = crossings.filter(|k| range.contains(k)).chain([*range.start(), range.end() + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// The terms of a segment, highest first, if they are distinct, monic and worth a sieve.
fn regular<const N: usize>(terms: &[Term; N], first: i64, count: u64) -> Option<[&Term; N]> {
    let mut terms = terms.each_ref();
    terms.sort_by_key(|(exponent, _)| std::cmp::Reverse(exponent.at(first)));
    let degrees = terms.map(|(exponent, _)| exponent.at(first));
    let are_distinct = degrees.windows(2).all(|pair| pair[0] > pair[1]);
    let ends_in_constant = terms[N - 1].0 == Affine::default();
    let is_monic = terms[0].1.plain().is_some_and(One::is_one);
    let are_few_and_small = count < FEW_MEMBERS && degrees[0] <= 8 && terms.iter().all(|(_, c)| c.bits() <= 64);
    (are_distinct && degrees[0] >= 2 && ends_in_constant && is_monic && !are_few_and_small).then_some(terms)
}
