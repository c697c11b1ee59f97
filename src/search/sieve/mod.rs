//! Sieves that take one prime at a time, and find the members on a line of the box that it may hit.

mod binomial;
mod exponential;
mod polynomial;
mod trinomial;

use crate::arith::affine::Affine;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::{Family, form::Form, member::Member, shape};
use crate::field::sparse_dedekind::repeated_factor;
use crate::kernel::TrinomialWindow;
use crate::kernel::{Kernels, selftest::Check};
use crate::poly::lazy::LazyInt;
use num_integer::Integer;
use num_traits::One;
use std::ops::RangeInclusive;

pub use polynomial::PolynomialSieve;

/// The offsets first, first + step, ... of a segment, as candidates at p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progression {
    pub p: u32,
    pub first: u64,
    pub step: u64,
    /// A multiple of `step` after which hits repeat, if one is known and fits a word.
    pub period: Option<u64>,
}

/// The step of a progression with one term.
pub const ONCE: u64 = u64::MAX;

impl Progression {
    /// A progression whose members are all hits, or all not.
    fn uniform(p: u32, first: u64, step: u64) -> Self {
        Self { p, first, step, period: Some(step) }
    }

    /// The offsets at which p divides an exponent, for a segment that starts at k = `first`.
    fn multiples(exponent: Affine, first: i64, p: u32, period: Option<u64>) -> Option<Self> {
        let field = Word::of(p.into());
        let start = field.signed(exponent.at(first));
        match field.try_inverse(&field.signed(exponent.slope.into())) {
            Ok(inverse) => Some(Self { p, first: field.mul(&field.neg(&start), &inverse), step: p.into(), period }),
            Err(_) => (start == 0).then_some(Self { p, first: 0, step: 1, period }),
        }
    }
}

#[derive(Default)]
pub struct Scan {
    /// They include every hit, and may start past the end of the segment.
    pub progressions: Vec<Progression>,
    /// How many primes no kernel could take.
    pub exact_primes: u64,
}

pub trait Sieve: Send + Sync {
    /// The route, in the words of the summary.
    fn name(&self) -> &'static str;
    /// Roughly the nanoseconds that a prime of this size takes.
    fn cost(&self, p: u32) -> f64;
    fn scan(&self, primes: &[u32], kernels: &dyn Kernels) -> Result<Scan>;

    /// The same sieve for `count` of its members, after the first `skipped`.
    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve>;

    /// No larger prime is a hit.
    fn last_prime(&self) -> u64 {
        u64::MAX
    }

    /// The self-test of the kernel that it uses.
    fn check(&self) -> Option<Check> {
        None
    }

    /// The period at an ordinary prime p divides this times p(p - 1).
    fn period_factor(&self) -> u128 {
        1
    }
}

/// Consecutive values of the free parameter. Without a sieve, its members are examined one by one.
pub struct Segment {
    pub first: i64,
    pub count: u64,
    pub sieve: Option<Box<dyn Sieve>>,
}

/// The members of a family that differ only in one parameter.
pub struct Line {
    pub values: Vec<i64>,
    pub axis: usize,
    pub segments: Vec<Segment>,
}

impl Line {
    pub fn new(family: &Family, values: Vec<i64>, axis: usize, range: &RangeInclusive<i64>) -> Self {
        let whole = |sieve: Option<Box<dyn Sieve>>| {
            vec![Segment { first: *range.start(), count: range.end().abs_diff(*range.start()) + 1, sieve }]
        };
        let plan = |form: Form| match shape::moving_terms(&form) {
            Some(terms) => moving_segments(&terms, range),
            None => {
                whole(shape::exponential(&form).and_then(|family| exponential::ExponentialSieve::plan(family, range)))
            }
        };
        Self { segments: family.line(&values, axis).map_or_else(|| whole(None), plan), values, axis }
    }

