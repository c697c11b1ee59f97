//! Finds which primes of a range divide large numbers, or pass a kernel's tests, for many members together.

use super::costs::division as cost;
use super::finder::ShareDone;
use super::parts::Need;
use crate::arith::factoring::remainder_tree::{CACHED_BOUND, PrimeProduct};
use crate::arith::integer::{gcd, residue};
use crate::arith::lanes::{Digits, trial_divide};
use crate::arith::primes::NARROW;
use crate::arith::primes::prime_set::PrimeSet;
use crate::error::Result;
use crate::kernel::blocks::BlockTask;
use crate::kernel::{Kernels, twin};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::sync::OnceLock;

const PRIMES_IN_BLOCK: usize = 1 << 16;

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

    pub fn largest_prime(&self) -> u64 {
        self.primes.bounds().1
    }

    /// The primes in blocks.
    pub fn blocks<'a>(&'a self, report: ShareDone<'a>) -> impl Iterator<Item = Cow<'a, [u64]>> {
        let cached = self.cached.get_or_init(|| self.primes.blocks(0..CACHED_BOUND).flatten().collect());
        let small = cached.chunks(PRIMES_IN_BLOCK).map(Cow::Borrowed);
        let large = self.primes.blocks(CACHED_BOUND..u64::MAX).map(Cow::Owned);
        small.chain(large).inspect(|block| report(self.primes.fraction_below(block[0])))
    }

    /// The cost of dividing a number by all primes in the vector lanes, which take only cached primes.
    fn cost_in_lanes(&self, bits: u64) -> f64 {
        if self.largest_prime() > CACHED_BOUND {
            return f64::MAX;
        }
        let words = bits as f64 / 64.0;
        cost::LANE_WORD * (words + cost::FURTHER_WORDS) * self.count
    }

    fn cost_in_tree(&self, bits: u64) -> f64 {
        let words = bits as f64 / 64.0;
        let remainders = cost::TREE_WORD * words * self.count * f64::from(self.largest_prime().ilog2());
        remainders + cost::GCD * words * words
    }

    pub fn cost(&self, bits: u64) -> f64 {
        self.cost_in_lanes(bits).min(self.cost_in_tree(bits))
    }

    /// For each number that is not 0, the primes that it needs.
    pub fn divide(&self, numbers: &[(BigInt, Need)], report: ShareDone<'_>) -> Vec<Vec<u64>> {
        let suits_lanes = |n: &BigInt| self.cost_in_lanes(n.bits()) < self.cost_in_tree(n.bits());
        let (in_lanes, in_tree): (Vec<usize>, Vec<usize>) =
            (0..numbers.len()).partition(|&i| suits_lanes(&numbers[i].0));
        let mut found = vec![Vec::new(); numbers.len()];

        if !in_lanes.is_empty() {
            let digits: Vec<Digits> = in_lanes.iter().map(|&i| Digits::of(&numbers[i].0)).collect();
            for block in self.blocks(report) {
                for (&i, divisors) in in_lanes.iter().zip(trial_divide(&digits, &narrow(&block))) {
                    let (n, need) = &numbers[i];
                    let is_needed = |p: &u64| *need == Need::Any || residue(n, p * p) == 0;
                    found[i].extend(divisors.into_iter().map(u64::from).filter(is_needed));
                }
            }
        }

        let for_tree: Vec<&BigInt> = in_tree.iter().map(|&i| &numbers[i].0).collect();
        for (&i, radical) in in_tree.iter().zip(self.product.radicals(&for_tree, report)) {
            let (n, need) = &numbers[i];
            let needed = match need {
                Need::Any => radical,
                Need::Square => gcd(&(n / &radical), &radical),
            };
            found[i] = self.product.primes_of(needed);
        }
        found
    }

    /// The cost of a task at all primes. No kernel takes those past 2^32, and their plain test is far slower.
    pub fn testing_cost(&self, task: &BlockTask) -> f64 {
        let wide: f64 = self.primes.octaves().filter(|(run, _)| run.start > NARROW).map(|(_, count)| count).sum();
        self.count * task.cost(self.largest_prime()) + wide * cost::PLAIN_OPERATION * task.operations()
    }

    /// For each task, the primes that pass.
    pub fn test(&self, tasks: &[BlockTask], kernels: &dyn Kernels, report: ShareDone<'_>) -> Result<Vec<Vec<u64>>> {
        let mut found = vec![Vec::new(); tasks.len()];
        if tasks.is_empty() {
            return Ok(found);
        }
        for block in self.blocks(report) {
            // No kernel takes 2, so it always passes.
            let (even, odd) = block.split_at(usize::from(block[0] == 2));
            found.iter_mut().for_each(|primes| primes.extend(even));
            let narrow = narrow(odd);
            for (task, p) in kernels.sieve_blocks(tasks, &narrow)? {
                found[task].push(p.into());
            }
            let wide = &odd[narrow.len()..];
            for (task, primes) in tasks.iter().zip(&mut found) {
                primes.extend(wide.iter().filter(|&&p| !twin::block_sieve(task, p).hits.is_empty()));
            }
        }
        Ok(found)
    }
}
