//! The route for g(T^q) with `--param q=primes:... --primes q`: the search for Wieferich and Wall-Sun-Sun primes.
//! A kernel takes the primes of a whole range of q, and only the members whose quotient is 0 are written down.

use super::prime_sieve::inflated::Inflation;
use super::{Lead, Problem, Route, Sifted, Sifter, Walk};
use crate::arith::primality::is_prime_word;
use crate::arith::primes::{LARGEST_SIEVING_PRIME, prime_blocks};
use crate::arith::{affine::Affine, progression::Progression};
use crate::error::Result;
use crate::family::axis::{Kind, Run};
use crate::family::{Family, grid::Grid, primes::Scope};
use crate::kernel::{Kernels, Supply, selftest::Check, wieferich::Method};
use crate::poly::dense::ZPoly;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// The polynomials of this many interleaved lines are kept from one piece of work to the next.
const LARGEST_STRIDE: u64 = 1 << 17;

/// The lines that go to a kernel together, and the fewest values of q that each should have in a piece.
const LINES_AT_ONCE: usize = 1024;
const FEWEST_VALUES: u64 = 512;

/// Up to this period, a condition is tested once for each residue.
const LONGEST_PERIOD: u64 = 1 << 16;

/// Rough nanoseconds on one core: to expand the family on one line, and to list one prime.
const LINE_COST: f64 = 30_000.0;
const LISTING_COST: f64 = 15.0;

/// Past this step, testing each value is quicker than listing the primes between them.
const LONGEST_SIEVED_STEP: u64 = 128;

struct Wieferich {
    family: Family,
    grid: Grid,
    axis: usize,
    typical: Method,
    /// By the number of a line.
    polynomials: Mutex<HashMap<u64, Option<Arc<ZPoly>>>>,
}

/// The g with which the line through a point is g(T^(cq)).
fn polynomial(family: &Family, values: &[i64], axis: usize) -> Option<ZPoly> {
    family.monic_line(values, axis, Affine::K, Inflation::of).filter(|f| f.n.constant == 0).map(|f| f.g)
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    let route = || {
        let ((family, grid, values), &Scope::Dividing(axis)) = (problem.typical()?, problem.primes) else {
            return None;
        };
        (grid.axes[axis].kind == Kind::Primes && grid.stride(axis) <= LARGEST_STRIDE).then_some(())?;
        let (typical, polynomials) = (Method::of(&polynomial(family, values, axis)?), Mutex::default());
        Some(Box::new(Arc::new(Wieferich { family: family.clone(), grid: grid.clone(), axis, typical, polynomials }))
            as _)
    };
    route().into_iter().collect()
}

impl Route for Arc<Wieferich> {
    fn name(&self) -> &'static str {
        "Wieferich's quotient at the primes of a parameter"
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let lines = (self.grid.size() / self.grid.length(self.axis)) as f64;
        lines * LINE_COST + problem.members * (LISTING_COST + self.typical.cost(self.bounds().1))
    }

    fn walk(&self) -> Walk {
        Walk::Sifting(self.clone())
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Wieferich(self.typical))
    }
}

/// The part of a line that lies in one run of q.
struct Stretch {
    /// The first point of the line.
    start: u64,
    run: Run,
    values: Range<u64>,
    polynomial: Option<Arc<ZPoly>>,
}

impl Wieferich {
    /// The stretches that hold some points, those with the same values of q together.
    fn stretches(&self, points: &Range<u64>) -> Vec<Stretch> {
        let (grid, stride, mut stretches) = (&self.grid, self.grid.stride(self.axis), Vec::new());
        let span = stride * grid.length(self.axis);
        for line in points.start / span * stride..points.end.div_ceil(span) * stride {
            let start = grid.line_start(self.axis, line);
            for &run in &grid.axes[self.axis].runs {
                let first = start + stride * run.place;
                let whole = Progression { first, step: stride, last: first + stride * (run.count - 1) };
                if let Some(part) = whole.within(points).filter(|_| grid.line_may_have_members(self.axis, start)) {
                    let value = |point: u64| run.first + ((point - first) / stride * run.step) as i64;
                    let values = value(part.first).max(0) as u64..(value(part.last) + 1).max(0) as u64;
                    stretches.push(Stretch { start, run, values, polynomial: self.polynomial(line, start) });
                }
            }
        }
        stretches.sort_by_key(|stretch| (stretch.values.start, stretch.values.end));
        stretches
    }

    fn polynomial(&self, line: u64, start: u64) -> Option<Arc<ZPoly>> {
        let lock = || self.polynomials.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(&line) {
            return known.clone();
        }
        let (g, mut known) = (polynomial(&self.family, &self.grid.values(start), self.axis).map(Arc::new), lock());
        if known.len() as u64 > 2 * LARGEST_STRIDE {
            known.clear();
        }
        known.insert(line, g.clone());
        g
    }

