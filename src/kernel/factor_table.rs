//! One factorization of every small number, along which Fermat quotients add up.

use crate::arith::primes::primes_between;
use once_cell::race::OnceBox;
use std::sync::Arc;

/// No table of Fermat quotients has a larger last entry. Eight lanes of it take 32 MB.
pub const MAX_TABLE: u32 = 1 << 20;

#[derive(Default)]
pub struct FactorTable {
    pub primes: Vec<u32>,
    /// Entry x is its least prime factor and the cofactor. Entries 0 and 1 are `[x, 1]`.
    pub factors: Vec<[u32; 2]>,
}

impl FactorTable {
    /// A shared table that reaches at least `size`.
    pub fn covering(size: u32) -> Arc<Self> {
        static SHARED: [OnceBox<Arc<FactorTable>>; 32] = [const { OnceBox::new() }; 32];
        let size = size.next_power_of_two();
        SHARED[size.ilog2() as usize].get_or_init(|| Box::new(Arc::new(Self::new(size)))).clone()
    }

    fn new(size: u32) -> Self {
        let primes = primes_between(2, size.into());
        let mut factors: Vec<[u32; 2]> = (0..=size).map(|x| [x, 1]).collect();
        for &p in primes.iter().rev().filter(|&&p| p <= size / p) {
            (p..=size / p).for_each(|cofactor| factors[(p * cofactor) as usize] = [p, cofactor]);
        }
        Self { primes, factors }
    }

    /// The primes in low < p <= high.
    pub fn primes_in(&self, low: u32, high: u32) -> &[u32] {
        &self.primes[self.primes.partition_point(|&p| p <= low)..self.primes.partition_point(|&p| p <= high)]
    }
}
