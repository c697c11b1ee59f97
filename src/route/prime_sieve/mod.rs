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
mod segment;
mod several_bases;
mod sparse;
mod stepped;
mod trinomial;

use super::kind::RouteKind;
use super::problem::Problem;
use super::{QuotientSum, Route, Traversal, costs};
use crate::arith::primes::prime_set::PrimeSet;
use crate::error::Result;
use crate::kernel::selftest::Check;
use crate::kernel::{Kernels, Supply};
pub use class::OffsetClass;
use lines::Lines;
use segment::{LineRun, Segment, SieveRecogniser, has_sieve};
use std::sync::Arc;

/// The first that has a sieve for a line is taken.
const SIEVES: [SieveRecogniser; 6] = [
    binomial::segments,
    trinomial::segments,
    powers::segments,
    inflated::segments,
    several_bases::segments,
    blocks::segments,
];

/// A job whose typical line has one of the first so many sieves, the basic ones, uses no other on any line. Which
/// lines have a sieve decides how shards share them, so this is part of the stored format.
const BASIC_SIEVES: usize = 3;

/// Every window passes over all lines that are interleaved, so their number is bounded.
const LARGEST_STRIDE: u64 = 1 << 24;

/// What a sieve finds at some primes.
#[derive(Default)]
pub struct Scan {
    /// They include every hit, and may start past the end of the segment.
    pub classes: Vec<OffsetClass>,
    /// How many primes there were, and how many of them no kernel could take.
    pub primes: u64,
    pub exact_primes: u64,
    /// They do not depend on the members.
    pub quotients: QuotientSum,
}

impl Scan {
    /// Of primes that no kernel took.
    fn exact(classes: Vec<OffsetClass>, primes: &[u64]) -> Self {
        Self { classes, exact_primes: primes.len() as u64, ..Self::default() }
    }
}

/// Scans primes that the host lists, and counts them.
fn scan_blocks(
    sieve: &(impl Sieve + ?Sized),
    blocks: impl Iterator<Item = impl AsRef<[u64]>>,
    kernels: &dyn Kernels,
) -> Result<Scan> {
    let mut whole = Scan::default();
    for primes in blocks {
        let mut scan = sieve.scan(primes.as_ref(), kernels)?;
        whole.classes.append(&mut scan.classes);
        whole.primes += primes.as_ref().len() as u64;
        whole.exact_primes += scan.exact_primes;
        whole.quotients.add(scan.quotients);
    }
    Ok(whole)
}

/// Finds the hits on one segment of a line.
pub trait Sieve: Send + Sync {
    fn kind(&self) -> RouteKind;

    /// Roughly the nanoseconds that a prime of this size takes.
    fn cost(&self, p: u64) -> f64;

    /// It need not count the primes.
    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan>;

    /// The same, and it counts them. A sieve whose kernel can list the primes leaves that to the device.
    fn scan_supply(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Scan> {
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

/// A sieve along one parameter. Each line gets the sieve that fits it, and the typical line gives the kind.
struct PrimeSieve {
    lines: Arc<Lines>,
    typical: Vec<Segment>,
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    let dimension = problem.family.map_or(0, |(_, grid)| grid.dimension());
    // Of equal routes the first is taken, and the last parameter has the fewest lines at a time.
    (0..dimension).rev().filter_map(|axis| along(problem, axis)).collect()
}

pub fn along(problem: &Problem<'_>, axis: usize) -> Option<Box<dyn Route>> {
    let basic = PrimeSieve::new(problem, axis, &SIEVES[..BASIC_SIEVES]);
    Some(Box::new(basic.or_else(|| PrimeSieve::new(problem, axis, &SIEVES))?))
}

pub fn has_basic_sieve(problem: &Problem<'_>, axis: usize) -> bool {
    PrimeSieve::new(problem, axis, &SIEVES[..BASIC_SIEVES]).is_some()
}

impl PrimeSieve {
    fn new(problem: &Problem<'_>, axis: usize, sieves: &'static [SieveRecogniser]) -> Option<Self> {
        let typical = problem.typical()?;
        if axis >= typical.grid.dimension() || typical.grid.stride(axis) > LARGEST_STRIDE {
            return None;
        }
        let lines = Arc::new(Lines::new(problem, axis, sieves)?);
        let segments = lines.segments_through(typical.values);
        has_sieve(&segments).then_some(Self { lines, typical: segments })
    }

    /// That of the longest segment.
    fn main_sieve(&self) -> &dyn Sieve {
        let sieved = self.typical.iter().filter_map(|segment| Some((segment.count, segment.sieve.as_deref()?)));
        sieved.max_by_key(|&(count, _)| count).expect("the typical line has a sieve").1
    }
}

/// The cost of one segment at all primes.
fn sieving_cost(sieve: &dyn Sieve, primes: &PrimeSet) -> f64 {
    let needed = primes.octaves().take_while(|(run, _)| run.start <= sieve.last_prime());
    let of_prime = |p: u64| costs::sieve::LISTING + sieve.cost(p);
    sieve.setup_cost() + needed.map(|(run, count)| count * of_prime(run.start.midpoint(run.end))).sum::<f64>()
}

impl Route for PrimeSieve {
    fn kind(&self) -> RouteKind {
        self.main_sieve().kind()
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let lines = self.lines.grid.lines_with_members(self.lines.axis);
        let density = (problem.members / (lines * self.lines.length() as f64)).min(1.0);
        let sieved_point = if problem.examines_all { problem.examining_cost() * density } else { 0.0 };
        let unsieved_point = problem.full_cost() * density;
        let of_segment = |segment: &Segment| match segment.sieve.as_deref() {
            Some(sieve) => sieving_cost(sieve, &self.lines.primes) + sieved_point * segment.count as f64,
            // A few members at the end of a line are small ones.
            None if segment.count < sparse::FEW_MEMBERS => 0.0,
            None => unsieved_point * segment.count as f64,
        };
        lines * (costs::sieve::LINE + self.typical.iter().map(of_segment).sum::<f64>())
    }

    fn traversal(&self) -> Traversal {
        Traversal::ByPrime(self.lines.clone())
    }

    fn check(&self) -> Option<Check> {
        self.main_sieve().check()
    }
}
