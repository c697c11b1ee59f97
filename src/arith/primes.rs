//! The segmented sieve of Eratosthenes, below 2^32.

use std::sync::LazyLock;

/// No search goes past this prime bound.
pub const PRIME_LIMIT: u64 = 1 << 32;

/// Odd numbers in one segment: a byte each, within the first-level cache.
const SEGMENT: usize = 32 * 1024;

/// The primes below 2^16, which sieve everything below 2^32.
static SIEVING_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| sieve(2, 1 << 16, &sieve(2, 256, &[2, 3, 5, 7, 11, 13])));

/// The primes p with low <= p <= high and p < 2^32.
pub fn primes_between(low: u64, high: u64) -> Vec<u32> {
    if high >= 1 << 16 {
        return sieve(low, high.min(PRIME_LIMIT - 1), &SIEVING_PRIMES);
    }
    let known = SIEVING_PRIMES.iter().copied();
    known.skip_while(|&p| u64::from(p) < low).take_while(|&p| u64::from(p) <= high).collect()
}

/// The same primes in consecutive blocks, so that memory stays small.
pub fn prime_blocks(low: u64, high: u64) -> impl Iterator<Item = Vec<u32>> {
    const WIDTH: u64 = 1 << 20;
    (low..=high).step_by(WIDTH as usize).map(move |start| primes_between(start, high.min(start + WIDTH - 1)))
}

fn sieve(low: u64, high: u64, sieving: &[u32]) -> Vec<u32> {
    let mut primes = if low <= 2 && 2 <= high { vec![2] } else { Vec::new() };
    let first = low.max(3) | 1;
    if first > high {
        return primes;
    }
    // Position i stands for first + 2i. Each prime keeps the position of its next odd multiple.
    let mut strikes: Vec<(usize, usize)> = (sieving[1..].iter().map(|&p| u64::from(p)))
        .take_while(|p| p * p <= high)
        .map(|p| (p as usize, (((first.div_ceil(p).max(p) | 1) * p - first) / 2) as usize))
        .collect();
    let count = ((high - first) / 2 + 1) as usize;
    let mut flags = vec![0u8; SEGMENT.min(count).next_multiple_of(64)];
    for start in (0..count).step_by(SEGMENT) {
        let length = SEGMENT.min(count - start);
        flags[length..].fill(0);
        let live = &mut flags[..length];
        live.fill(1);
        for (p, next) in &mut strikes {
            let mut i = *next;
            while i < length {
                live[i] = 0;
                i += *p;
            }
            *next = i - length;
        }
        for (i, block) in flags.as_chunks::<64>().0.iter().enumerate() {
            // The product gathers the low bits of eight bytes into its top byte.
            let gather = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            let mut bits = block.as_chunks::<8>().0.iter().rev().fold(0, |bits, bytes| bits << 8 | gather(bytes));
            while bits != 0 {
                primes.push((first + 2 * (start + 64 * i + bits.trailing_zeros() as usize) as u64) as u32);
                bits &= bits - 1;
            }
        }
    }
    primes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::primality::is_prime_word;

    #[test]
    fn the_sieve_agrees_with_miller_rabin_at_every_edge() {
        for (low, high) in [(0, 1), (2, 2), (0, 300), (9, 9), (65_000, 140_000), (PRIME_LIMIT - 70_000, PRIME_LIMIT)] {
            let expected: Vec<u32> = (low..=high).filter(|&n| is_prime_word(n)).map(|n| n as u32).collect();
            assert_eq!(primes_between(low, high), expected);
        }
        assert_eq!(prime_blocks(2, 1_299_709).flatten().count(), 100_000);
    }
}
