//! The primes in some ranges.

use super::{PRIME_LIMIT, prime_blocks};
use crate::arith::progression::Progression;
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct PrimeSet {
    /// Sorted, and not empty. Those with step 1 do not touch each other.
    parts: Vec<Progression>,
    /// The union of the intervals that the parts span, as sorted ranges with gaps between them.
    runs: Vec<Range<u64>>,
    /// The total length of the first i runs. With this and the next, a list of many primes costs no more than a range.
    lengths: Vec<u64>,
    has_steps: bool,
}

fn union(parts: impl Iterator<Item = Progression>) -> Vec<Range<u64>> {
    let mut runs: Vec<Range<u64>> = Vec::new();
    for part in parts {
        match runs.last_mut().filter(|run| part.first <= run.end) {
            Some(run) => run.end = run.end.max(part.last + 1),
            None => runs.push(part.first..part.last + 1),
        }
    }
    runs
}

impl PrimeSet {
    pub fn between(low: u64, high: u64) -> Self {
        Self::new(vec![Progression { first: low, step: 1, last: high }])
    }

    /// The primes in any of these progressions, of which there is at least one.
    pub fn new(mut parts: Vec<Progression>) -> Self {
        parts.sort_unstable();
        let whole = union(parts.iter().copied().filter(|part| part.step == 1));
        parts.retain(|part| part.step > 1);
        parts.extend(whole.into_iter().map(|run| Progression { first: run.start, step: 1, last: run.end - 1 }));
        parts.sort_unstable();
        parts.dedup();
        let runs = union(parts.iter().copied());
        let mut lengths = vec![0];
        for run in &runs {
            lengths.push(lengths[lengths.len() - 1] + (run.end - run.start));
        }
        Self { runs, lengths, has_steps: parts.iter().any(|part| part.step > 1), parts }
    }

    /// No prime of the set is below the first or above the second.
    pub fn bounds(&self) -> (u64, u64) {
        (self.runs[0].start, self.runs[self.runs.len() - 1].end - 1)
    }

    /// Whether it holds every prime between its bounds.
    pub fn is_interval(&self) -> bool {
        matches!(self.parts[..], [Progression { step: 1, .. }])
    }

    pub fn contains(&self, p: u64) -> bool {
        let is_spanned = self.runs_in(p..p.saturating_add(1)).next().is_some();
        is_spanned && (!self.has_steps || self.parts.iter().any(|part| part.contains(p)))
    }

    /// The parts of a range that may hold primes of the set.
    pub fn runs_in(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let later = &self.runs[self.runs.partition_point(|run| run.end <= range.start)..];
        let clipped = later.iter().map(move |run| run.start.max(range.start)..run.end.min(range.end));
        clipped.take_while(|run| !run.is_empty())
    }

    /// The share of the numbers that lie below x, among all that the runs span.
    pub fn fraction_below(&self, x: u64) -> f64 {
        let passed = self.runs.partition_point(|run| run.end <= x);
        let begun = self.runs.get(passed).map_or(0, |run| x.saturating_sub(run.start));
        (self.lengths[passed] + begun) as f64 / self.lengths[self.runs.len()] as f64
    }

    /// Ranges that together hold the set, each within a factor of two, and about how many primes each has.
    /// No logarithm of the system's is used, so that the figures are the same on every machine.
    pub fn octaves(&self) -> impl Iterator<Item = (Range<u64>, f64)> {
        let octave = |bits: u32| self.runs_in(1 << bits..2 << bits).map(move |run| (bits, run));
        let gap = |bits: u32| (f64::from(bits) + 0.5) * std::f64::consts::LN_2;
        (1..=PRIME_LIMIT.ilog2())
            .flat_map(octave)
            .map(move |(bits, run)| (run.clone(), ((run.end - run.start) as f64 / gap(bits)).max(1.0)))
    }

    pub fn estimated_count(&self) -> f64 {
        self.octaves().map(|(_, count)| count).sum()
    }

    /// Whether it holds every prime of its runs.
    pub fn has_no_steps(&self) -> bool {
        !self.has_steps
    }

    /// Its primes in any range, in consecutive blocks that are not empty.
    pub fn blocks(&self, range: Range<u64>) -> impl Iterator<Item = Vec<u64>> {
        let select = |mut primes: Vec<u64>| {
            if !self.has_no_steps() {
                primes.retain(|&p| self.contains(p));
            }
            primes
        };
        self.runs_in(range).flat_map(prime_blocks).map(select).filter(|block| !block.is_empty())
    }
}

/// In the spelling of `--primes`. Stored jobs are compared by it, so it must not change.
impl fmt::Display for PrimeSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, &Progression { first, step, last }) in self.parts.iter().enumerate() {
            write!(out, "{}{first}", if i == 0 { "" } else { ", " })?;
            match step {
                1 if first == last && self.parts.len() > 1 => {}
                1 => write!(out, "..{last}")?,
                _ => write!(out, "..{last}:{step}")?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn membership_and_shares_agree_with_counting() {
        let part = |first: u64, last: u64, step: u64| Progression { first, step, last };
        for parts in [vec![part(5, 5, 1), part(11, 19, 1), part(41, 41, 1)], vec![part(3, 31, 4), part(29, 37, 1)]] {
            let set = PrimeSet::new(parts.clone());
            let spanned = |end: u64| (0..end).filter(|x| parts.iter().any(|p| (p.first..=p.last).contains(x))).count();
            for x in 0..50 {
                assert_eq!(set.contains(x), parts.iter().any(|part| part.contains(x)), "{x}");
                assert_eq!(set.fraction_below(x), spanned(x) as f64 / spanned(50) as f64, "{x}");
            }
        }
    }
}
