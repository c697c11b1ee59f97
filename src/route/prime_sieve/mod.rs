//! The routes that take one prime at a time, and find the members on a line of the box that it may hit.
//! They differ only in their [`Sieve`].

mod binomial;
mod blocks;
mod class;
pub mod endless;
pub mod inflated;
pub mod lines;
mod polynomial;
mod powers;
mod quotient;
mod several_bases;
mod sparse;
mod stepped;
mod trinomial;

use super::{Problem, Route, Walk};
use crate::arith::prime_set::PrimeSet;
use crate::error::Result;
use crate::family::{Family, axis::Run, form::Form};
use crate::kernel::{Kernels, Supply, selftest::Check};
pub use class::Class;
use lines::Lines;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Each cuts a line into segments, if it knows the line's shape. The first that has a sieve for it is taken.
const SIEVES: [Recogniser; 6] = [
    binomial::segments,
    trinomial::segments,
    powers::segments,
    inflated::segments,
    several_bases::segments,
    blocks::segments,
];

/// How many of them each version of the run record has. Which lines have a sieve decides how shards share them, so a
/// job keeps to the first version that has a sieve for its typical line.
const SIEVES_OF_VERSION: [usize; 2] = [3, 6];

type Recogniser = fn(&Stretch<'_>) -> Option<Vec<Segment>>;

/// Every window passes over all lines that are interleaved, so their number is bounded.
const LARGEST_STRIDE: u64 = 1 << 24;

/// Rough nanoseconds to hand one line's first pieces to the threads, and to list one prime: estimates, checked on a
/// search of many short lines.
const LINE_COST: f64 = 40_000.0;
const LISTING_COST: f64 = 25.0;

#[derive(Default)]
pub struct Scan {
    /// They include every hit, and may start past the end of the segment.
    pub classes: Vec<Class>,
    /// How many primes no kernel could take.
    pub exact_primes: u64,
    /// How many quotients were computed for the checksum, and their sum. They do not depend on the members.
    pub quotients: u64,
    pub checksum: u64,
}

impl Scan {
    /// Of primes that no kernel took.
    fn exact(classes: Vec<Class>, primes: &[u64]) -> Self {
        Self { classes, exact_primes: primes.len() as u64, ..Self::default() }
    }

    fn append(&mut self, mut later: Self) {
        self.classes.append(&mut later.classes);
        self.exact_primes += later.exact_primes;
        (self.quotients, self.checksum) =
            (self.quotients + later.quotients, self.checksum.wrapping_add(later.checksum));
    }
}

/// Scans primes that the host lists, and counts them.
fn scan_blocks(
    sieve: &(impl Sieve + ?Sized),
    blocks: impl Iterator<Item = impl AsRef<[u64]>>,
    kernels: &dyn Kernels,
) -> Result<(Scan, u64)> {
    let (mut scan, mut count) = (Scan::default(), 0);
    for primes in blocks {
        scan.append(sieve.scan(primes.as_ref(), kernels)?);
        count += primes.as_ref().len() as u64;
    }
    Ok((scan, count))
}

pub trait Sieve: Send + Sync {
    /// The route, in the words of the summary.
    fn name(&self) -> &'static str;
    /// Roughly the nanoseconds that a prime of this size takes.
    fn cost(&self, p: u64) -> f64;
    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan>;

    /// The same, with the number of the primes. A sieve whose kernel can list them leaves that to the device.
    fn scan_supply(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<(Scan, u64)> {
        scan_blocks(self, primes.blocks(), kernels)
    }

    /// The same sieve for `count` of its members, after the first `skipped`.
    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve>;

    /// Roughly the nanoseconds that it took to make, which each line pays.
    fn setup_cost(&self) -> f64 {
        0.0
    }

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

    /// No prime up to this has a period longer than `length`.
    fn largest_prime(&self, length: u64) -> u64 {
        (u128::from(length) / self.period_factor()).isqrt() as u64
    }
}

/// Consecutive values of the free parameter. Without a sieve, its members are examined one by one.
pub struct Segment {
    pub first: i64,
    pub count: u64,
    pub sieve: Option<Box<dyn Sieve>>,
}

/// One run of a parameter, on the line through a point.
pub struct Stretch<'a> {
    family: &'a Family,
    values: &'a [i64],
    axis: usize,
    run: Run,
    /// The family in one free parameter k, if it has an expansion, and the range of k.
    form: Option<Form>,
    range: RangeInclusive<i64>,
}

impl<'a> Stretch<'a> {
    fn new(family: &'a Family, values: &'a [i64], axis: usize, run: Run) -> Self {
        let (function, range) = run.in_steps();
        Self { family, values, axis, run, form: family.line(values, axis, function), range }
    }

    /// All integers from its first value to its last.
    fn filled(&self) -> Self {
        Self::new(self.family, self.values, self.axis, Run::between(self.run.first, self.run.last()))
    }

    fn whole(&self, sieve: Option<Box<dyn Sieve>>) -> Vec<Segment> {
        vec![Segment { first: *self.range.start(), count: self.run.count, sieve }]
    }

    /// The same line with another form, on a part of its range.
    fn with_form(&self, form: Form, range: RangeInclusive<i64>) -> Self {
        Self { form: Some(form), range, ..*self }
    }

    /// Some consecutive segments, between segments with no sieve for the rest of the range.
    fn around(&self, segments: Vec<Segment>) -> Vec<Segment> {
        let (start, count) = (segments[0].first, segments.iter().map(|segment| segment.count).sum::<u64>());
        let bare =
            |first: i64, end: i64| (first < end).then(|| Segment { first, count: end.abs_diff(first), sieve: None });
        let (before, after) = (bare(*self.range.start(), start), bare(start + count as i64, self.range.end() + 1));
        before.into_iter().chain(segments).chain(after).collect()
    }

    fn segments(&self, sieves: &[Recogniser]) -> Vec<Segment> {
        let mut cuts = sieves.iter().filter_map(|recognise| recognise(self));
        cuts.find(|segments| has_sieve(segments)).unwrap_or_else(|| self.whole(None))
    }
}

fn has_sieve(segments: &[Segment]) -> bool {
    segments.iter().any(|segment| segment.sieve.is_some())
}

/// The k of a range at which no slope k + constant is negative, if there are any.
fn where_not_negative(
    lines: impl Iterator<Item = [i128; 2]>,
    range: RangeInclusive<i64>,
) -> Option<RangeInclusive<i64>> {
    let (mut low, mut high) = (i128::from(*range.start()), i128::from(*range.end()));
    for [slope, constant] in lines {
        match slope {
            1.. => low = low.max(-constant.div_euclid(slope)),
            0 => (constant >= 0).then_some(())?,
            _ => high = high.min(constant.div_euclid(-slope)),
        }
    }
    (low <= high).then_some(low as i64..=high as i64)
}

/// A sieve along one parameter. Each line gets the sieve that fits it, and the typical line gives the name.
struct PrimeSieve {
    lines: Arc<Lines>,
    typical: Vec<Segment>,
}

/// The sieves that version 1 has.
pub fn recognise_first(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    axes(problem).filter_map(|axis| of_version(problem, axis, 1)).collect()
}

pub fn recognise_later(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    axes(problem)
        .filter(|&axis| of_version(problem, axis, 1).is_none())
        .filter_map(|axis| along(problem, axis))
        .collect()
}

/// Of equal routes the first is taken, and the last parameter has the fewest lines at a time.
fn axes(problem: &Problem<'_>) -> impl Iterator<Item = usize> {
    (0..problem.family.map_or(0, |(_, grid)| grid.dimension())).rev()
}

pub fn along(problem: &Problem<'_>, axis: usize) -> Option<Box<dyn Route>> {
    (1..=SIEVES_OF_VERSION.len()).find_map(|version| of_version(problem, axis, version))
}

pub fn of_version(problem: &Problem<'_>, axis: usize, version: usize) -> Option<Box<dyn Route>> {
    let (_, _, values) =
        problem.typical().filter(|(_, grid, _)| axis < grid.dimension() && grid.stride(axis) <= LARGEST_STRIDE)?;
    let sieves = &SIEVES[..SIEVES_OF_VERSION[version - 1]];
    let lines = Arc::new(Lines::new(problem, axis, sieves)?);
    let typical = lines.segments_through(values);
    has_sieve(&typical).then(|| Box::new(PrimeSieve { lines, typical }) as _)
}

impl PrimeSieve {
    fn main_sieve(&self) -> &dyn Sieve {
        let sieved = self.typical.iter().filter_map(|segment| Some((segment.count, segment.sieve.as_deref()?)));
        sieved.max_by_key(|&(count, _)| count).expect("the typical line has a sieve").1
    }
}

/// The cost of one segment at all primes.
fn sieving_cost(sieve: &dyn Sieve, primes: &PrimeSet) -> f64 {
    let needed = primes.octaves().take_while(|(run, _)| run.start <= sieve.last_prime());
    let each = |middle: u64| LISTING_COST + sieve.cost(middle);
    sieve.setup_cost() + needed.map(|(run, count)| count * each(run.start.midpoint(run.end))).sum::<f64>()
}

impl Route for PrimeSieve {
    fn name(&self) -> &'static str {
        self.main_sieve().name()
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let (examining, finding) = problem.member_costs();
        let (grid, axis) = (&self.lines.grid, self.lines.axis);
        let lines = self.lines.count() as f64 * grid.share_of(|index| grid.line_may_have_members(axis, index));
        let density = (problem.members / (lines * self.lines.length() as f64)).min(1.0);
        let (census, finding) = (if problem.has_census { examining * density } else { 0.0 }, finding * density);
        let segment_cost = |segment: &Segment| match segment.sieve.as_deref() {
            Some(sieve) => sieving_cost(sieve, &self.lines.primes) + census * segment.count as f64,
            // A few members at the end of a line are small ones.
            None if segment.count < sparse::FEW_MEMBERS => 0.0,
            None => finding * segment.count as f64,
        };
        lines * (LINE_COST + self.typical.iter().map(segment_cost).sum::<f64>())
    }

    fn walk(&self) -> Walk {
        Walk::ByPrime(self.lines.clone())
    }

    fn check(&self) -> Option<Check> {
        self.main_sieve().check()
    }
}
