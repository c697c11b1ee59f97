//! How a job is shared among shards. Stored shards must stay mergeable, so these rules are part of the format.

use crate::error::{Error, Result};
use std::ops::Range;

pub const MAX_SHARDS: u64 = 1000;

/// Each shard gets this many strips of a range. Cost changes slowly along it, so the shares are nearly equal.
const STRIPS_PER_SHARD: u64 = 32;

/// Part `number`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub number: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    pub fn new(number: u64, count: u64) -> Result<Self> {
        if !(1..=count).contains(&number) || count > MAX_SHARDS {
            return Err(Error::input(format!(
                "there is no shard {number}/{count}: give I/K with 1 <= I <= K <= {MAX_SHARDS}"
            )));
        }
        Ok(Self { number, count })
    }

    /// This shard's part of a range.
    pub fn share(self, whole: Range<u64>) -> Share {
        let strips = if self.count == 1 { 1 } else { self.count * STRIPS_PER_SHARD };
        Share { width: whole.end.saturating_sub(whole.start).div_ceil(strips).max(1), whole, shard: self }
    }
}

/// Strips dealt back and forth, 1 2 3 3 2 1 1 2 3, which evens out a cost that grows steadily.
#[derive(Clone, Debug)]
pub struct Share {
    whole: Range<u64>,
    width: u64,
    shard: Shard,
}

impl Share {
    fn owns_strip(&self, strip: u64) -> bool {
        let count = self.shard.count;
        let place = strip % (2 * self.shard.count);
        place.min(2 * count - 1 - place) + 1 == self.shard.number
    }

    pub fn contains(&self, x: u64) -> bool {
        self.shard.count == 1 || self.owns_strip((x - self.whole.start) / self.width)
    }

    /// The owned runs from x on.
    pub fn runs_from(&self, x: u64) -> impl Iterator<Item = Range<u64>> + use<> {
        let share = self.clone();
        let start = self.whole.start;
        let strips = x.saturating_sub(start) / self.width..self.whole.end.saturating_sub(start).div_ceil(self.width);
        let run = move |strip: u64| {
            share
                .owns_strip(strip)
                .then(|| x.max(start + strip * share.width)..share.whole.end.min(start + (strip + 1) * share.width))
        };
        strips.filter_map(run).filter(|run| !run.is_empty())
    }

    pub fn size(&self) -> u64 {
        self.size_from(0)
    }

    pub fn size_from(&self, x: u64) -> u64 {
        self.runs_from(x).map(|run| run.end - run.start).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_cover_a_range_exactly_once() {
        for (count, whole) in [(1, 5..9), (3, 0..2), (8, 1025..9999), (7, 4..4)] {
            let shares: Vec<Share> = (1..=count).map(|number| Shard { number, count }.share(whole.clone())).collect();
            let mut covered: Vec<u64> = shares.iter().flat_map(|share| share.runs_from(0).flatten()).collect();
            covered.sort();
            assert_eq!(covered, whole.clone().collect::<Vec<_>>());
            assert!(shares.iter().all(|share| share.runs_from(2000).flatten().all(|x| x >= 2000 && share.contains(x))));
        }
    }
}
