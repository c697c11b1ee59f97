//! Candidates for a family whose coefficients are polynomials in a parameter, by sieving the values of the
//! discriminant's factors with their roots modulo small primes.

use super::costs::values as cost;
use super::finder::{Candidates, Finder};
use super::kind::RouteKind;
use super::parts::Need;
use super::problem::{Problem, Typical};
use super::{ByMember, KnownCandidates, Route, Traversal};
use crate::arith::primes::primes_between;
use crate::family::Family;
use crate::family::ranges::axis::Run;
use crate::family::ranges::grid::Grid;
use crate::family::ranges::primes::JobPrimes;
use crate::family::shapes::pencil::{Branches, DiscriminantFactor, Pencil};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A shorter line costs about as much in all as the factoring of its discriminant, so it is not even looked at.
const SHORTEST_LINE: u64 = 256;

/// Interleaved lines keep their roots in memory together. This many take 128 MB.
const MOST_ROOTS: f64 = (1 << 24) as f64;
const LARGEST_STRIDE: u64 = 1 << 14;

/// Lines that are kept beside those, for the threads that are ahead.
const SPARE_LINES: u64 = 64;

/// The points between members are sieved too, up to this many at a time: a few megabytes.
const POINTS_AT_ONCE: u64 = 1 << 15;

/// The cube root of 2^63: up to there, a cofactor is a square or is squarefree.
const LARGEST_PRIME: u64 = 1 << 21;

/// The values of a factor must fit a signed double word.
const VALUE_BITS: u64 = 126;

/// One factor of the discriminant along a line.
struct SievedFactor {
    coefficients: Vec<i128>,
    need: Need,
    /// (p, a root modulo p), for every prime up to `bound`.
    roots: Vec<(u32, u32)>,
    bound: u64,
}

struct LineSieve {
    factors: Vec<SievedFactor>,
    /// The primes that divide every discriminant, and the other exceptional ones.
    fixed: Vec<BigInt>,
    exceptional: Vec<u128>,
}

type SharedLine = Arc<OnceLock<Option<LineSieve>>>;

struct ValueSieve {
    family: Family,
    grid: Grid,
    axis: usize,
    largest_prime: u64,
    /// For the typical line: how many factors its discriminant has, and about how many roots.
    factors: f64,
    roots: f64,
    /// By the first point of a run on a line.
    lines: Mutex<BTreeMap<u64, SharedLine>>,
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    let mut routes: Vec<Box<dyn Route>> = Vec::new();
    if let Some(typical) = problem.typical()
        && !matches!(problem.primes, JobPrimes::Dividing(_))
    {
        for axis in (0..typical.grid.dimension()).rev() {
            if let Some(route) = ValueSieve::new(&typical, axis, problem.finder.largest_prime()) {
                routes.push(Box::new(Arc::new(route)));
            }
        }
    }
    routes
}

/// The factors of the discriminant along the line through a point, if it is a polynomial there.
fn branches(family: &Family, values: &[i64], axis: usize, run: &Run) -> Option<Branches> {
    let (parameter, _) = run.in_steps();
    family.monic_line(values, axis, parameter, Pencil::in_parameter)?.branches()
}

/// The largest |k| in a run.
fn reach(run: &Run) -> u64 {
    let (_, range) = run.in_steps();
    range.start().unsigned_abs().max(range.end().unsigned_abs())
}

/// How far a factor's values must be sieved, for |k| <= `reach`. `None` if they are too large.
fn sieving_bound(branch: &DiscriminantFactor, reach: u64, largest_prime: u64) -> Option<u64> {
    let majorant = branch.polynomial.map(|c| c.magnitude().clone().into());
    let largest = majorant.evaluate(&reach.max(1).into());
    if largest.bits() > VALUE_BITS {
        return None;
    }
    // Beyond the cube root, a cofactor is a square or is squarefree.
    let enough = if branch.is_singular { largest.sqrt() } else { largest.cbrt() };
    Some(enough.to_u64()?.min(largest_prime))
}

