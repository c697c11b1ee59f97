//! The lines of a box along one parameter, and the sieving of one line by a range of primes.

use super::class::thin_out;
use super::segment::{LineRun, Segment, SieveRecogniser};
use super::{Sieve, scan_blocks};
use crate::arith::primes::prime_set::PrimeSet;
use crate::arith::progression::Progression;
use crate::error::Result;
use crate::family::Family;
use crate::family::member::Sign;
use crate::family::ranges::axis::Run;
use crate::family::ranges::grid::Grid;
use crate::kernel::{Kernels, Supply};
use crate::route::QuotientSum;
use crate::route::problem::Problem;
use std::ops::Range;

/// No piece of work spans more numbers, which is still only a moment's work for a large GPU.
const LONGEST_PIECE: u64 = 1 << 33;

/// The vector kernels take this many primes at a time, so a smaller piece of work would be no quicker.
const FEWEST_PRIMES: f64 = 8.0;

/// Why some members are to be examined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A sieve did not rule them out at this prime.
    Prime(u64),
    /// No sieve takes them.
    Unsieved,
    /// Every member is examined, for its status.
    Status,
}

/// Members that wait to be examined, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WaitingMembers {
    pub members: Progression,
    pub cause: Cause,
}

impl WaitingMembers {
    pub fn within(self, window: &Range<u64>) -> Option<Self> {
        Some(Self { members: self.members.within(window)?, ..self })
    }
}

pub struct Lines {
    family: Family,
    /// The family -f, if the members with leading coefficient -1 are sieved too.
    pub negative: Option<Family>,
    pub grid: Grid,
    pub axis: usize,
    pub primes: PrimeSet,
    sieves: &'static [SieveRecogniser],
}

pub struct Line {
    /// Each with the number of its first member.
    segments: Vec<(u64, Segment)>,
    /// Whether the whole line is one segment. Only then does every window of it meet the same quotients.
    has_checksum: bool,
}

/// What one range of primes leaves of one line.
#[derive(Default)]
pub struct Sieved {
    pub waiting: Vec<WaitingMembers>,
    pub primes: u64,
    pub exact_primes: u64,
    /// Of a member and a prime.
    pub pairs: f64,
    pub quotients: QuotientSum,
}

impl Lines {
    /// `None` unless the problem is a family with a range of primes.
    pub(super) fn new(problem: &Problem<'_>, axis: usize, sieves: &'static [SieveRecogniser]) -> Option<Self> {
        let (family, grid) = problem.family?;
        let has_negated = problem.samples.iter().any(|sample| sample.sign == Sign::Minus);
        Some(Self {
            family: family.clone(),
            negative: if has_negated { family.negative() } else { None },
            grid: grid.clone(),
            axis,
            primes: problem.primes.listed()?.clone(),
            sieves,
        })
    }

    pub fn count(&self) -> u64 {
        self.grid.size() / self.length()
    }

    /// How many members each has.
    pub fn length(&self) -> u64 {
        self.grid.length(self.axis)
    }

    /// How many lines are interleaved.
    pub fn stride(&self) -> u64 {
        self.grid.stride(self.axis)
    }

    /// The segments of the line through a point, in order and with nothing between them.
    pub(super) fn segments_through(&self, values: &[i64]) -> Vec<Segment> {
        self.grid.axes[self.axis].runs.iter().flat_map(|&run| self.segments_of_run(values, run)).collect()
    }

    /// What has no sieve as f may have one as -f.
    fn segments_of_run(&self, values: &[i64], run: Run) -> Vec<Segment> {
        let cut = |family: &Family, run: Run| LineRun::new(family, values, self.axis, run).segments(self.sieves);
        let of_family = cut(&self.family, run);
        let Some(negative) = &self.negative else { return of_family };
        let mut segments = Vec::new();
        let mut skipped = 0;
        for segment in of_family {
            let part = run.part(skipped, segment.count);
            skipped += segment.count;
            match segment.sieve {
                Some(_) => segments.push(segment),
                None => segments.extend(cut(negative, part)),
            }
        }
        segments
    }

