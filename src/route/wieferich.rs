//! The route for g(T^q) with `--param q=primes:... --primes q`: the search for Wieferich and Wall-Sun-Sun primes.
//! A kernel takes the primes of a whole range of q, and only the members whose quotient is 0 are written down.

use super::costs::wieferich as cost;
use super::kind::RouteKind;
use super::prime_sieve::inflated::Inflation;
use super::problem::{Problem, Typical};
use super::{Filtered, KnownCandidates, MemberFilter, QuotientSum, Route, Traversal};
use crate::arith::affine::Affine;
use crate::arith::primality::is_prime_word;
use crate::arith::primes::{LARGEST_SIEVING_PRIME, prime_blocks};
use crate::arith::progression::Progression;
use crate::error::Result;
use crate::family::Family;
use crate::family::ranges::axis::{Run, ValueSet};
use crate::family::ranges::grid::Grid;
use crate::family::ranges::primes::JobPrimes;
use crate::kernel::selftest::Check;
use crate::kernel::wieferich::Powering;
use crate::kernel::{Kernels, Supply};
use crate::poly::dense::ZPoly;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// The polynomials of this many interleaved lines are kept from one piece of work to the next.
const LARGEST_STRIDE: u64 = 1 << 17;

/// The lines that go to a kernel together, and the fewest values of q that each should have in a piece of work.
const LINES_AT_ONCE: usize = 1024;
const FEWEST_VALUES: u64 = 512;

/// Up to this period, a condition is tested once for each residue.
const LONGEST_PERIOD: u64 = 1 << 16;

/// Past this step, testing each value is quicker than listing the primes between them.
const LONGEST_SIEVED_STEP: u64 = 128;

struct Wieferich {
    family: Family,
    grid: Grid,
    axis: usize,
    /// That of the typical line.
    method: Powering,
    /// By the number of a line.
    polynomials: Mutex<HashMap<u64, Option<Arc<ZPoly>>>>,
}

/// The values of q on one line that lie in one run, and in the points at hand.
struct QInterval {
    /// The first point of the line.
    start: u64,
    run: Run,
    values: Range<u64>,
    /// The g of the line, if it has one.
    polynomial: Option<Arc<ZPoly>>,
}

/// The g with which the line through a point is g(T^(cq)).
fn polynomial(family: &Family, values: &[i64], axis: usize) -> Option<ZPoly> {
    let inflation = family.monic_line(values, axis, Affine::K, Inflation::of)?;
    (inflation.n.constant == 0).then_some(inflation.g)
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    match Wieferich::new(problem) {
        Some(route) => vec![Box::new(Arc::new(route))],
        None => Vec::new(),
    }
}

impl Route for Arc<Wieferich> {
    fn kind(&self) -> RouteKind {
        RouteKind::WieferichQuotients
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let lines = (self.grid.size() / self.grid.length(self.axis)) as f64;
        let (_, largest_prime) = self.bounds();
        lines * cost::LINE + problem.members * (cost::LISTING + self.method.cost(largest_prime))
    }

    fn traversal(&self) -> Traversal {
        Traversal::Filtered(self.clone())
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Wieferich(self.method))
    }
}

impl Wieferich {
    fn new(problem: &Problem<'_>) -> Option<Self> {
        let Typical { family, grid, values } = problem.typical()?;
        let &JobPrimes::Dividing(axis) = problem.primes else { return None };
        if grid.axes[axis].kind != ValueSet::Primes || grid.stride(axis) > LARGEST_STRIDE {
            return None;
        }
        let method = Powering::of(&polynomial(family, values, axis)?);
        Some(Self { family: family.clone(), grid: grid.clone(), axis, method, polynomials: Mutex::default() })
    }

    /// The intervals that hold some points, those with the same values of q together.
    fn intervals(&self, points: &Range<u64>) -> Vec<QInterval> {
        let grid = &self.grid;
        let stride = grid.stride(self.axis);
        let span = stride * grid.length(self.axis);
        let mut intervals = Vec::new();
        for line in points.start / span * stride..points.end.div_ceil(span) * stride {
            let start = grid.line_start(self.axis, line);
            for &run in &grid.axes[self.axis].runs {
                let first = start + stride * run.place;
                let whole = Progression { first, step: stride, last: first + stride * (run.count - 1) };
                if let Some(part) = whole.within(points)
                    && grid.line_may_have_members(self.axis, start)
                {
                    let value = |point: u64| run.first + ((point - first) / stride * run.step) as i64;
                    let values = value(part.first).max(0) as u64..(value(part.last) + 1).max(0) as u64;
                    intervals.push(QInterval { start, run, values, polynomial: self.polynomial(line, start) });
                }
            }
        }
        intervals.sort_by_key(|interval| (interval.values.start, interval.values.end));
        intervals
    }

    fn polynomial(&self, line: u64, start: u64) -> Option<Arc<ZPoly>> {
        let lock = || self.polynomials.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(&line) {
            return known.clone();
        }
        let g = polynomial(&self.family, &self.grid.values(start), self.axis).map(Arc::new);
        let mut known = lock();
        if known.len() as u64 > 2 * LARGEST_STRIDE {
            known.clear();
        }
        known.insert(line, g.clone());
        g
    }

    /// The point with this q.
    fn point(&self, interval: &QInterval, q: u64) -> u64 {
        let place = interval.run.place + interval.run.first.abs_diff(q as i64) / interval.run.step;
        interval.start + place * self.grid.stride(self.axis)
    }