    fn point(&self, stretch: &Stretch, q: u64) -> u64 {
        let place = stretch.run.place + stretch.run.first.abs_diff(q as i64) / stretch.run.step;
        stretch.start + place * self.grid.stride(self.axis)
    }

    /// Whether nothing but its steps leaves out a prime of the range.
    fn is_unconditional(&self) -> bool {
        self.grid.axes[self.axis].is_exact() && !self.grid.mentions(self.axis)
    }

    /// The q of a stretch's members, in blocks.
    fn members<'a>(&'a self, stretch: &'a Stretch) -> impl Iterator<Item = Vec<u64>> + 'a {
        let (Run { first, step, .. }, values) = (stretch.run, stretch.values.clone());
        let start = values.start + (first - values.start as i64).rem_euclid(step as i64) as u64;
        let tested = (step > LONGEST_SIEVED_STEP)
            .then(|| (start..values.end).step_by(step as usize).filter(|&q| is_prime_word(q)).collect());
        let period = self.grid.period(self.axis, stretch.start).filter(|&period| period <= LONGEST_PERIOD);
        let mut verdicts = vec![None; period.unwrap_or(0) as usize];
        let mut admits = move |q: u64| {
            let test = || self.grid.admits_prime(self.axis, self.point(stretch, q));
            period.map_or_else(test, |period| *verdicts[(q % period) as usize].get_or_insert_with(test))
        };
        prime_blocks(if tested.is_some() { 0..0 } else { values }).chain(tested).map(move |mut primes: Vec<u64>| {
            primes.retain(|&q| (step == 1 || first.abs_diff(q as i64).is_multiple_of(step)) && admits(q));
            primes
        })
    }

    /// Sifts some stretches with the same primes. Each has a polynomial.
    fn sift_together(&self, stretches: &[&Stretch], primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Sifted> {
        let polynomials: Vec<ZPoly> =
            stretches.iter().filter_map(|stretch| stretch.polynomial.as_deref()).cloned().collect();
        let tally = kernels.sieve_wieferich(&polynomials, primes)?;
        let lead = |&(q, place): &(u64, usize)| (self.point(stretches[place], q), Lead::Primes(vec![q]));
        let (leads, dismissed) = (tally.found.iter().map(lead).collect(), tally.primes - tally.found.len() as u64);
        Ok(Sifted { leads, dismissed, quotients: tally.primes, checksum: tally.checksum })
    }

    /// Sifts some members of one stretch, which the host has listed.
    fn sift_listed(&self, stretch: &Stretch, primes: &[u64], keeps_all: bool, kernels: &dyn Kernels) -> Result<Sifted> {
        if stretch.polynomial.is_none() {
            let leads = primes.iter().map(|&q| (self.point(stretch, q), Lead::Primes(vec![q]))).collect();
            return Ok(Sifted { leads, ..Sifted::default() });
        }
        let mut sifted = self.sift_together(&[stretch], &Supply::Listed(primes), kernels)?;
        if keeps_all {
            let mut passed = std::mem::take(&mut sifted.leads).into_iter().peekable();
            let lead = |point: u64| passed.next_if(|lead| lead.0 == point).unwrap_or((point, Lead::Primes(Vec::new())));
            (sifted.leads, sifted.dismissed) = (primes.iter().map(|&q| self.point(stretch, q)).map(lead).collect(), 0);
        }
        Ok(sifted)
    }
}

impl Sifter for Wieferich {
    fn bounds(&self) -> (u64, u64) {
        let (low, high) = self.grid.axes[self.axis].bounds();
        (low.max(2) as u64, high.max(2) as u64)
    }

    fn fewest_points(&self) -> u64 {
        // Each piece pays for all sieving primes.
        let is_sieved = self.grid.axes[self.axis].runs.iter().all(|run| run.step == 1);
        let for_sieving = if is_sieved { (2 * self.bounds().1.isqrt()).min(LARGEST_SIEVING_PRIME) } else { 1 };
        for_sieving.max(FEWEST_VALUES * self.grid.stride(self.axis))
    }

    fn sift(&self, points: Range<u64>, keeps_all: bool, kernels: &dyn Kernels) -> Result<Sifted> {
        let (mut sifted, is_plain) = (Sifted::default(), !keeps_all && self.is_unconditional());
        let takes_all_primes = |stretch: &&Stretch| is_plain && stretch.run.step == 1 && stretch.polynomial.is_some();
        let stretches = self.stretches(&points);
        let (plain, others): (Vec<&Stretch>, Vec<&Stretch>) = stretches.iter().partition(takes_all_primes);
        for group in plain.chunk_by(|a, b| a.values == b.values).flat_map(|group| group.chunks(LINES_AT_ONCE)) {
            sifted.append(self.sift_together(group, &Supply::Between(group[0].values.clone()), kernels)?);
        }
        for stretch in others {
            for primes in self.members(stretch) {
                sifted.append(self.sift_listed(stretch, &primes, keeps_all, kernels)?);
            }
        }
        sifted.leads.sort_by_key(|&(point, _)| point);
        Ok(sifted)
    }
}