    /// The numbers of `count` consecutive members of a line.
    pub fn members(&self, first: u64, count: u64) -> Progression {
        Progression { first, step: self.stride(), last: first + self.stride() * (count - 1) }
    }

    /// The part of a line that lies in a window. Which members have a sieve does not depend on the window.
    pub fn line(&self, number: u64, window: &Range<u64>) -> Option<Line> {
        let mut start = self.grid.line_start(self.axis, number);
        let meets_window = self.members(start, self.length()).within(window).is_some();
        if !meets_window || !self.grid.line_may_have_members(self.axis, start) {
            return None;
        }
        let all = self.segments_through(&self.grid.values(start));
        let has_checksum = all.len() == 1;
        let mut segments = Vec::new();
        for segment in all {
            let whole = self.members(start, segment.count);
            start += self.stride() * segment.count;
            let Some(inside) = whole.within(window) else { continue };
            let skipped = (inside.first - whole.first) / whole.step;
            let count = (inside.last - inside.first) / whole.step + 1;
            segments.push((inside.first, segment.part(skipped, count)));
        }
        Some(Line { segments, has_checksum })
    }

    /// The members of a line that no sieve takes.
    pub fn unsieved(&self, line: &Line) -> Sieved {
        let mut waiting = Vec::new();
        for (first, segment) in line.segments.iter().filter(|(_, segment)| segment.sieve.is_none()) {
            waiting.push(WaitingMembers { members: self.members(*first, segment.count), cause: Cause::Unsieved });
        }
        Sieved { waiting, ..Sieved::default() }
    }

    /// The range lies within one run of the primes.
    pub fn sieve(&self, line: &Line, range: Range<u64>, kernels: &dyn Kernels) -> Result<Sieved> {
        let mut sieved = Sieved::default();
        for (first, Segment { count, sieve, .. }) in &line.segments {
            let Some(sieve) = sieve else { continue };
            let scan = if self.primes.has_no_steps() {
                sieve.scan_supply(&Supply::Between(range.clone()), kernels)?
            } else {
                scan_blocks(&**sieve, self.primes.blocks(range.clone()), kernels)?
            };
            // All segments have the same primes, which count once.
            sieved.primes = scan.primes;
            sieved.exact_primes = sieved.exact_primes.max(scan.exact_primes);
            sieved.pairs += scan.primes as f64 * *count as f64;
            if line.has_checksum {
                sieved.quotients = scan.quotients;
            }
            let all = self.members(*first, *count);
            let member = |offset: u64| self.family.member(&self.grid.values(first + all.step * offset));
            for class in thin_out(scan.classes, *count, &member) {
                let members = Progression {
                    first: first + all.step * class.first,
                    step: all.step * class.step.min(*count),
                    last: all.last,
                };
                sieved.waiting.push(WaitingMembers { members, cause: Cause::Prime(class.p) });
            }
        }
        Ok(sieved)
    }
}

impl Line {
    pub fn sieves(&self) -> Vec<&dyn Sieve> {
        self.segments.iter().filter_map(|(_, segment)| segment.sieve.as_deref()).collect()
    }
}

/// Takes from a run of numbers the next piece, whose primes cost about `budget`. Returns it with its estimated cost.
pub fn next_primes(run: &mut Range<u64>, sieves: &[&dyn Sieve], budget: u64) -> Option<(Range<u64>, u64)> {
    let last_prime = sieves.iter().map(|sieve| sieve.last_prime()).max()?;
    run.end = run.end.min(last_prime.saturating_add(1));
    if run.start >= run.end {
        return None;
    }
    let start = run.start;
    // A piece at most doubles, so that the cost at its middle holds for all of it.
    let longest = (start + 1000).min(LONGEST_PIECE);
    let middle = (start + longest / 2).min(run.end - 1);
    let cost_of_prime: f64 = sieves.iter().map(|sieve| sieve.cost(middle)).sum();
    let mean_gap = ((start + 8) as f64).ln();
    let primes = (budget as f64 / cost_of_prime).max(FEWEST_PRIMES);
    run.start = run.end.min(start + ((primes * mean_gap) as u64).min(longest));
    let cost = (run.start - start) as f64 / mean_gap * cost_of_prime;
    Some((start..run.start, cost as u64))
}
