//! Finds which primes of a range divide large numbers, or pass a kernel's tests, for many members together.

use super::finder::Report;
use super::piece::Need;
use crate::arith::integer::{gcd, residue};
use crate::arith::lanes::{Digits, trial_divide};
use crate::arith::remainder_tree::{CACHED_BOUND, PrimeProduct};
use crate::arith::{prime_set::PrimeSet, primes::NARROW};
use crate::error::Result;
use crate::kernel::{Kernels, blocks::BlockTask, twin};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::sync::OnceLock;

/// Rough costs in nanoseconds on one core, from timings with primes up to 10^5 and near 10^9.
mod cost {
    /// A word of a number at one prime: in the lanes, where each number costs as much as six more words, and for each
    /// bit of the prime in a remainder tree.
    pub const LANE_WORD: f64 = 0.12;
    pub const LANE_START: f64 = 6.0;
    pub const TREE_WORD: f64 = 0.02;
    /// The gcd at the foot of the tree, for each square of the words.
    pub const GCD: f64 = 12.0;
    /// One operation of a task in its twin.
    pub const PLAIN_OPERATION: f64 = 15.0;
}

/// Those of some increasing primes that are below 2^32.
fn narrow(primes: &[u64]) -> Vec<u32> {
    primes[..primes.partition_point(|&p| p < NARROW)].iter().map(|&p| p as u32).collect()
}

pub struct Divider {
    pub primes: PrimeSet,
    /// About how many there are.
    pub count: f64,
    product: PrimeProduct,
    /// Those below `CACHED_BOUND`: at most 8 MB.
    cached: OnceLock<Vec<u64>>,
}

impl Divider {
    pub fn new(primes: PrimeSet) -> Self {
        Self {
            count: primes.estimated_count(),
            product: PrimeProduct::new(primes.clone()),
            primes,
            cached: OnceLock::new(),
        }
    }

    /// The primes in blocks. `report` is told which share of them is done.
    pub fn blocks<'a>(&'a self, report: Report<'a>) -> impl Iterator<Item = Cow<'a, [u64]>> {
        let cached = self.cached.get_or_init(|| self.primes.blocks(0..CACHED_BOUND).flatten().collect());
        let blocks =
            cached.chunks(1 << 16).map(Cow::Borrowed).chain(self.primes.blocks(CACHED_BOUND..u64::MAX).map(Cow::Owned));
        blocks.inspect(|block| report(self.primes.fraction_below(block[0])))
    }

    /// The costs of dividing a number by all primes: in the lanes, and in a remainder tree.
    fn costs(&self, bits: u64) -> (f64, f64) {
        let (words, limit) = (bits as f64 / 64.0, self.primes.bounds().1);
        let lanes =
            if limit <= CACHED_BOUND { cost::LANE_WORD * (words + cost::LANE_START) * self.count } else { f64::MAX };
        (lanes, cost::TREE_WORD * words * self.count * f64::from(limit.ilog2()) + cost::GCD * words * words)
    }

    pub fn cost(&self, bits: u64) -> f64 {
        let (lanes, tree) = self.costs(bits);
        lanes.min(tree)
    }

    /// For each number that is not 0, the primes that it needs.
    pub fn divide(&self, numbers: &[(BigInt, Need)], report: Report<'_>) -> Vec<Vec<u64>> {
        let (by_lanes, by_tree): (Vec<usize>, Vec<usize>) = (0..numbers.len()).partition(|&i| {
            let (lanes, tree) = self.costs(numbers[i].0.bits());
            lanes < tree
        });
        let mut found = vec![Vec::new(); numbers.len()];
        let digits: Vec<Digits> = by_lanes.iter().map(|&i| Digits::of(&numbers[i].0)).collect();
        for block in (!digits.is_empty()).then(|| self.blocks(report)).into_iter().flatten() {
            for (&i, divisors) in by_lanes.iter().zip(trial_divide(&digits, &narrow(&block))) {
                let (n, need) = &numbers[i];
                found[i].extend(
                    divisors.into_iter().map(u64::from).filter(|p| *need == Need::Any || residue(n, p * p) == 0),
                );
            }
        }
        let radicals = self.product.radicals(&by_tree.iter().map(|&i| &numbers[i].0).collect::<Vec<_>>(), report);
        for (&i, radical) in by_tree.iter().zip(radicals) {
            let (n, need) = &numbers[i];
            found[i] =
                self.product.primes_of(if *need == Need::Any { radical } else { gcd(&(n / &radical), &radical) });
        }
        found
    }

    /// The cost of a task at all primes. No kernel takes those past 2^32, and their plain test is far slower.
    pub fn testing_cost(&self, task: &BlockTask) -> f64 {
        let wide: f64 = self.primes.octaves().filter(|(run, _)| run.start > NARROW).map(|(_, count)| count).sum();
        self.count * task.cost(self.primes.bounds().1) + wide * cost::PLAIN_OPERATION * task.operations()
    }

    /// For each task, the primes that pass.
    pub fn test(&self, tasks: &[BlockTask], kernels: &dyn Kernels, report: Report<'_>) -> Result<Vec<Vec<u64>>> {
        let mut found = vec![Vec::new(); tasks.len()];
        for block in (!tasks.is_empty()).then(|| self.blocks(report)).into_iter().flatten() {
            // No kernel takes 2, so it always passes.
            let (even, odd) = block.split_at(usize::from(block[0] == 2));
            found.iter_mut().for_each(|primes| primes.extend(even));
            let narrow = narrow(odd);
            kernels.sieve_blocks(tasks, &narrow)?.into_iter().for_each(|(task, p)| found[task].push(p.into()));
            for (task, primes) in tasks.iter().zip(&mut found) {
                primes.extend(odd[narrow.len()..].iter().filter(|&&p| !twin::block_sieve(task, p).hits.is_empty()));
            }
        }
        Ok(found)
    }
}
