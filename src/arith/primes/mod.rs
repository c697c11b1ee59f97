//! Lists of primes.

pub mod prime_set;
mod wheel;

use super::interrupt;
use super::primality::baillie::retain_primes;
use super::primality::is_prime_word;
use once_cell::race::OnceBox;
use std::ops::Range;
use wheel::{LAST_PATTERNED, sift};

/// No search goes past this prime bound.
pub const PRIME_LIMIT: u64 = 1_000_000_000_000_000_000;

/// A prime below this is *narrow*: its square fits a word.
pub const NARROW: u64 = 1 << 32;

/// No sieve strikes with a larger prime. Their table takes 4 MB, and settles the numbers below 2^48.
pub const LARGEST_SIEVING_PRIME: u64 = 1 << 24;

/// The tables of sieving primes reach these bounds, each at most the square of the one before.
const TABLES: [u64; 5] = [1 << 8, 1 << 12, 1 << 16, 1 << 21, LARGEST_SIEVING_PRIME];

/// Sieving up to the root is cheaper than a test of the survivors while the root is at most this many times the length.
const ROOT_FOR_LENGTH: u64 = 32;

/// The primes up to a bound, which is at most [`LARGEST_SIEVING_PRIME`].
pub fn sieving_primes(bound: u64) -> &'static [u32] {
    static PRIMES: [OnceBox<Vec<u32>>; TABLES.len()] = [const { OnceBox::new() }; TABLES.len()];
    let tier = TABLES.partition_point(|&reach| reach < bound);
    let primes = PRIMES[tier].get_or_init(|| match tier {
        0 => Box::new((2..=TABLES[0] as u32).filter(|&n| is_prime_word(n.into())).collect()),
        _ => Box::new(prime_blocks(2..TABLES[tier]).flatten().map(|p| p as u32).collect()),
    });
    &primes[..primes.partition_point(|&p| u64::from(p) <= bound)]
}

/// How far a range that is not empty should be sieved, and whether the survivors must then be tested.
pub fn sieving_bound(range: &Range<u64>) -> (u64, bool) {
    let root = (range.end - 1).isqrt();
    let length = (range.end - range.start).max(TABLES[0]);
    let is_settled = root <= LARGEST_SIEVING_PRIME && root / ROOT_FOR_LENGTH <= length;
    (if is_settled { root } else { length.min(LARGEST_SIEVING_PRIME) }, !is_settled)
}

/// The primes of a range, which should be short enough for the cache: some tens of millions of numbers.
pub fn primes_in(range: Range<u64>) -> Vec<u64> {
    if range.is_empty() {
        return Vec::new();
    }
    interrupt::check();
    let (bound, must_test) = sieving_bound(&range);
    // The sieving primes strike themselves.
    let sieving = sieving_primes(bound.max(LAST_PATTERNED));
    let small = &sieving[sieving.partition_point(|&p| u64::from(p) < range.start)..];
    let mut primes: Vec<u64> = small.iter().map(|&p| p.into()).take_while(|&p| p < range.end).collect();
    sift(range.start.max(2)..range.end, sieving, &mut primes);
    if must_test {
        retain_primes(&mut primes);
    }
    primes
}

/// The narrow primes p with low <= p <= high.
pub fn primes_between(low: u64, high: u64) -> Vec<u32> {
    if high <= TABLES[2] {
        return sieving_primes(high).iter().copied().filter(|&p| u64::from(p) >= low).collect();
    }
    prime_blocks(low..high.min(NARROW - 1) + 1).flatten().map(|p| p as u32).collect()
}

/// The primes of any range in consecutive blocks, so that memory stays small.
pub fn prime_blocks(range: Range<u64>) -> impl Iterator<Item = Vec<u64>> {
    // Each sieving prime should strike a block a few times.
    let width = (16 * range.end.isqrt()).clamp(1 << 20, LARGEST_SIEVING_PRIME);
    let count = range.end.saturating_sub(range.start).div_ceil(width);
    let width = range.end.saturating_sub(range.start).div_ceil(count.max(1));
    (0..count).map(move |i| primes_in(range.start + i * width..range.end.min(range.start + (i + 1) * width)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_agrees_with_miller_rabin_at_every_edge() {
        let around = |middle: u64, radius: u64| middle - radius..middle + radius;
        let large = [NARROW, 4_759_123_141, 1_000_003 * 1_000_003, 1 << 48, PRIME_LIMIT].map(|x| around(x, 20_000));
        let small =
            [0..2, 2..3, 0..300, 9..10, 83..84, 84..8000, 65_000..1_700_000, around(16_777_213u64.pow(2), 300_000)];
        for range in small.into_iter().chain(large) {
            let expected: Vec<u64> = range.clone().filter(|&n| is_prime_word(n)).collect();
            assert!(primes_in(range.clone()) == expected, "{range:?}");
        }
        assert_eq!(prime_blocks(0..1_299_710).flatten().count(), 100_000);
        assert_eq!(sieving_primes(LARGEST_SIEVING_PRIME).len(), 1_077_871);
    }
}
