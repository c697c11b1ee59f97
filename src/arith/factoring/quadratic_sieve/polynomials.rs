//! The polynomials. An A with s primes has 2^(s - 1) values of B, and the roots of each follow from those of the last.

use super::factor_base::FactorBase;
use crate::arith::lanes::{Fields, LANES, Lanes};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::rng::Rng;
use crate::arith::vector::{canonical, vectorised};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::HashSet;

/// The primes of A are about this large, if the factor base has such primes. Smaller ones would be missed in the sieve.
const FACTOR_SIZE: f64 = 2000.0;

/// Gives each A once.
pub struct Chooser {
    /// The logarithm of the best A.
    target: f64,
    count: usize,
    /// The place of the prime that is nearest the count-th root of that.
    middle: usize,
    /// How far from it primes are taken. It grows when choices repeat.
    spread: usize,
    used: HashSet<Vec<usize>>,
    rng: Rng,
}

impl Chooser {
    pub fn new(base: &FactorBase, length: usize) -> Self {
        let target = 0.5 * (float(&base.kn) / 2.0).ln() - (length as f64 / 2.0).ln();
        let size = FACTOR_SIZE.min(base.primes[base.primes.len() / 2].into());
        let count = ((target / size.ln()).ceil() as usize).max(3);
        let middle = base.primes.partition_point(|&p| f64::from(p).ln() < target / count as f64);
        Self { target, count, middle, spread: count + middle / 4, used: HashSet::new(), rng: Rng::new(1) }
    }

    pub fn next(&mut self, base: &FactorBase) -> Family {
        loop {
            let pool = self.middle.saturating_sub(self.spread)..(self.middle + self.spread).min(base.primes.len());
            let mut pick = || pool.start + self.rng.below(pool.len() as u64) as usize;
            let mut places: Vec<usize> = (1..self.count).map(|_| pick()).collect();
            let rest = self.target - places.iter().map(|&i| f64::from(base.primes[i]).ln()).sum::<f64>();
            let best = base.primes.partition_point(|&p| f64::from(p) < rest.exp());
            // Once all good choices are used up, any will do.
            places.push(if self.spread > 2 * base.primes.len() { pick() } else { best });
            places.sort_unstable();
            places.dedup();
            let is_sound = places.len() == self.count
                && places.iter().all(|&i| base.square_roots.get(i).is_some_and(|&root| root > 0));
            if is_sound && self.used.insert(places.clone()) {
                return Family::new(base, places);
            }
            self.spread += usize::from(self.rng.below(4) == 0);
        }
    }
}

pub fn float(n: &BigInt) -> f64 {
    n.to_f64().unwrap_or(f64::INFINITY)
}

/// A number modulo 2^128.
pub fn low_bits(n: &BigInt) -> i128 {
    let low = n.iter_u64_digits().take(2).rev().fold(0u128, |low, word| low << 64 | u128::from(word)) as i128;
    if *n < BigInt::ZERO { low.wrapping_neg() } else { low }
}

/// One A. Each B is the sum of the terms with some signs, of which the last is +.
pub struct Family {
    /// The places of its primes q.
    pub places: Vec<usize>,
    pub a: BigInt,
    /// Term i is this times A/q. It is a root of kN modulo q.
    multiples: Vec<u64>,
    /// Whether A is added to the last term, to make B odd.
    adds_a: bool,
    pub terms: Vec<BigInt>,
}

impl Family {
    fn new(base: &FactorBase, places: Vec<usize>) -> Self {
        let a: BigInt = places.iter().map(|&i| base.primes[i]).product();
        let multiple = |&i: &usize| {
            let field = Word::of(base.primes[i].into());
            field.mul(&base.square_roots[i].into(), &field.inverse(&field.reduce(&(&a / base.primes[i]))))
        };
        let multiples: Vec<u64> = places.iter().map(multiple).collect();
        let mut terms: Vec<BigInt> = places.iter().zip(&multiples).map(|(&i, m)| &a / base.primes[i] * m).collect();
        let adds_a = multiples.iter().sum::<u64>().is_multiple_of(2);
        if adds_a {
            terms[places.len() - 1] += &a;
        }
        Self { places, a, multiples, adds_a, terms }
    }

