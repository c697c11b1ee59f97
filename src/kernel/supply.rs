//! The primes that a kernel is given, and its account of them.

use crate::arith::primes::prime_blocks;
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug)]
pub enum Supply<'a> {
    /// All primes of a range. The device lists them itself.
    Between(Range<u64>),
    /// These primes, in increasing order.
    Listed(&'a [u64]),
}

impl<'a> Supply<'a> {
    /// Those in a range.
    pub fn within(&self, part: Range<u64>) -> Self {
        match self {
            Self::Between(range) => Self::Between(range.start.max(part.start)..range.end.min(part.end)),
            Self::Listed(primes) => {
                let [start, end] = [part.start, part.end].map(|bound| primes.partition_point(|&p| p < bound));
                Self::Listed(&primes[start..end])
            }
        }
    }

    /// Whether it has p, which is a prime.
    pub fn contains(&self, p: u64) -> bool {
        match self {
            Self::Between(range) => range.contains(&p),
            Self::Listed(primes) => primes.binary_search(&p).is_ok(),
        }
    }

    /// The primes, in consecutive blocks.
    pub fn blocks(&self) -> impl Iterator<Item = Cow<'a, [u64]>> + use<'a> {
        let (range, listed) = match self {
            Self::Between(range) => (range.clone(), None),
            Self::Listed(primes) => (0..0, Some(Cow::Borrowed(*primes))),
        };
        prime_blocks(range).map(Cow::Owned).chain(listed)
    }
}

/// What a kernel found among the primes of a supply, in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Survey<T> {
    pub found: Vec<T>,
    pub primes: u64,
    /// The sum of their quotients modulo 2^64, each in 0..p. It does not depend on the device or on the batches.
    pub checksum: u64,
}

impl<T> Default for Survey<T> {
    fn default() -> Self {
        Self { found: Vec::new(), primes: 0, checksum: 0 }
    }
}

impl<T> Survey<T> {
    /// Counts one more prime.
    #[inline(always)]
    pub fn count(&mut self, quotient: u64) {
        self.primes += 1;
        self.checksum = self.checksum.wrapping_add(quotient);
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Survey<U> {
        Survey { found: self.found.into_iter().map(change).collect(), primes: self.primes, checksum: self.checksum }
    }

    /// The surveys of consecutive supplies as one.
    pub fn joined(parts: Vec<Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_default();
        parts.for_each(|part| whole.append(part));
        whole
    }

    pub fn append(&mut self, later: Self) {
        self.found.extend(later.found);
        self.primes += later.primes;
        self.checksum = self.checksum.wrapping_add(later.checksum);
    }
}
