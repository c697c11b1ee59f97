//! Families f(T, y) of fixed degree with y = c^j.
//!
//! On a smooth branch, y must agree with a root modulo p^2, and Fermat quotients turn that into a linear
//! condition on j modulo p.

use super::{ONCE, Progression, Scan, Sieve};
use crate::arith::discrete_log;
use crate::arith::factor::{Budget, factor};
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::pencil::{Branch, Branches};
use crate::family::shape::Exponential;
use crate::kernel::{EVERY_OFFSET, Kernels, MAX_BASES, PowerTerm, PowerWindow, quotient::Quotients, selftest::Check};
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Clone)]
pub struct ExponentialSieve {
    base: BigInt,
    /// The first exponent j, and how many there are.
    first: u64,
    count: u64,
    branches: Branches,
    /// For each branch, its condition as a kernel takes it.
    windows: Vec<Option<PowerWindow>>,
}

impl ExponentialSieve {
    pub fn plan(family: Exponential, range: &RangeInclusive<i64>) -> Option<Box<dyn Sieve>> {
        let (first, count) =
            (u64::try_from(range.start() - family.shift).ok()?, range.end().abs_diff(*range.start()) + 1);
        let branches = family.pencil.branches()?;
        let window = |branch: &Branch| Some(PowerWindow { terms: power_terms(branch, &family.base)?, first, count });
        let windows = branches.branches.iter().map(window).collect();
        Some(Box::new(Self { base: family.base, first, count, branches, windows }))
    }

    /// The offsets, congruent to `offset` modulo p unless that is `EVERY_OFFSET`, with y^power = target modulo p.
    fn solutions(&self, p: u32, power: u64, target: u64, offset: u32) -> Option<Progression> {
        let field = Word::of(p.into());
        let (offset, stride) = if offset == EVERY_OFFSET { (0, 1) } else { (u64::from(offset), u64::from(p)) };
        // A stride of p multiplies y by c^p = c.
        let base = field.pow(&field.reduce(&self.base), power);
        let target = field.mul(&target, &field.inverse(&field.pow(&base, self.first + offset)));
        let (t, order) = discrete_log::solve(base, target, p.into(), (self.count - offset).div_ceil(stride))?;
        Some(Progression::uniform(p, offset + stride * t, stride * order))
    }

    /// One branch at a prime that is not special, without a kernel.
    fn by_roots(&self, branch: &Branch, p: u32) -> Vec<Progression> {
        let (field, quotients) = (Word::of(p.into()), Quotients::new(p));
        let at = |root: u64| {
            if branch.is_singular {
                return self.solutions(p, 1, root, EVERY_OFFSET);
            }
            let Some(lifted) = branch.lift(root, p) else {
                return self.solutions(p, 1, root, EVERY_OFFSET).map(undecided);
            };
            let [q_root, q_base] =
                quotients.of([lifted, Word::of(u64::from(p).pow(2)).reduce(&self.base)]).map(u64::from);
            let solution = match field.try_inverse(&q_base) {
                Ok(inverse) => field.mul(&q_root, &inverse) as u32,
                Err(_) => (q_root == 0).then_some(EVERY_OFFSET)?,
            };
            let window = PowerWindow { terms: Vec::new(), first: self.first, count: self.count };
            self.solutions(p, 1, root, window.survivor(p, solution)?.offset)
        };
        branch.roots(p).into_iter().filter(|&root| root != 0).filter_map(at).collect()
    }

