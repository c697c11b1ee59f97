//! Factoring within a bounded effort. An unfactored cofactor is a normal result.

mod ecm;
pub mod remainder_tree;
mod rho;
pub mod trial_division;

use super::integer::{coprime_base, perfect_power, valuation};
use super::montgomery::with_odd_modulus;
use super::primality::{certify, is_prime_word, is_probable_prime};
use crate::error::{Error, Result};
use crate::message::{Setting, message};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
use rho::rho;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use trial_division::{SMALL_BOUND, remove_small_primes};

const MAX_EFFORT: u32 = 12;

/// Larger numbers are not even tested for primality: one test would take seconds.
pub const TESTED_BITS: u64 = 12_000;

/// What is left to spend on rho and ECM, counted in word products so that results repeat on any machine.
#[derive(Clone, Debug)]
pub struct Budget {
    left: u64,
    /// Once this is set, nothing is left.
    stop: Option<Arc<AtomicBool>>,
}

impl Budget {
    /// Effort 0 allows nothing, and each level allows four times as much as the one before.
    pub fn new(effort: u32) -> Self {
        Self { left: if effort == 0 { 0 } else { 5_000_000 << (2 * effort.min(MAX_EFFORT)) }, stop: None }
    }

    pub fn until(self, stop: &Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop.clone()), ..self }
    }

    pub fn check_effort(effort: u32) -> Result<()> {
        if effort > MAX_EFFORT {
            return Err(Error::input(message![
                format!("effort {effort} is too high: "),
                Setting::Effort,
                format!(" runs from 0 to {MAX_EFFORT}")
            ]));
        }
        Ok(())
    }

    /// Pays for modular products modulo n, if it can. Words are always factored completely, free of charge.
    fn pay(&mut self, n: &BigInt, products: u64) -> bool {
        let words = n.bits().div_ceil(64);
        let each = if words <= 8 { 2 + words * words } else { 100 + words * words };
        if self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            self.left = 0;
        }
        let left = self.left.checked_sub(if words == 1 { 0 } else { products.saturating_mul(each) });
        left.map(|left| self.left = left).is_some()
    }
}

/// |n| as a product of powers of pairwise coprime numbers, in increasing order.
#[derive(Clone, Debug, Default)]
pub struct Factorization {
    /// Proved primes.
    pub primes: Vec<(BigInt, u64)>,
    /// Composites, and probable primes too large to prove.
    pub unfactored: Vec<(BigInt, u64)>,
}

/// A proper divisor of n, which is odd, composite and no perfect power.
pub fn find_divisor(n: &BigInt, budget: &mut Budget) -> Option<BigInt> {
    with_odd_modulus!(n, |ring| {
        let steps = if n.bits() <= 44 { 1 << 14 } else { 1 << 10 };
        if !budget.pay(n, 2 * steps) {
            return None;
        }
        rho(&ring, 1, steps).or_else(|| {
            let mut curves = (0..).take_while(|&i| budget.pay(n, ecm::PRODUCTS_PER_BOUND * ecm::bound(i)));
            // Tiny primes can fall together on every curve, so words keep trying rho as well.
            curves.find_map(|i| {
                ecm::try_curve(&ring, i).or_else(|| (n.bits() <= 44).then(|| rho(&ring, i + 2, steps))?)
            })
        })
    })
}

/// Whether n passes the strong tests; false too if it is too large to test.
pub fn seems_prime(n: &BigInt) -> bool {
    n.bits() <= TESTED_BITS && is_probable_prime(n)
}

/// The root of n, if it is a perfect power, else n. No prime below `SMALL_BOUND` divides n.
pub fn least_root(n: &BigInt) -> BigInt {
    perfect_power(n, SMALL_BOUND.ilog2().into()).0
}

/// Factors n != 0 by trial division, perfect powers, rho and ECM.
pub fn factor(n: &BigInt, budget: &mut Budget) -> Factorization {
    let mut rest = n.abs();
    let mut result = Factorization { primes: remove_small_primes(&mut rest, n.bits() > 256), unfactored: Vec::new() };
    let mut pending = if rest.is_one() { Vec::new() } else { vec![rest.clone()] };
    while let Some(m) = pending.pop() {
        if seems_prime(&m) {
            let list = if certify(&m) { &mut result.primes } else { &mut result.unfactored };
            list.push((m.clone(), valuation(&rest, &m)));
            continue;
        }
        let root = least_root(&m);
        if root != m {
            pending.push(root);
        } else if let Some(d) = find_divisor(&m, budget) {
            pending.extend(coprime_base(vec![&m / &d, d]));
        } else {
            result.unfactored.push((m.clone(), valuation(&rest, &m)));
        }
    }
    result.primes.sort();
    result.unfactored.sort();
    result
}

/// The complete factorization of n > 0.
pub fn factor_word(n: u64) -> Vec<(u64, u64)> {
    if is_prime_word(n) {
        return vec![(n, 1)];
    }
    let primes = factor(&n.into(), &mut Budget::new(0)).primes.into_iter();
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
            let found = factor(&-n, &mut Budget::new(4));
            assert_eq!(found.primes, planted.into_iter().collect::<Vec<_>>());
            assert!(found.unfactored.is_empty());
        }
    }

    #[test]
    fn a_hard_cofactor_is_left_with_its_exponent() {
        let hard = prime_after(BigInt::one() << 150) * prime_after(BigInt::one() << 160);
        let found = factor(&(&hard * &hard * 12), &mut Budget::new(1));
        assert_eq!(found.primes, [(2.into(), 2), (3.into(), 1)]);
        assert_eq!(found.unfactored, [(hard, 2)]);
    }
}
