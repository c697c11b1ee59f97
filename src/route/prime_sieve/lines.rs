//! The lines of a box along one parameter, and the sieving of one line by a range of primes.

use super::{Recogniser, Segment, Sieve, Stretch, class::thin_out};
use crate::arith::{prime_set::PrimeSet, progression::Progression};
use crate::error::Result;
use crate::family::{Family, grid::Grid};
use crate::kernel::Kernels;
use std::ops::Range;

/// No piece of work spans more numbers, so that its list of primes stays within a few megabytes.
const LONGEST_PIECE: u64 = 1 << 24;

/// The vector kernels take this many primes at a time, so a smaller piece would be no quicker.
const FEWEST_PRIMES: f64 = 8.0;

/// Why some members are to be examined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A sieve did not rule them out at this prime.
    Prime(u32),
    /// No sieve takes them.
    Unsieved,
    /// Every member is examined, for its status.
    Census,
}

/// Members that wait to be examined, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suspects {
    pub members: Progression,
    pub cause: Cause,
}

impl Suspects {
    pub fn within(self, window: &Range<u64>) -> Option<Self> {
        Some(Self { members: self.members.within(window)?, ..self })
    }
}

pub struct Lines {
    family: Family,
    pub grid: Grid,
    pub axis: usize,
    pub primes: PrimeSet,
    sieves: &'static [Recogniser],
}

/// Segments of one line, each with the number of its first member.
pub struct Line(Vec<(u64, Segment)>);

/// What one range of primes leaves of one line.
#[derive(Default)]
pub struct Sieved {
    pub suspects: Vec<Suspects>,
    pub primes: u64,
    pub exact_primes: u64,
    pub pairs: f64,
}

impl Lines {
    pub(super) fn new(
        family: Family,
        grid: Grid,
        axis: usize,
        primes: PrimeSet,
        sieves: &'static [Recogniser],
    ) -> Self {
        Self { family, grid, axis, primes, sieves }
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
    pub fn segments_through(&self, values: &[i64]) -> Vec<Segment> {
        self.grid.axes[self.axis]
            .runs
            .iter()
            .flat_map(|&run| Stretch::new(&self.family, values, self.axis, run).segments(self.sieves))
            .collect()
    }

    pub fn members(&self, first: u64, count: u64) -> Progression {
        Progression { first, step: self.stride(), last: first + self.stride() * (count - 1) }
    }

    /// The part of a line that lies in a window. Which members have a sieve does not depend on the window.
    pub fn line(&self, number: u64, window: &Range<u64>) -> Option<Line> {
        let mut start = self.grid.line_start(self.axis, number);
        self.members(start, self.length())
            .within(window)
            .filter(|_| self.grid.line_may_have_members(self.axis, start))?;
        let mut parts = Vec::new();
        for segment in self.segments_through(&self.grid.values(start)) {
            let whole = self.members(start, segment.count);
            start += self.stride() * segment.count;
            let Some(inside) = whole.within(window) else { continue };
            let (skipped, count) =
                ((inside.first - whole.first) / whole.step, (inside.last - inside.first) / whole.step + 1);
            let part = || segment.sieve.as_ref().map(|sieve| sieve.part(skipped, count));
            let part = if count == segment.count {
                segment
            } else {
                Segment { first: segment.first + skipped as i64, count, sieve: part() }
            };
            parts.push((inside.first, part));
        }
        Some(Line(parts))
    }

    /// The members of a line that no sieve takes.
    pub fn unsieved(&self, line: &Line) -> Sieved {
        let bare = line.0.iter().filter(|(_, segment)| segment.sieve.is_none());
        let suspects = bare
            .map(|(first, segment)| Suspects { members: self.members(*first, segment.count), cause: Cause::Unsieved });
        Sieved { suspects: suspects.collect(), ..Sieved::default() }
    }

    pub fn sieve(&self, line: &Line, range: Range<u64>, kernels: &dyn Kernels) -> Result<Sieved> {
        let primes = self.primes.list(range);
        let mut sieved = Sieved { primes: primes.len() as u64, ..Sieved::default() };
        for (first, Segment { count, sieve, .. }) in &line.0 {
            let Some(sieve) = sieve else { continue };
            let (scan, all) = (sieve.scan(&primes, kernels)?, self.members(*first, *count));
            sieved.exact_primes = sieved.exact_primes.max(scan.exact_primes);
            sieved.pairs += primes.len() as f64 * *count as f64;
            let member = |offset: u64| self.family.member(&self.grid.values(first + all.step * offset));
            for class in thin_out(scan.classes, *count, &member) {
                let members = Progression {
                    first: first + all.step * class.first,
                    step: all.step * class.step.min(*count),
                    ..all
                };
                sieved.suspects.push(Suspects { members, cause: Cause::Prime(class.p) });
            }
        }
        Ok(sieved)
    }
}

impl Line {
    pub fn sieves(&self) -> Vec<&dyn Sieve> {
        self.0.iter().filter_map(|(_, segment)| segment.sieve.as_deref()).collect()
    }
}

/// Takes from a run of numbers the next piece, whose primes cost about `budget`. Returns it with its estimated cost.
pub fn next_primes(run: &mut Range<u64>, sieves: &[&dyn Sieve], budget: u64) -> Option<(Range<u64>, u64)> {
    run.end = run.end.min(sieves.iter().map(|sieve| sieve.last_prime().saturating_add(1)).max()?);
    let start = Some(run.start).filter(|&start| start < run.end)?;
    // A piece at most doubles, so that the cost at its middle holds for all of it.
    let longest = (start + 1000).min(LONGEST_PIECE);
    let middle = (start + longest / 2).min(run.end - 1).min(u32::MAX.into()) as u32;
    let (cost, gap) = (sieves.iter().map(|sieve| sieve.cost(middle)).sum::<f64>(), ((start + 8) as f64).ln());
    run.start = run.end.min(start + (((budget as f64 / cost).max(FEWEST_PRIMES) * gap) as u64).min(longest));
    Some((start..run.start, ((run.start - start) as f64 / gap * cost) as u64))
}