    /// Keeps only the members whose free parameter is in a range. Which of them have a sieve does not change.
    pub fn within(mut self, range: &RangeInclusive<i64>) -> Self {
        self.segments.retain_mut(|segment| {
            let (first, last) =
                (segment.first.max(*range.start()), (segment.first + (segment.count - 1) as i64).min(*range.end()));
            let (skipped, count) = (first.abs_diff(segment.first), last.abs_diff(first) + 1);
            if first <= last && count < segment.count {
                *segment =
                    Segment { first, count, sieve: segment.sieve.as_ref().map(|sieve| sieve.part(skipped, count)) };
            }
            first <= last
        });
        self
    }

    pub fn member(&self, family: &Family, k: i64) -> Result<Member> {
        let mut values = self.values.clone();
        values[self.axis] = k;
        family.member(&values)
    }

    /// Tests one period of a progression exactly. Returns the classes of hits, with the least period.
    pub fn refine(
        &self,
        family: &Family,
        segment: &Segment,
        progression: Progression,
        period: u64,
    ) -> Result<Vec<Progression>> {
        let Progression { p, first, step, .. } = progression;
        let is_hit = |i: u64| {
            let member = self.member(family, segment.first + (first + i * step) as i64)?;
            Ok(repeated_factor(&member.sparse(), &p.into())?.is_some())
        };
        let hits: Vec<bool> = (0..period / step).map(is_hit).collect::<Result<_>>()?;
        let repeats =
            |&length: &usize| hits.len().is_multiple_of(length) && hits[length..] == hits[..hits.len() - length];
        let length = (1..hits.len()).find(repeats).unwrap_or(hits.len()) as u64;
        Ok((0..length)
            .filter(|&i| hits[i as usize])
            .map(|i| Progression::uniform(p, first + i * step, length * step))
            .collect())
    }
}

/// Cuts the range wherever two exponents meet or one passes 1, so that each segment has one shape.
fn moving_segments(terms: &[(Affine, LazyInt)], range: &RangeInclusive<i64>) -> Vec<Segment> {
    let exponents: Vec<Affine> = terms.iter().map(|(exponent, _)| *exponent).chain([Affine::ONE]).collect();
    let differences = exponents.iter().flat_map(|x| exponents.iter().map(|y| x.minus(*y))).filter(|d| d.slope > 0);
    let crossings = differences
        .flat_map(|d| [-Integer::div_floor(&d.constant, &d.slope), Integer::div_floor(&-d.constant, &d.slope) + 1]);
    let mut cuts: Vec<i64> = crossings.filter(|k| range.contains(k)).chain([*range.start(), range.end() + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let segment = |ends: &[i64]| {
        let (first, count) = (ends[0], ends[1].abs_diff(ends[0]));
        Segment { first, count, sieve: moving_sieve(terms, first, count) }
    };
    cuts.windows(2).map(segment).collect()
}

fn moving_sieve(terms: &[(Affine, LazyInt)], first: i64, count: u64) -> Option<Box<dyn Sieve>> {
    let mut terms: Vec<&(Affine, LazyInt)> = terms.iter().collect();
    terms.sort_by_key(|(exponent, _)| std::cmp::Reverse(exponent.at(first)));
    let degrees: Vec<i128> = terms.iter().map(|(exponent, _)| exponent.at(first)).collect();
    let is_regular = degrees.windows(2).all(|pair| pair[0] > pair[1])
        && degrees[0] >= 2
        && terms[terms.len() - 1].0 == Affine::default();
    // A few small members are quicker to factor than to sieve.
    if !is_regular
        || !terms[0].1.plain().is_some_and(One::is_one)
        || (count < 4 && degrees[0] <= 8 && terms.iter().all(|(_, c)| c.bits() <= 64))
    {
        return None;
    }
    match terms[..] {
        [(n, _), (_, b)] => Some(Box::new(binomial::BinomialSieve { n: *n, b: b.clone(), first, count })),
        [(n, _), (m, a), (_, b)] if n.determinant(*m) != 0 => {
            let window = TrinomialWindow { n: *n, m: *m, first, count };
            Some(Box::new(trinomial::TrinomialSieve { window, a: a.clone(), b: b.clone() }))
        }
        _ => None,
    }
}