    /// 2, an exceptional prime, or a prime of c. Hits depend on y modulo p^2.
    fn special(&self, p: u32) -> Vec<Progression> {
        if Word::of(p.into()).reduce(&self.base) == 0 {
            let early = 2u64.saturating_sub(self.first);
            return (0..early)
                .map(|offset| Progression::uniform(p, offset, ONCE))
                .chain([Progression::uniform(p, early, 1)])
                .collect();
        }
        if self.branches.is_fixed_divisor(&p.into()) {
            return vec![undecided(Progression::uniform(p, 0, 1))];
        }
        let mut roots: Vec<u64> = self.branches.branches.iter().flat_map(|branch| branch.roots(p)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.into_iter().filter_map(|root| self.solutions(p, 1, root, EVERY_OFFSET)).map(undecided).collect()
    }
}

/// Where the root is repeated modulo p, all that is known is that hits depend on y modulo p^2.
fn undecided(progression: Progression) -> Progression {
    Progression { period: Some(u64::from(progression.p) * u64::from(progression.p - 1)), ..progression }
}

/// For a smooth branch A y^k + B: the condition k j q(c) + q(A) - q(B) = 0, over the primes of A, B and c.
fn power_terms(branch: &Branch, base: &BigInt) -> Option<Vec<PowerTerm>> {
    let (g, k) = (&branch.polynomial, branch.polynomial.degree());
    if branch.is_singular || g.coefficient(0).is_zero() || !g.coefficients()[1..k].iter().all(Zero::is_zero) {
        return None;
    }
    let mut terms: BTreeMap<u32, PowerTerm> = BTreeMap::new();
    for (n, slope, constant) in [(base.clone(), k as i32, 0), (g.leading(), 0, 1), (g.coefficient(0), 0, -1)] {
        let found = Some(factor(&n, &mut Budget::new(0))).filter(|found| found.unfactored.is_empty())?;
        for (prime, exponent) in found.primes {
            let base = prime.to_u32()?;
            let term = terms.entry(base).or_insert(PowerTerm { base, slope: 0, constant: 0 });
            term.slope += slope * exponent as i32;
            term.constant += constant * exponent as i32;
        }
    }
    (terms.len() <= MAX_BASES).then(|| terms.into_values().collect())
}

impl Sieve for ExponentialSieve {
    fn name(&self) -> &'static str {
        "Fermat-quotient sieve for powers c^n"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        let mut part = Self { first: self.first + skipped, count, ..self.clone() };
        part.windows.iter_mut().flatten().for_each(|window| (window.first, window.count) = (part.first, count));
        Box::new(part)
    }

    fn cost(&self, p: u32) -> f64 {
        let logarithm = |count: u64| 50.0 * (count.min(p.into()) as f64).sqrt();
        let cost = |(branch, window): (&Branch, &Option<PowerWindow>)| match window {
            Some(_) => 50.0 + logarithm(self.count / u64::from(p)),
            None => 10_000.0 + if branch.is_singular { logarithm(self.count) } else { 0.0 },
        };
        10.0 + self.branches.branches.iter().zip(&self.windows).map(cost).sum::<f64>()
    }

    fn check(&self) -> Option<Check> {
        self.windows.iter().flatten().next().cloned().map(Check::Power)
    }

    fn scan(&self, primes: &[u32], kernels: &dyn Kernels) -> Result<Scan> {
        // Special primes are at most as large as the numbers that they divide, which spares most primes the test.
        let largest = self.branches.exceptional.iter().chain([&self.base]).map(BigInt::bits).max().unwrap_or(0);
        let is_special = |p: &u32| {
            u64::from(p.ilog2()) < largest
                && (*p == 2 || self.branches.is_exceptional(*p) || Word::of((*p).into()).reduce(&self.base) == 0)
        };
        let (special, ordinary): (Vec<u32>, Vec<u32>) = primes.iter().partition(|p| is_special(p));
        let mut scan = Scan { progressions: special.iter().flat_map(|&p| self.special(p)).collect(), exact_primes: 0 };
        for (branch, window) in self.branches.branches.iter().zip(&self.windows) {
            let bases: Vec<u32> = window.iter().flat_map(|window| &window.terms).map(|term| term.base).collect();
            let by_hand: Vec<u32> = if window.is_some() {
                bases.iter().copied().filter(|p| ordinary.binary_search(p).is_ok()).collect()
            } else {
                ordinary.clone()
            };
            scan.exact_primes = scan.exact_primes.max(by_hand.len() as u64);
            scan.progressions.extend(by_hand.iter().flat_map(|&p| self.by_roots(branch, p)));
            let Some(window) = window else { continue };
            let rest: Vec<u32> = if by_hand.is_empty() {
                Vec::new()
            } else {
                ordinary.iter().copied().filter(|p| !by_hand.contains(p)).collect()
            };
            for survivor in kernels.sieve_power(window, if by_hand.is_empty() { &ordinary } else { &rest })? {
                let (field, g) = (Word::of(survivor.p.into()), &branch.polynomial);
                let target = field.mul(&field.reduce(&-g.coefficient(0)), &field.inverse(&field.reduce(&g.leading())));
                let found = self.solutions(survivor.p, g.degree() as u64, target, survivor.offset);
                scan.progressions.extend(if g.degree().is_multiple_of(survivor.p as usize) {
                    found.map(undecided)
                } else {
                    found
                });
            }
        }
        scan.exact_primes += special.len() as u64;
        Ok(scan)
    }
}