impl SievedFactor {
    fn new(branch: &DiscriminantFactor, reach: u64, largest_prime: u64) -> Option<Self> {
        let bound = sieving_bound(branch, reach, largest_prime)?;
        let coefficients = branch.polynomial.coefficients().iter().map(ToPrimitive::to_i128).collect::<Option<_>>()?;
        let need = if branch.is_singular { Need::Any } else { Need::Square };
        let mut roots = Vec::new();
        for p in primes_between(2, bound) {
            roots.extend(branch.roots(p.into()).into_iter().map(|root| (p, root as u32)));
        }
        Some(Self { coefficients, need, roots, bound })
    }

    /// The absolute value at k.
    fn value(&self, k: i64) -> u128 {
        self.coefficients.iter().rev().fold(0, |value, c| value * i128::from(k) + c).unsigned_abs()
    }

    /// Divides the small primes out of its values at k = first, first + 1, ..., and notes those that it needs.
    fn divide_out(&self, first: i64, values: &mut [u128], found: &mut [Candidates]) {
        for &(p, root) in &self.roots {
            let start = (i64::from(root) - first).rem_euclid(p.into()) as usize;
            for i in (start..values.len()).step_by(p as usize) {
                let mut exponent = 0;
                while values[i] != 0 && values[i].is_multiple_of(p.into()) {
                    values[i] /= u128::from(p);
                    exponent += 1;
                }
                if exponent > 1 || self.need == Need::Any {
                    found[i].primes.push(p.into());
                }
            }
        }
    }
}

impl LineSieve {
    fn new(branches: &Branches, reach: u64, largest_prime: u64) -> Option<Self> {
        let sieved = |branch: &DiscriminantFactor| SievedFactor::new(branch, reach, largest_prime);
        let factors = branches.branches.iter().map(sieved).collect::<Option<_>>()?;
        let (fixed, others): (Vec<BigInt>, Vec<BigInt>) =
            branches.exceptional.iter().cloned().partition(|p| branches.is_fixed_divisor(p));
        Some(Self { factors, fixed, exceptional: others.iter().filter_map(ToPrimitive::to_u128).collect() })
    }

    /// The candidates for k = first, first + 1, ...
    fn sieve(&self, first: i64, count: usize, finder: &Finder) -> Vec<Candidates> {
        let mut found = vec![Candidates::default(); count];
        for factor in &self.factors {
            let mut values: Vec<u128> = (first..).take(count).map(|k| factor.value(k)).collect();
            for (value, found) in values.iter().zip(&mut found) {
                found.primes.extend(self.exceptional.iter().filter(|&p| value % p == 0).map(|&p| BigInt::from(p)));
            }
            factor.divide_out(first, &mut values, &mut found);
            for (cofactor, found) in values.into_iter().zip(&mut found) {
                finder.add_value(found, cofactor, factor.need, factor.bound + 1);
            }
        }
        found.iter_mut().for_each(|found| found.primes.extend(self.fixed.iter().cloned()));
        found
    }
}

impl ValueSieve {
    fn new(&Typical { family, grid, values }: &Typical<'_>, axis: usize, wanted_prime: u64) -> Option<Self> {
        if grid.length(axis) < SHORTEST_LINE || grid.stride(axis) > LARGEST_STRIDE {
            return None;
        }
        let run = grid.axes[axis].runs.iter().max_by_key(|run| run.count)?;
        let largest_prime = wanted_prime.min(LARGEST_PRIME).min(2 * grid.length(axis));
        let branches = branches(family, values, axis, run)?.branches;
        let mut roots = 0.0;
        for branch in &branches {
            // An irreducible factor has one root modulo a prime, on average. This is about bound/ln(bound).
            let bound = sieving_bound(branch, reach(run), largest_prime)?;
            roots += 1.5 * bound as f64 / f64::from(bound.max(2).ilog2());
        }
        if roots * grid.stride(axis) as f64 > MOST_ROOTS {
            return None;
        }
        Some(Self {
            family: family.clone(),
            grid: grid.clone(),
            axis,
            largest_prime,
            factors: branches.len() as f64,
            roots,
            lines: Mutex::default(),
        })
    }

