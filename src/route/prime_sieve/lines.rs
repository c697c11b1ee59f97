//! The lines of a box along one parameter, and the sieving of one line by a range of primes.

use super::{Recogniser, Segment, Sieve, Stretch, class::thin_out, scan_blocks};
use crate::arith::{prime_set::PrimeSet, progression::Progression};
use crate::error::Result;
use crate::family::{Family, axis::Run, grid::Grid, member::Sign};
use crate::kernel::{Kernels, Supply};
use crate::route::Problem;
use std::ops::Range;

/// No piece of work spans more numbers, which is still only a moment's work for a large GPU.
const LONGEST_PIECE: u64 = 1 << 33;

/// The vector kernels take this many primes at a time, so a smaller piece would be no quicker.
const FEWEST_PRIMES: f64 = 8.0;

/// Why some members are to be examined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A sieve did not rule them out at this prime.
    Prime(u64),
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
    /// The family -f, if the members with leading coefficient -1 are sieved too.
    pub negative: Option<Family>,
    pub grid: Grid,
    pub axis: usize,
    pub primes: PrimeSet,
    sieves: &'static [Recogniser],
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
    pub suspects: Vec<Suspects>,
    pub primes: u64,
    pub exact_primes: u64,
    pub pairs: f64,
    pub quotients: u64,
    pub checksum: u64,
}

impl Lines {
    /// `None` unless the problem is a family with a range of primes.
    pub(super) fn new(problem: &Problem<'_>, axis: usize, sieves: &'static [Recogniser]) -> Option<Self> {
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
    pub fn segments_through(&self, values: &[i64]) -> Vec<Segment> {
        self.grid.axes[self.axis].runs.iter().flat_map(|&run| self.segments_of_run(values, run)).collect()
    }

    /// What has no sieve as f may have one as -f.
    fn segments_of_run(&self, values: &[i64], run: Run) -> Vec<Segment> {
        let cut = |family: &Family, run: Run| Stretch::new(family, values, self.axis, run).segments(self.sieves);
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

    pub fn members(&self, first: u64, count: u64) -> Progression {
        Progression { first, step: self.stride(), last: first + self.stride() * (count - 1) }
    }

    /// The part of a line that lies in a window. Which members have a sieve does not depend on the window.
    pub fn line(&self, number: u64, window: &Range<u64>) -> Option<Line> {
        let mut start = self.grid.line_start(self.axis, number);
        self.members(start, self.length())
            .within(window)
            .filter(|_| self.grid.line_may_have_members(self.axis, start))?;
        let (mut parts, segments) = (Vec::new(), self.segments_through(&self.grid.values(start)));
        let has_checksum = segments.len() == 1;
        for segment in segments {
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
        Some(Line { segments: parts, has_checksum })
    }

    /// The members of a line that no sieve takes.
    pub fn unsieved(&self, line: &Line) -> Sieved {
        let bare = line.segments.iter().filter(|(_, segment)| segment.sieve.is_none());
        let suspects = bare
            .map(|(first, segment)| Suspects { members: self.members(*first, segment.count), cause: Cause::Unsieved });
        Sieved { suspects: suspects.collect(), ..Sieved::default() }
    }

    /// The range lies within one run of the primes.
    pub fn sieve(&self, line: &Line, range: Range<u64>, kernels: &dyn Kernels) -> Result<Sieved> {
        let mut sieved = Sieved::default();
        for (first, Segment { count, sieve, .. }) in &line.segments {
            let Some(sieve) = sieve else { continue };
            let (scan, primes) = match self.primes.has_no_steps() {
                true => sieve.scan_supply(&Supply::Between(range.clone()), kernels)?,
                false => scan_blocks(&**sieve, self.primes.blocks(range.clone()), kernels)?,
            };
            (sieved.primes, sieved.exact_primes) = (primes, sieved.exact_primes.max(scan.exact_primes));
            sieved.pairs += primes as f64 * *count as f64;
            if line.has_checksum {
                (sieved.quotients, sieved.checksum) = (scan.quotients, scan.checksum);
            }
            let all = self.members(*first, *count);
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
        self.segments.iter().filter_map(|(_, segment)| segment.sieve.as_deref()).collect()
    }
}

/// Takes from a run of numbers the next piece, whose primes cost about `budget`. Returns it with its estimated cost.
pub fn next_primes(run: &mut Range<u64>, sieves: &[&dyn Sieve], budget: u64) -> Option<(Range<u64>, u64)> {
    run.end = run.end.min(sieves.iter().map(|sieve| sieve.last_prime().saturating_add(1)).max()?);
    let start = Some(run.start).filter(|&start| start < run.end)?;
    // A piece at most doubles, so that the cost at its middle holds for all of it.
    let longest = (start + 1000).min(LONGEST_PIECE);
    let middle = (start + longest / 2).min(run.end - 1);
    let (cost, gap) = (sieves.iter().map(|sieve| sieve.cost(middle)).sum::<f64>(), ((start + 8) as f64).ln());
    run.start = run.end.min(start + (((budget as f64 / cost).max(FEWEST_PRIMES) * gap) as u64).min(longest));
    Some((start..run.start, ((run.start - start) as f64 / gap * cost) as u64))
}
