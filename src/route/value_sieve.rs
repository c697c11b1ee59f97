//! Candidates for a family whose coefficients are polynomials in a parameter, by sieving the values of the
//! discriminant's factors with their roots modulo small primes.

use super::finder::{Candidates, Finder};
use super::piece::Need;
use super::{Lead, Leads, Problem, Route, Walk};
use crate::arith::primes::primes_between;
use crate::family::pencil::{Branch, Branches, Pencil};
use crate::family::{Family, axis::Run, grid::Grid, primes::Scope};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub const NAME: &str = "sieve on the values of the discriminant";

/// A shorter line costs about as much in all as the factoring of its discriminant, so it is not even looked at.
const SHORTEST_LINE: u64 = 256;

/// Interleaved lines keep their roots in memory together. This many take 128 MB.
const MOST_ROOTS: f64 = (1 << 24) as f64;
const LARGEST_STRIDE: u64 = 1 << 14;

/// Lines that are kept beside those, for the threads that are a piece ahead.
const SPARE_LINES: u64 = 64;

/// The points between members are sieved too, up to this many at a time: a few megabytes.
const LONGEST_STRETCH: u64 = 1 << 15;

/// The cube root of 2^63: up to there, a cofactor is a square or is squarefree.
const LARGEST_PRIME: u64 = 1 << 21;

/// Rough costs in nanoseconds on one core: estimates, checked on the named cyclic families.
mod cost {
    /// Factoring the discriminant of one line.
    pub const LINE: f64 = 600_000.0;
    /// Finding the roots of a factor modulo one prime, and starting from one of them in one piece of work.
    pub const ROOTS: f64 = 2000.0;
    pub const START: f64 = 5.0;
    /// One value of one factor.
    pub const VALUE: f64 = 150.0;
    /// The members of a usual piece of work.
    pub const PIECE: f64 = 8192.0;
}

/// One factor of the discriminant along a line.
struct Factor {
    coefficients: Vec<i128>,
    need: Need,
    /// (p, a root modulo p), for every prime up to `bound`.
    roots: Vec<(u32, u32)>,
    bound: u64,
}

struct LineSieve {
    factors: Vec<Factor>,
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
    let Some((family, grid, values)) = problem.typical() else { return Vec::new() };
    if let Scope::Dividing(_) = problem.primes {
        return Vec::new();
    }
    let is_long = |&axis: &usize| grid.length(axis) >= SHORTEST_LINE;
    let along = |axis: usize| ValueSieve::new(family, grid, axis, values, problem.finder.limit());
    (0..grid.dimension()).rev().filter(is_long).filter_map(along).map(|route| Box::new(Arc::new(route)) as _).collect()
}

/// The factors of the discriminant along the line through a point, if it is a polynomial there.
fn branches(family: &Family, values: &[i64], axis: usize, run: &Run) -> Option<Branches> {
    family.monic_line(values, axis, run.in_steps().0, Pencil::in_parameter)?.branches()
}

/// The largest |k| in a run.
fn reach(run: &Run) -> u64 {
    let (_, range) = run.in_steps();
    range.start().unsigned_abs().max(range.end().unsigned_abs())
}

/// How far a factor's values must be sieved, for |k| <= `reach`. `None` unless they fit 126 bits.
fn sieving_bound(branch: &Branch, reach: u64, largest_prime: u64) -> Option<u64> {
    let largest = branch.polynomial.map(|c| c.magnitude().clone().into()).evaluate(&reach.max(1).into());
    // Beyond the cube root, a cofactor is a square or is squarefree.
    let enough = if branch.is_singular { largest.sqrt() } else { largest.cbrt() };
    (largest.bits() <= 126).then(|| Some(enough.to_u64()?.min(largest_prime)))?
}

impl Factor {
    fn new(branch: &Branch, reach: u64, largest_prime: u64) -> Option<Self> {
        let bound = sieving_bound(branch, reach, largest_prime)?;
        let coefficients = branch.polynomial.coefficients().iter().map(ToPrimitive::to_i128).collect::<Option<_>>()?;
        let need = if branch.is_singular { Need::Any } else { Need::Square };
        let roots = primes_between(2, bound)
            .into_iter()
            .flat_map(|p| branch.roots(p.into()).into_iter().map(move |root| (p, root as u32)));
        Some(Self { coefficients, need, roots: roots.collect(), bound })
    }
}

impl LineSieve {
    fn new(branches: &Branches, reach: u64, largest_prime: u64) -> Option<Self> {
        let factors =
            branches.branches.iter().map(|branch| Factor::new(branch, reach, largest_prime)).collect::<Option<_>>()?;
        let (fixed, others): (Vec<BigInt>, Vec<BigInt>) =
            branches.exceptional.iter().cloned().partition(|p| branches.is_fixed_divisor(p));
        Some(Self { factors, fixed, exceptional: others.iter().filter_map(ToPrimitive::to_u128).collect() })
    }