    /// The place for the sieve of the run that starts at a point. The oldest places are given up.
    fn shared_line(&self, start: u64) -> SharedLine {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        while lines.len() as u64 > self.grid.stride(self.axis) + SPARE_LINES && !lines.contains_key(&start) {
            lines.pop_first();
        }
        lines.entry(start).or_default().clone()
    }

    /// The sieve for one run of the line through a point.
    fn prepare(&self, point: u64, run: &Run) -> Option<LineSieve> {
        if run.count < SHORTEST_LINE {
            return None;
        }
        let branches = branches(&self.family, &self.grid.values(point), self.axis, run)?;
        LineSieve::new(&branches, reach(run), self.largest_prime)
    }

    /// The candidates at `count` points of one line, from the point `first` on.
    fn sieve_line(&self, mut first: u64, count: u64, finder: &Finder) -> Vec<KnownCandidates> {
        let stride = self.grid.stride(self.axis);
        let mut known = Vec::with_capacity(count as usize);
        while (known.len() as u64) < count {
            let place = self.grid.place(self.axis, first);
            let run = self.grid.axes[self.axis].run_at(place);
            let skipped = place - run.place;
            let length = (run.count - skipped).min(count - known.len() as u64);
            match self.shared_line(first - skipped * stride).get_or_init(|| self.prepare(first, run)) {
                Some(line) => {
                    let (_, range) = run.in_steps();
                    let found = line.sieve(range.start() + skipped as i64, length as usize, finder);
                    known.extend(found.into_iter().map(KnownCandidates::OfDiscriminant));
                }
                None => known.extend((0..length).map(|_| KnownCandidates::NotYet)),
            }
            first += length * stride;
        }
        known
    }

    /// The candidates at consecutive points.
    fn sieve(&self, points: Range<u64>, finder: &Finder) -> Vec<KnownCandidates> {
        let stride = self.grid.stride(self.axis);
        let span = stride * self.grid.length(self.axis);
        let mut known = vec![KnownCandidates::NotYet; (points.end - points.start) as usize];
        let mut start = points.start;
        // Each round takes the points of one set of interleaved lines.
        while start < points.end {
            let end = points.end.min((start / span + 1) * span);
            for first in start..end.min(start + stride) {
                if !self.grid.line_may_have_members(self.axis, first) {
                    continue;
                }
                let of_line = self.sieve_line(first, (end - first).div_ceil(stride), finder);
                let places = known[(first - points.start) as usize..].iter_mut().step_by(stride as usize);
                places.zip(of_line).for_each(|(place, candidates)| *place = candidates);
            }
            start = end;
        }
        known
    }
}

impl Route for Arc<ValueSieve> {
    fn kind(&self) -> RouteKind {
        RouteKind::ValueSieve
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let axis = &self.grid.axes[self.axis];
        let stride = self.grid.stride(self.axis) as f64;
        let points_of_line_at_once = (cost::MEMBERS_AT_ONCE / stride).clamp(1.0, axis.length as f64);
        let point = cost::VALUE * self.factors + cost::START * self.roots / points_of_line_at_once;
        let line = axis.runs.len() as f64 * (cost::LINE + cost::ROOTS * self.roots) + axis.length as f64 * point;
        self.grid.lines_with_members(self.axis) * line + problem.members * problem.examining_cost()
    }

    fn traversal(&self) -> Traversal {
        Traversal::ByMember(self.clone())
    }
}

impl ByMember for ValueSieve {
    fn candidates(&self, members: &[u64], finder: &Finder) -> Vec<KnownCandidates> {
        let mut known = Vec::with_capacity(members.len());
        let mut rest = members;
        while let Some(&first) = rest.first() {
            let (near, later) = rest.split_at(rest.partition_point(|&index| index < first + POINTS_AT_ONCE));
            let mut of_points = self.sieve(first..near[near.len() - 1] + 1, finder);
            for index in near {
                known.push(std::mem::replace(&mut of_points[(index - first) as usize], KnownCandidates::NotYet));
            }
            rest = later;
        }
        known
    }
}