    /// That point, with q as its candidate.
    fn with_candidate(&self, interval: &QInterval, q: u64) -> (u64, KnownCandidates) {
        (self.point(interval, q), KnownCandidates::Primes(vec![q]))
    }

    /// Whether nothing but its steps leaves out a prime of the range.
    fn is_unconditional(&self) -> bool {
        self.grid.axes[self.axis].is_exact() && !self.grid.mentions(self.axis)
    }

    /// The q of an interval's members, in blocks.
    fn members<'a>(&'a self, interval: &'a QInterval) -> impl Iterator<Item = Vec<u64>> + 'a {
        let period = self.grid.period(self.axis, interval.start).filter(|&period| period <= LONGEST_PERIOD);
        let mut by_residue = vec![None; period.unwrap_or(0) as usize];
        let mut is_member = move |q: u64| {
            let test = || self.grid.admits_prime(self.axis, self.point(interval, q));
            match period {
                Some(period) => *by_residue[(q % period) as usize].get_or_insert_with(test),
                None => test(),
            }
        };
        primes_of(interval).map(move |mut primes| {
            primes.retain(|&q| is_member(q));
            primes
        })
    }

    /// Filters some intervals with the same primes. Each has a polynomial.
    fn filter_together(
        &self,
        intervals: &[&QInterval],
        primes: &Supply<'_>,
        kernels: &dyn Kernels,
    ) -> Result<Filtered> {
        let polynomials: Vec<ZPoly> =
            intervals.iter().filter_map(|interval| interval.polynomial.as_deref()).cloned().collect();
        let tally = kernels.sieve_wieferich(&polynomials, primes)?;
        Ok(Filtered {
            kept: tally.found.iter().map(|&(q, i)| self.with_candidate(intervals[i], q)).collect(),
            dismissed: tally.primes - tally.found.len() as u64,
            quotients: QuotientSum { count: tally.primes, sum: tally.checksum },
        })
    }

    /// Filters some members of one interval, which the host has listed.
    fn filter_listed(
        &self,
        interval: &QInterval,
        primes: &[u64],
        keeps_all: bool,
        kernels: &dyn Kernels,
    ) -> Result<Filtered> {
        if interval.polynomial.is_none() {
            let kept = primes.iter().map(|&q| self.with_candidate(interval, q)).collect();
            return Ok(Filtered { kept, ..Filtered::default() });
        }
        let filtered = self.filter_together(&[interval], &Supply::Listed(primes), kernels)?;
        if !keeps_all {
            return Ok(filtered);
        }
        let mut passed = filtered.kept.into_iter().peekable();
        let mut kept = Vec::with_capacity(primes.len());
        for &q in primes {
            let point = self.point(interval, q);
            let with_none = (point, KnownCandidates::Primes(Vec::new()));
            kept.push(passed.next_if(|&(next, _)| next == point).unwrap_or(with_none));
        }
        Ok(Filtered { kept, dismissed: 0, quotients: filtered.quotients })
    }
}

/// The primes of an interval that keep to the step of its run, in blocks.
fn primes_of(interval: &QInterval) -> Box<dyn Iterator<Item = Vec<u64>>> {
    let Run { first, step, .. } = interval.run;
    let values = interval.values.clone();
    if step > LONGEST_SIEVED_STEP {
        let start = values.start + (first - values.start as i64).rem_euclid(step as i64) as u64;
        let primes = (start..values.end).step_by(step as usize).filter(|&q| is_prime_word(q)).collect();
        return Box::new(std::iter::once(primes));
    }
    Box::new(prime_blocks(values).map(move |mut primes: Vec<u64>| {
        primes.retain(|&q| step == 1 || first.abs_diff(q as i64).is_multiple_of(step));
        primes
    }))
}

impl MemberFilter for Wieferich {
    fn bounds(&self) -> (u64, u64) {
        let (low, high) = self.grid.axes[self.axis].bounds();
        (low.max(2) as u64, high.max(2) as u64)
    }

    fn fewest_points(&self) -> u64 {
        // Each piece of work pays for all sieving primes.
        let is_sieved = self.grid.axes[self.axis].runs.iter().all(|run| run.step == 1);
        let for_sieving = if is_sieved { (2 * self.bounds().1.isqrt()).min(LARGEST_SIEVING_PRIME) } else { 1 };
        for_sieving.max(FEWEST_VALUES * self.grid.stride(self.axis))
    }

    fn filter(&self, points: Range<u64>, keeps_all: bool, kernels: &dyn Kernels) -> Result<Filtered> {
        // Where every prime of an interval is a member, the device lists them itself.
        let needs_no_list = !keeps_all && self.is_unconditional();
        let is_whole = |interval: &&QInterval| needs_no_list && interval.run.step == 1 && interval.polynomial.is_some();
        let intervals = self.intervals(&points);
        let (whole, listed): (Vec<&QInterval>, Vec<&QInterval>) = intervals.iter().partition(is_whole);
        let mut filtered = Filtered::default();
        for alike in whole.chunk_by(|a, b| a.values == b.values) {
            let primes = Supply::Between(alike[0].values.clone());
            for group in alike.chunks(LINES_AT_ONCE) {
                filtered.append(self.filter_together(group, &primes, kernels)?);
            }
        }
        for interval in listed {
            for primes in self.members(interval) {
                filtered.append(self.filter_listed(interval, &primes, keeps_all, kernels)?);
            }
        }
        filtered.kept.sort_by_key(|&(point, _)| point);
        Ok(filtered)
    }
}