    /// The candidates for k = first, first + 1, ...
    fn sieve(&self, first: i64, count: usize, finder: &Finder) -> Vec<Candidates> {
        let mut found = vec![Candidates::default(); count];
        for factor in &self.factors {
            let value =
                |k: i64| factor.coefficients.iter().rev().fold(0, |value, c| value * i128::from(k) + c).unsigned_abs();
            let mut values: Vec<u128> = (first..).take(count).map(value).collect();
            for (value, found) in values.iter().zip(&mut found) {
                found.primes.extend(self.exceptional.iter().filter(|&p| value % p == 0).map(|&p| BigInt::from(p)));
            }
            for &(p, root) in &factor.roots {
                let start = (i64::from(root) - first).rem_euclid(p.into()) as usize;
                for i in (start..count).step_by(p as usize) {
                    let mut exponent = 0;
                    while values[i] != 0 && values[i].is_multiple_of(p.into()) {
                        values[i] /= u128::from(p);
                        exponent += 1;
                    }
                    if exponent > 1 || factor.need == Need::Any {
                        found[i].primes.push(p.into());
                    }
                }
            }
            values
                .into_iter()
                .zip(&mut found)
                .for_each(|(rest, found)| finder.add_value(found, rest, factor.need, factor.bound + 1));
        }
        found.iter_mut().for_each(|found| found.primes.extend(self.fixed.iter().cloned()));
        found
    }
}

impl ValueSieve {
    fn new(family: &Family, grid: &Grid, axis: usize, typical: &[i64], limit: u64) -> Option<Self> {
        let run = grid.axes[axis].runs.iter().max_by_key(|run| run.count)?;
        let largest_prime = limit.min(LARGEST_PRIME).min(2 * grid.length(axis));
        let branches = (grid.stride(axis) <= LARGEST_STRIDE).then(|| branches(family, typical, axis, run))??.branches;
        // An irreducible factor has one root modulo a prime, on average.
        let primes = |branch: &Branch| {
            sieving_bound(branch, reach(run), largest_prime)
                .map(|bound| 1.5 * bound as f64 / f64::from(bound.max(2).ilog2()))
        };
        let (factors, roots) = (branches.len() as f64, branches.iter().map(primes).sum::<Option<f64>>()?);
        let (family, grid, lines) = (family.clone(), grid.clone(), Mutex::default());
        (roots * grid.stride(axis) as f64 <= MOST_ROOTS).then_some(Self {
            family,
            grid,
            axis,
            largest_prime,
            factors,
            roots,
            lines,
        })
    }

    fn line(&self, number: u64) -> SharedLine {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        while lines.len() as u64 > self.grid.stride(self.axis) + SPARE_LINES && !lines.contains_key(&number) {
            lines.pop_first();
        }
        lines.entry(number).or_default().clone()
    }

    /// The candidates at `count` points of one line, from the point `first` on.
    fn sieve_line(&self, mut first: u64, count: u64, finder: &Finder) -> Vec<Lead> {
        let (stride, mut leads) = (self.grid.stride(self.axis), Vec::with_capacity(count as usize));
        while (leads.len() as u64) < count {
            let place = self.grid.place(self.axis, first);
            let run = self.grid.axes[self.axis].run_at(place);
            let (skipped, length) =
                (place - run.place, (run.place + run.count - place).min(count - leads.len() as u64));
            let prepare = || {
                LineSieve::new(
                    &branches(&self.family, &self.grid.values(first), self.axis, run)?,
                    reach(run),
                    self.largest_prime,
                )
            };
            match self.line(first - skipped * stride).get_or_init(|| (run.count >= SHORTEST_LINE).then(prepare)?) {
                Some(line) => leads.extend(
                    line.sieve(run.in_steps().1.start() + skipped as i64, length as usize, finder)
                        .into_iter()
                        .map(Lead::Factors),
                ),
                None => leads.extend((0..length).map(|_| Lead::Unknown)),
            }
            first += length * stride;
        }
        leads
    }

    /// The candidates at consecutive points.
    fn sieve(&self, points: Range<u64>, finder: &Finder) -> Vec<Lead> {
        let stride = self.grid.stride(self.axis);
        let span = stride * self.grid.length(self.axis);
        let mut leads = vec![Lead::Unknown; (points.end - points.start) as usize];
        let mut start = points.start;
        // Each round takes the points of one set of interleaved lines.
        while start < points.end {
            let end = points.end.min((start / span + 1) * span);
            for first in
                (start..end.min(start + stride)).filter(|&first| self.grid.line_may_have_members(self.axis, first))
            {
                let places = leads[(first - points.start) as usize..].iter_mut().step_by(stride as usize);
                places
                    .zip(self.sieve_line(first, (end - first).div_ceil(stride), finder))
                    .for_each(|(place, lead)| *place = lead);
            }
            start = end;
        }
        leads
    }
}

impl Route for Arc<ValueSieve> {
    fn name(&self) -> &'static str {
        NAME
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let (axis, stride) = (&self.grid.axes[self.axis], self.grid.stride(self.axis) as f64);
        let lines = (self.grid.size() / axis.length) as f64
            * self.grid.share_of(|index| self.grid.line_may_have_members(self.axis, index));
        let stretch = (cost::PIECE / stride).clamp(1.0, axis.length as f64);
        let point = cost::VALUE * self.factors + cost::START * self.roots / stretch;
        let line = axis.runs.len() as f64 * (cost::LINE + cost::ROOTS * self.roots) + axis.length as f64 * point;
        lines * line + problem.members * problem.member_costs().0
    }

    fn walk(&self) -> Walk {
        Walk::ByMember(self.clone())
    }
}

impl Leads for ValueSieve {
    fn leads(&self, members: &[u64], finder: &Finder) -> Vec<Lead> {
        let (mut leads, mut rest) = (Vec::with_capacity(members.len()), members);
        while let Some(&first) = rest.first() {
            let near;
            (near, rest) = rest.split_at(rest.partition_point(|&index| index < first + LONGEST_STRETCH));
            let mut all = self.sieve(first..near[near.len() - 1] + 1, finder);
            leads.extend(near.iter().map(|index| std::mem::replace(&mut all[(index - first) as usize], Lead::Unknown)));
        }
        leads
    }
}
