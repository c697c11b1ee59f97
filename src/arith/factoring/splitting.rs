//! Splits composites. One that is within the reach of the effort is always split, by curves and then by the sieve, so
//! it does not matter which curves are tried or on what device. A larger one gets a fixed series of curves on the CPU.

use super::ecm::{self, Curve, FIRST_SIGMA, LEVELS, STEPS_PER_BOUND};
use super::rho::rho;
use super::threads::Threads;
use super::{Budget, least_root, quadratic_sieve};
use crate::arith::modulus::{Big, Modulus};
use crate::arith::montgomery::Montgomery;
use crate::arith::simd::LANES;
use crate::arith::steps::{LANE_BITS, limbs_for};
use num_bigint::BigInt;
use std::cmp::Reverse;

/// Curves may take this share of what the sieve would. Measured on the boxes of the benchmark.
const SHARE_OF_CURVES: f64 = 0.25;

/// From this level on, a test for a perfect power is cheaper than a curve. A word gets no curve past the second.
const LEVEL_OF_POWERS: usize = 4;
const LAST_LEVEL_OF_WORDS: usize = 6;

/// More curves at one bound would find little that is new.
const MOST_CURVES: u64 = 20_000;

/// The steps of rho before the curves of a number that does not fit the lanes.
const RHO_STEPS: u64 = 1 << 10;

/// What a budget pays for each unit of a curve's bound, in products: alone, and in a lane.
const PRICE_ALONE: u64 = 30;
const PRICE_IN_A_LANE: u64 = 10;

