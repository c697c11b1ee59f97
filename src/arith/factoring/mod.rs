//! Factoring within a bounded effort. An unfactored cofactor is a normal result.

mod budget;
pub mod ecm;
pub mod quadratic_sieve;
pub mod remainder_tree;
mod rho;
mod splitting;
pub mod squarefree;
mod threads;
pub mod trial_division;

use super::integer::{coprime_base, gcd, perfect_power, valuation};
use super::primality::{certify, is_prime_word, is_probable_prime};
pub use budget::{Budget, LONGEST_REACH, effort_for};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
pub use splitting::{Capacity, Curves, InLanes, Means};
use splitting::{Composite, split_all, split_beyond_reach};
use squarefree::{is_proved_squarefree, passes_base_two};
pub use threads::{Threads, cores};
use trial_division::{SMALL_BOUND, remove_small_primes, square_primes};

/// Larger numbers are not even tested for primality: one test would take seconds.
pub const TESTED_BITS: u64 = 12_000;

/// Below this, trial division up to the cube root is quicker than a curve.
const DIVIDED_BOUND: u64 = 1 << 46;

/// Which primes of a number are wanted: any, or those whose square divides it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Any,
    Square,
}

/// Powers of pairwise coprime numbers, in increasing order. Their product is |n|, unless only the square factors were
/// wanted: then a squarefree part may be missing.
#[derive(Clone, Debug, Default)]
pub struct Factorization {
    /// Proved primes.
    pub primes: Vec<(BigInt, u64)>,
    /// Composites, and probable primes too large to prove.
    pub unfactored: Vec<(BigInt, u64)>,
}