    /// 2Ax + B, where the set bits mark the terms that are subtracted.
    pub fn u(&self, signs: u32, x: i32) -> BigInt {
        let terms = self.terms.iter().enumerate();
        terms.fold(&self.a * (2 * x), |u, (i, term)| if signs >> i & 1 == 1 { u - term } else { u + term })
    }
}

/// Where each prime divides the values of the present polynomial, counted from x = -M.
#[derive(Default)]
pub struct Roots {
    pub roots: [Vec<u32>; 2],
    /// For each term, by how much the roots rise if it is subtracted instead of added.
    steps: Vec<Vec<u32>>,
}

#[inline(always)]
fn store(row: &mut [u32], residues: &Lanes, primes: &[u32; LANES]) {
    for (i, place) in row[..LANES].iter_mut().enumerate() {
        *place = canonical(residues[i], primes[i].into());
    }
}

vectorised! {
    fn start(roots: &mut Roots, base: &FactorBase, family: &Family, half_length: u32) {
        let splat = |x: u32| Lanes([x.into(); LANES]);
        let factors: Vec<Lanes> = family.places.iter().map(|&i| splat(base.primes[i])).collect();
        let mut before = vec![Lanes::ONE; factors.len() + 1];
        for (chunk, primes) in base.primes.as_chunks::<LANES>().0.iter().enumerate() {
            let fields = Fields::<FUSED, false>::new(primes);
            for (i, factor) in factors.iter().enumerate() {
                before[i + 1] = fields.mul(&before[i], factor);
            }
            // One inversion serves all primes of A. A term over A is its multiple over its prime.
            let over_a = fields.inverse(&before[factors.len()]);
            let mut over_first = over_a;
            let mut b_over_a = splat(family.adds_a.into());
            for (i, factor) in factors.iter().enumerate().rev() {
                let step = fields.mul(&fields.mul(&over_first, &before[i]), &splat(family.multiples[i] as u32));
                over_first = fields.mul(&over_first, factor);
                b_over_a = b_over_a.plus(&step);
                store(&mut roots.steps[i][chunk * LANES..], &step, primes);
            }
            let square_roots = &base.square_roots[chunk * LANES..][..LANES];
            let root_over_a = fields.mul(&Lanes::from_fn(|i| square_roots[i].into()), &over_a);
            let half = Lanes::from_fn(|i| primes[i].div_ceil(2).into());
            for (row, signed) in roots.roots.iter_mut().zip([root_over_a, root_over_a.negated()]) {
                let root = fields.reduce(&fields.mul_add(&signed.plus(&b_over_a.negated()), &half, &splat(half_length)));
store(&mut row[chunk * LANES..], &root, primes);
            }
        }
    } also avx512
}

impl Roots {
    /// For the first polynomial of a family. The roots at the primes of A mean nothing.
    pub fn start(&mut self, base: &FactorBase, family: &Family, half_length: u32) {
        self.steps.resize(family.places.len(), Vec::new());
        self.steps.iter_mut().chain(&mut self.roots).for_each(|row| row.resize(base.primes.len(), 0));
        start(self, base, family, half_length);
    }

    /// Changes the sign of one term.
    pub fn flip(&mut self, base: &FactorBase, term: usize, is_subtracted: bool) {
        let [first, second] = &mut self.roots;
        shift(first, second, &self.steps[term], &base.primes, is_subtracted);
    }
}

vectorised! {
    /// Moves both roots of each prime up or down by its step.
    pub fn shift(first: &mut [u32], second: &mut [u32], steps: &[u32], primes: &[u32], is_upward: bool) {
        for (((x, y), &step), &p) in first.iter_mut().zip(second).zip(steps).zip(primes) {
            let rise = if is_upward { step } else { p - step };
            *x = (*x + rise).min((*x + rise).wrapping_sub(p));
            *y = (*y + rise).min((*y + rise).wrapping_sub(p));
        }
    } also avx512
}