/// Where curves run.
pub trait Curves {
    /// The proper divisor that each finds with the bound of a level, if any. The numbers come largest first.
    fn divisors(&self, level: usize, curves: &[Curve<'_>]) -> Vec<Option<BigInt>>;

    /// How it differs from a core, when this many numbers wait for it.
    fn capacity(&self, _numbers: usize) -> Capacity {
        Capacity::OF_A_CORE
    }
}

#[derive(Clone, Copy)]
pub struct Capacity {
    /// How many curves take hardly longer than one.
    pub width: usize,
    /// How many times as many curves a number gets as on a core, before it goes to the sieve.
    pub depth: u64,
    /// The numbers stay at this level.
    pub highest_level: usize,
}

impl Capacity {
    pub const OF_A_CORE: Self = Self { width: LANES, depth: 1, highest_level: LEVELS.len() - 1 };
}

pub struct InLanes;

impl Curves for InLanes {
    fn divisors(&self, level: usize, curves: &[Curve<'_>]) -> Vec<Option<BigInt>> {
        ecm::in_lanes(LEVELS[level].0, curves)
    }
}

/// What factoring may use. None of it changes a result.
pub struct Means<'a> {
    pub curves: &'a dyn Curves,
    pub threads: &'a Threads,
    /// Is told the share that is done of a long step.
    pub report: &'a dyn Fn(f64),
}

/// An odd composite, with how far its curves have come. Its divisors go on from there.
#[derive(Clone)]
pub struct Composite<T> {
    pub n: BigInt,
    pub owner: T,
    level: usize,
    at_level: u64,
    curves: u64,
    steps: u64,
    may_be_power: bool,
}

impl<T> Composite<T> {
    pub fn new(n: BigInt, owner: T) -> Self {
        Self { n, owner, level: 0, at_level: 0, curves: 0, steps: 0, may_be_power: true }
    }

    pub fn divisor(&self, n: BigInt, owner: T) -> Self {
        Self { n, owner, may_be_power: true, ..*self }
    }

    fn wants_curves(&self, capacity: Capacity) -> bool {
        let bits = self.n.bits();
        if bits <= 64 {
            return self.level <= LAST_LEVEL_OF_WORDS;
        }
        // The nanoseconds of one step in one lane.
        let step = 0.8 + 0.19 * limbs_for(bits).pow(2) as f64;
        self.steps as f64 * step < SHARE_OF_CURVES * capacity.depth as f64 * quadratic_sieve::cost(bits)
            && self.curves < MOST_CURVES
    }

    fn count_curves(&mut self, count: u64, capacity: Capacity) {
        let (bound, quota) = LEVELS[self.level];
        self.curves += count;
        self.steps += count * bound * STEPS_PER_BOUND;
        self.at_level += count;
        if self.at_level >= quota && self.level < capacity.highest_level {
            self.level += 1;
            self.at_level = 0;
        }
    }

    fn root(&mut self) -> Option<BigInt> {
        std::mem::take(&mut self.may_be_power).then(|| least_root(&self.n)).filter(|root| *root != self.n)
    }
}

/// Splits numbers that are within reach. `divide` is given a proper divisor of each, and returns those parts that
/// must be split too. Returns the numbers that are left if the budget is stopped.
pub fn split_all<T>(
    mut pending: Vec<Composite<T>>,
    budget: &Budget,
    means: &Means<'_>,
    mut divide: impl FnMut(&Composite<T>, BigInt) -> Vec<Composite<T>>,
) -> Vec<Composite<T>> {
    let mut resisting = Vec::new();
    while !pending.is_empty() || !resisting.is_empty() {
        let Some(level) = pending.iter().map(|composite| composite.level).min() else {
            let composite: Composite<T> = resisting.swap_remove(0);
            match split_resisting(&composite.n, budget, means) {
                Some(d) => pending.extend(divide(&composite, d)),
                None => return resisting.into_iter().chain([composite]).collect(),
            }
            continue;
        };
        let mut round = Vec::new();
        let waiting: Vec<Composite<T>> = pending.extract_if(.., |composite| composite.level == level).collect();
        let capacity = means.curves.capacity(waiting.len());
        for mut composite in waiting {
            let is_stopped = composite.n.bits() > 64 && budget.is_stopped();
            let wants_curves = composite.wants_curves(capacity) && !is_stopped;
            match (level >= LEVEL_OF_POWERS || !wants_curves).then(|| composite.root()).flatten() {
                Some(root) => pending.extend(divide(&composite, root)),
                None if wants_curves => round.push(composite),
                None => resisting.push(composite),
            }
        }
        for (composite, found) in try_round(level, round, means.curves, capacity) {
            match found {
                Some(d) => pending.extend(divide(&composite, d)),
                None => pending.push(composite),
            }
        }
    }
    Vec::new()
}

/// Gives each number one curve, and more where there is room for them.
fn try_round<T>(
    level: usize,
    mut round: Vec<Composite<T>>,
    device: &dyn Curves,
    capacity: Capacity,
) -> Vec<(Composite<T>, Option<BigInt>)> {
    if round.is_empty() {
        return Vec::new();
    }
    round.sort_by_key(|composite| Reverse(composite.n.bits()));
    let useful = LEVELS[level].1 as usize * round.len();
    let total = useful.min(capacity.width).max(round.len()).next_multiple_of(LANES);
    let counts: Vec<usize> = (0..round.len()).map(|i| (total + round.len() - 1 - i) / round.len()).collect();
    let curves_of = |(composite, &count): (_, &usize)| {
        let Composite { n, curves, .. }: &Composite<T> = composite;
        (0..count as u64).map(move |i| Curve { n, sigma: FIRST_SIGMA + curves + i })
    };
    let curves: Vec<Curve<'_>> = round.iter().zip(&counts).flat_map(curves_of).collect();
    let mut found = device.divisors(level, &curves).into_iter();
    let outcome = |(mut composite, count): (Composite<T>, usize)| {
        composite.count_curves(count as u64, capacity);
        (composite, found.by_ref().take(count).flatten().min())
    };
    round.into_iter().zip(counts).map(outcome).collect()
}

/// A proper divisor of a number that is no perfect power. `None` only if the budget is stopped.
fn split_resisting(n: &BigInt, budget: &Budget, means: &Means<'_>) -> Option<BigInt> {
    if n.bits() <= 64 {
        let ring = Montgomery::<1>::new(n);
        return (1..).find_map(|c| rho(&ring, c, u64::MAX));
    }
    quadratic_sieve::find_divisor(n, budget, means)
}

/// The first-stage bound of the i-th curve. It follows the best bound for the factors not yet ruled out.
fn bound(i: u64) -> u64 {
    130 + 12 * i * (i + 1).isqrt()
}

/// A proper divisor of a composite that is beyond reach and no perfect power, if the budget allows.
pub fn split_beyond_reach(n: &BigInt, budget: &mut Budget, report: &dyn Fn(f64)) -> Option<BigInt> {
    let bits = n.bits();
    let at_start = budget.left();
    let curve = |i: u64| Curve { n, sigma: FIRST_SIGMA + i };
    let mut pay = |products: u64| {
        report(0.999 * (1.0 - budget.left() / at_start.max(1.0)));
        budget.pay(bits, products)
    };
    if bits > LANE_BITS {
        return pay(2 * RHO_STEPS).then(|| rho(&Big::new(n), 1, RHO_STEPS))?.or_else(|| {
            (0..).take_while(|&i| pay(PRICE_ALONE * bound(i))).find_map(|i| ecm::one_curve(bound(i), curve(i)))
        });
    }
    // The curves run eight at a time, but are paid for one by one.
    let mut outcomes = Vec::new().into_iter();
    (0..).take_while(|&i| pay(PRICE_IN_A_LANE * bound(i))).find_map(|i| {
        if outcomes.len() == 0 {
            let last = i + LANES as u64 - 1;
            outcomes = ecm::in_lanes(bound(last), &(i..=last).map(curve).collect::<Vec<_>>()).into_iter();
        }
        outcomes.next().flatten()
    })
}