/// Does some factoring on this thread alone, and in silence.
fn alone<T>(work: impl FnOnce(&Means<'_>) -> T) -> T {
    work(&Means { curves: &InLanes, threads: &Threads::new(0), report: &|_| () })
}

/// A proper divisor of n, which is odd, composite and no perfect power.
pub fn find_divisor(n: &BigInt, budget: &mut Budget, means: &Means<'_>) -> Option<BigInt> {
    if !budget.reaches(n.bits()) {
        return split_beyond_reach(n, budget, means.report);
    }
    let mut divisor = None;
    split_all(vec![Composite::new(n.clone(), ())], budget, means, |_, d| {
        divisor = Some(d);
        Vec::new()
    });
    divisor
}

/// Whether n passes the strong tests; false too if it is too large to test.
pub fn seems_prime(n: &BigInt) -> bool {
    n.bits() <= TESTED_BITS && is_probable_prime(n)
}

/// The root of n, if it is a perfect power, else n. No prime below `SMALL_BOUND` divides n.
pub fn least_root(n: &BigInt) -> BigInt {
    perfect_power(n, SMALL_BOUND.ilog2().into()).0
}

/// The coprime parts into which a proper divisor splits m, with their exponents in it.
fn parts(m: &BigInt, divisor: BigInt) -> Vec<(BigInt, u64)> {
    let cofactor = m / &divisor;
    if gcd(&divisor, &cofactor).is_one() {
        return vec![(divisor, 1), (cofactor, 1)];
    }
    coprime_base(vec![divisor, cofactor]).into_iter().map(|part| (part.clone(), valuation(m, &part))).collect()
}

/// One number on its way to its factors.
struct Factoring {
    need: Need,
    budget: Budget,
    found: Factorization,
}

impl Factoring {
    /// Takes m^exponent, where m has no small prime. Returns its composite parts that are within reach.
    fn take(&mut self, m: BigInt, exponent: u64, report: &dyn Fn(f64)) -> Vec<(BigInt, u64)> {
        if self.settle(&m, exponent) {
            return Vec::new();
        }
        if self.budget.reaches(m.bits()) {
            return vec![(m, exponent)];
        }
        let root = Some(least_root(&m)).filter(|root| *root != m);
        let Some(divisor) = root.or_else(|| split_beyond_reach(&m, &mut self.budget, report)) else {
            self.found.unfactored.push((m, exponent));
            return Vec::new();
        };
        parts(&m, divisor).into_iter().flat_map(|(part, times)| self.take(part, exponent * times, report)).collect()
    }

    /// False if m has to be split.
    fn settle(&mut self, m: &BigInt, exponent: u64) -> bool {
        let is_squarefree_enough = self.need == Need::Square && exponent == 1;
        let is_prime = match m.to_u64() {
            Some(word) if word < DIVIDED_BOUND && is_squarefree_enough => {
                let mut add = |p: BigInt| self.found.primes.push((p.clone(), valuation(m, &p)));
                square_primes(word, SMALL_BOUND, u64::MAX, |p| add(p.into()));
                return true;
            }
            Some(word) => is_prime_word(word),
            None if m.bits() > TESTED_BITS || !passes_base_two(m) => false,
            None if is_squarefree_enough && is_proved_squarefree(m, &mut self.budget) => return true,
            None => is_probable_prime(m),
        };
        if is_prime {
            let list = if certify(m) { &mut self.found.primes } else { &mut self.found.unfactored };
            list.push((m.clone(), exponent));
        }
        is_prime
    }
}

/// Factors numbers that are not 0, each within its own budget. Their curves share the lanes, or a device.
pub fn factor_all(numbers: &[(BigInt, Need, Budget)], means: &Means<'_>) -> Vec<Factorization> {
    let mut all = Vec::with_capacity(numbers.len());
    let mut composites = Vec::new();
    for (i, (n, need, budget)) in numbers.iter().enumerate() {
        let mut rest = n.abs();
        let primes = remove_small_primes(&mut rest, n.bits() > 256);
        let mut factoring =
            Factoring { need: *need, budget: budget.clone(), found: Factorization { primes, unfactored: Vec::new() } };
        if !rest.is_one() {
            let parts = factoring.take(rest, 1, means.report);
            composites.extend(parts.into_iter().map(|(m, exponent)| Composite::new(m, (i, exponent))));
        }
        all.push(factoring);
    }
    // All budgets of one call are stopped together.
    let Some((.., budget)) = numbers.first() else { return Vec::new() };
    let left = split_all(composites, budget, means, |composite, divisor| {
        let (i, exponent) = composite.owner;
        let take = |(part, times): (BigInt, u64)| all[i].take(part, exponent * times, means.report);
        let parts = parts(&composite.n, divisor).into_iter().flat_map(take);
        parts.map(|(m, exponent)| composite.divisor(m, (i, exponent))).collect()
    });
    for Composite { n, owner: (i, exponent), .. } in left {
        all[i].found.unfactored.push((n, exponent));
    }
    let sorted = |Factoring { mut found, .. }: Factoring| {
        found.primes.sort();
        found.unfactored.sort();
        found
    };
    all.into_iter().map(sorted).collect()
}

/// All factors of n != 0 that the budget allows.
pub fn factor_with(n: &BigInt, budget: Budget, means: &Means<'_>) -> Factorization {
    factor_all(&[(n.clone(), Need::Any, budget)], means).swap_remove(0)
}

/// The same, on this thread alone.
pub fn factor(n: &BigInt, budget: Budget) -> Factorization {
    alone(|means| factor_with(n, budget, means))
}

/// The complete factorization of n > 0.
pub fn factor_word(n: u64) -> Vec<(u64, u64)> {
    if is_prime_word(n) {
        return vec![(n, 1)];
    }
    let primes = factor(&n.into(), Budget::new(0)).primes.into_iter();
    primes.map(|(p, exponent)| (p.to_u64().expect("divides a word"), exponent)).collect()
}

/// The distinct primes of n > 0, in increasing order.
pub fn prime_divisors(n: u64) -> impl Iterator<Item = u64> {
    factor_word(n).into_iter().map(|(p, _)| p)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::power;
    use crate::arith::rng::Rng;
    use std::collections::BTreeMap;

    fn prime_after(n: BigInt) -> BigInt {
        (0..).map(|i| &n + i).find(is_probable_prime).unwrap()
    }

    #[test]
    fn planted_factors_come_back() {
        let mut rng = Rng::new(4);
        for _ in 0..150 {
            let mut planted = BTreeMap::new();
            for _ in 0..=rng.below(4) {
                let bits = 2 + rng.below(38);
                *planted.entry(prime_after(rng.below(1 << bits).into())).or_insert(0) += 1 + rng.below(3);
            }
            let n: BigInt = planted.iter().map(|(p, &exponent)| power(p, exponent)).product();
            let found = factor(&-n, Budget::new(4));
            assert_eq!(found.primes, planted.into_iter().collect::<Vec<_>>());
            assert!(found.unfactored.is_empty());
        }
    }

    #[test]
    fn a_hard_cofactor_is_left_with_its_exponent() {
        let hard = prime_after(BigInt::one() << 150) * prime_after(BigInt::one() << 160);
        let found = factor(&(&hard * &hard * 12), Budget::new(1));
        assert_eq!(found.primes, [(2.into(), 2), (3.into(), 1)]);
        assert_eq!(found.unfactored, [(hard, 2)]);
    }
}
