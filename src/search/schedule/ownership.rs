//! What one shard does of a sieve over primes. Stored shards must stay mergeable, so these rules are part of the format.

use super::shard::{Shard, Share};
use crate::family::ranges::counting::Counter;
use crate::route::prime_sieve::lines::Lines;
use std::ops::Range;
use std::sync::Arc;

/// With this many lines for each shard, whole lines are shared out evenly enough.
const LINES_PER_SHARD: u64 = 8;

/// The smallest primes give most of the rows, so every shard sieves them and takes the rows of its own members.
pub const SHARED_PRIMES: u64 = 1024;

/// With many lines a shard takes whole lines; otherwise a share of the primes on every line.
pub struct Ownership {
    all: Arc<Lines>,
    lines: Share,
    members: Share,
    primes: Share,
    /// Whether it adds the quotients of the shared primes to the checksum.
    sums_shared_primes: bool,
}

impl Ownership {
    pub fn new(shard: Shard, all: &Arc<Lines>) -> Self {
        let (low, high) = all.primes.bounds();
        let shares_lines = all.count() >= LINES_PER_SHARD * shard.count;
        let of_lines = if shares_lines { shard } else { Shard::WHOLE };
        let within_line = if shares_lines { Shard::WHOLE } else { shard };
        Self {
            all: all.clone(),
            lines: of_lines.share(0..all.count()),
            members: within_line.share(0..all.grid.size()),
            primes: within_line.share(low.max(SHARED_PRIMES)..high + 1),
            sums_shared_primes: within_line.number == 1,
        }
    }

    /// How many points it accounts for.
    pub fn size(&self) -> u64 {
        (self.lines.size() * self.all.length()).min(self.members.size())
    }

    /// How many of them are members, unless that takes too long to tell.
    pub fn count_members(&self) -> Option<u64> {
        let all = &self.all;
        if all.grid.is_full {
            return Some(self.size());
        }
        if self.size() == all.grid.size()
            && let Some(members) = Counter::count_all(&all.grid)
        {
            return Some(members);
        }
        let mut counter = Counter::new(&all.grid, all.axis);
        let mut total = 0;
        for line in self.lines_from(0) {
            let start = all.grid.line_start(all.axis, line);
            let of_line = all.members(start, all.length());
            for points in self.members.runs_from(start).filter_map(|run| of_line.within(&run)) {
                let places = (points.first - start) / points.step..(points.last - start) / points.step + 1;
                total += counter.count(start, places)?;
            }
        }
        Some(total)
    }

    /// Whether it accounts for a member.
    pub fn owns(&self, index: u64) -> bool {
        self.members.contains(index) && self.lines.contains(self.all.grid.line_of(self.all.axis, index))
    }

    pub fn lines_from(&self, line: u64) -> impl Iterator<Item = u64> + use<> {
        self.lines.runs_from(line).flatten()
    }

    /// The ranges of primes that it sieves, from `start` on. Some may be empty.
    pub fn primes_from(&self, start: u64) -> impl Iterator<Item = Range<u64>> + use<> {
        std::iter::once(start..SHARED_PRIMES).chain(self.primes.runs_from(start))
    }

    /// Whether the quotients of one of those ranges go into its checksum.
    pub fn sums(&self, primes: &Range<u64>) -> bool {
        primes.start >= SHARED_PRIMES || self.sums_shared_primes
    }
}
