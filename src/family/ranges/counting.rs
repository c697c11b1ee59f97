//! Counts the members on a line of the box without visiting each, where a formula or a period allows it.

use super::axis::{Run, ValueSet};
use super::grid::Grid;
use crate::arith::primes::{prime_blocks, primes_between, sieving_bound};
use std::ops::Range;

/// The points that may be tested for one count: a few tenths of a second.
const TESTS: u64 = 1 << 22;

/// A sieve passes this many numbers in the time of one such test, or of several where it runs long.
const SIEVED_FOR_A_TEST: u64 = 256;

pub struct Counter<'a> {
    grid: &'a Grid,
    axis: usize,
    tests_left: u64,
}

impl<'a> Counter<'a> {
    pub fn new(grid: &'a Grid, axis: usize) -> Self {
        Self { grid, axis, tests_left: TESTS }
    }

    fn spend(&mut self, tests: u64) -> Option<()> {
        self.tests_left.checked_sub(tests).map(|left| self.tests_left = left)
    }

    /// The members of a whole box with parameters. Nothing depends on the last, so its lines are the easiest.
    pub fn count_all(grid: &'a Grid) -> Option<u64> {
        let last = grid.dimension() - 1;
        let mut counter = Self::new(grid, last);
        let length = grid.length(last);
        (0..grid.size() / length).map(|line| counter.count(line * length, 0..length)).sum()
    }

    /// The members at some places of the line that starts at a point. `None` once counting has cost too much.
    pub fn count(&mut self, start: u64, places: Range<u64>) -> Option<u64> {
        self.spend(4)?;
        if !self.grid.line_may_have_members(self.axis, start) {
            return Some(0);
        }
        let grid = self.grid;
        let mut total = 0;
        let axis = &grid.axes[self.axis];
        if !places.is_empty()
            && !grid.mentions(self.axis)
            && let Some(run) = axis.only_run(&grid.values(start))
        {
            let low = axis.value(places.start);
            let high = axis.value(places.end - 1);
            return Some(run.map_or(0, |run| run.count_up_to(high) - run.count_up_to(low - 1)));
        }
        let period = grid.period(self.axis, start);
        for run in &axis.runs {
            let part = places.start.max(run.place)..places.end.min(run.place + run.count);
            if !part.is_empty() {
                total += self.count_in_run(start, run, part, period)?;
            }
        }
        Some(total)
    }

    fn count_in_run(&mut self, start: u64, run: &Run, places: Range<u64>, period: Option<u64>) -> Option<u64> {
        let axis = &self.grid.axes[self.axis];
        let length = places.end - places.start;
        let low = axis.value(places.start);
        let high = axis.value(places.end - 1);
        let is_unconditional = run.step == 1 && period.is_some() && !self.grid.mentions(self.axis);
        match (axis.kind, period.filter(|&period| period < length)) {
            (ValueSet::Integers, Some(period)) => {
                let whole = places.start..places.start + period;
                let rest = places.start..places.start + length % period;
                Some(length / period * self.test_each(start, whole)? + self.test_each(start, rest)?)
            }
            (ValueSet::Primes, _) if is_unconditional && high >= 0 => {
                let range = low.max(0) as u64..high as u64 + 1;
                let (bound, must_test) = sieving_bound(&range);
                self.spend(if must_test { length / 8 } else { (length + bound) / SIEVED_FOR_A_TEST } + 64)?;
                Some(prime_blocks(range).map(|block| block.len() as u64).sum())
            }
            (ValueSet::Squarefree, _)
                if is_unconditional && length > low.unsigned_abs().max(high.unsigned_abs()).isqrt() =>
            {
                let mut up_to = |x: i64| self.squarefree_up_to(x.max(0) as u64);
                Some(up_to(high)? - up_to(low - 1)? + up_to(-low)? - up_to(-high - 1)?)
            }
            _ => self.test_each(start, places),
        }
    }

    fn test_each(&mut self, start: u64, places: Range<u64>) -> Option<u64> {
        self.spend(places.end - places.start)?;
        let points = places.map(|place| start + place * self.grid.stride(self.axis));
        Some(points.filter(|&point| self.grid.skip(point).is_none()).count() as u64)
    }

    /// The sum of mu(d) floor(x/d^2).
    fn squarefree_up_to(&mut self, x: u64) -> Option<u64> {
        self.spend(x.isqrt() / 8)?;
        let mut moebius = vec![1i8; x.isqrt() as usize + 1];
        for p in primes_between(2, x.isqrt()).into_iter().map(|p| p as usize) {
            moebius.iter_mut().step_by(p).for_each(|mu| *mu = -*mu);
            moebius.iter_mut().step_by(p * p).for_each(|mu| *mu = 0);
        }
        let terms = moebius.iter().zip(0u64..).skip(1).map(|(&mu, d)| i64::from(mu) * (x / (d * d)) as i64);
        Some(terms.sum::<i64>() as u64)
    }
}
