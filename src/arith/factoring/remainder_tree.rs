//! The primes of a range that divide many big numbers, by Bernstein's product and remainder trees.

use super::prime_divisors;
use crate::arith::integer::{gcd, residue};
use crate::arith::interrupt;
use crate::arith::primes::prime_set::PrimeSet;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
use std::sync::OnceLock;

/// The products of the primes up to here are kept between calls: 3 MB.
pub const CACHED_BOUND: u64 = 1 << 24;

pub struct PrimeProduct {
    primes: PrimeSet,
    cached: OnceLock<Vec<BigInt>>,
}

fn product(primes: &[u64]) -> BigInt {
    if primes.len() <= 16 {
        return primes.iter().fold(BigInt::one(), |product, &p| product * p);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    multiply(&product(left), &product(right))
}

fn multiply(a: &BigInt, b: &BigInt) -> BigInt {
    interrupt::check();
    a * b
}

fn remainder(n: &BigInt, m: &BigInt) -> BigInt {
    interrupt::check();
    n % m
}

impl PrimeProduct {
    pub fn new(primes: PrimeSet) -> Self {
        Self { primes, cached: OnceLock::new() }
    }

    /// For each non-zero number, the product of the primes of the set that divide it. `report` is told which
    /// share of the primes is done.
    pub fn radicals(&self, numbers: &[&BigInt], report: &dyn Fn(f64)) -> Vec<BigInt> {
        if numbers.is_empty() {
            return Vec::new();
        }
        let mut levels = vec![numbers.iter().map(|n| n.abs()).collect::<Vec<BigInt>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(
                level.chunks(2).map(|pair| pair[1..].iter().fold(pair[0].clone(), |a, b| multiply(&a, b))).collect(),
            );
        }
        let root = &levels[levels.len() - 1][0];
        let cached =
            self.cached.get_or_init(|| self.primes.blocks(0..CACHED_BOUND).map(|primes| product(&primes)).collect());
        // Products that are used once are not built any larger than the root.
        let length = 16 + root.bits() as usize / self.primes.bounds().1.ilog2().max(32) as usize;
        let blocks =
            self.primes.blocks(CACHED_BOUND..u64::MAX).inspect(|block| report(self.primes.fraction_below(block[0])));
        let streamed = blocks.flat_map(|primes| primes.chunks(length).map(product).collect::<Vec<BigInt>>());
        let whole = cached
            .iter()
            .cloned()
            .chain(streamed)
            .fold(BigInt::one(), |r, block| remainder(&multiply(&r, &remainder(&block, root)), root));
        let remainders = levels.iter().rev().fold(vec![whole], |above, level| {
            level.iter().enumerate().map(|(i, n)| remainder(&above[i / 2], n)).collect()
        });
        remainders.iter().zip(numbers).map(|(r, n)| gcd(n, r)).collect()
    }

    /// The primes of a divisor of one of the [`Self::radicals`].
    pub fn primes_of(&self, mut radical: BigInt) -> Vec<u64> {
        let mut found = Vec::new();
        let mut low = 0;
        let mut width = 1 << 10;
        loop {
            if let Some(word) = radical.to_u64() {
                found.extend(prime_divisors(word));
                return found;
            }
            low = self.primes.runs_in(low..u64::MAX).next().expect("the radical has a prime of the set").start;
            for p in self.primes.blocks(low..low + width).flatten() {
                if residue(&radical, p) == 0 {
                    radical /= p;
                    found.push(p);
                }
            }
            low += width;
            width = (2 * width).min(1 << 24);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_primes_of_the_range_are_found() {
        let planted = [101u64, 65_537, 1_000_003, 16_777_213, 16_777_259];
        let many: BigInt = planted.iter().map(|&p| BigInt::from(p).pow(2)).product::<BigInt>() * 97 * 17_000_023;
        let range = PrimeProduct::new(PrimeSet::between(100, 17_000_000));
        let radicals = range.radicals(&[&-many, &BigInt::from(1), &BigInt::from(3 * 103)], &|_| ());
        let found: Vec<Vec<u64>> = radicals.into_iter().map(|radical| range.primes_of(radical)).collect();
        assert_eq!(found, [planted.to_vec(), vec![], vec![103]]);
    }
}
