//! The self-initialising quadratic sieve, with one or two large primes (Contini; Lenstra and Manasse).
//!
//! For a multiplier k with kN = 1 modulo 8, and u = 2Ax + B with B^2 = kN modulo 4A, the number u^2 - kN is 4A times a
//! value of at most about M sqrt(kN/8) on |x| <= M. Smooth values give a congruence of squares, and that a divisor. A
//! divisor is found by a gcd, so nothing here has to be trusted.

mod factor_base;
mod kernel;
mod polynomials;
mod relations;
mod sieve;

use super::{Budget, Means};
use crate::arith::interrupt;
use crate::arith::lanes::LANES;
use factor_base::FactorBase;
use num_bigint::BigInt;
use polynomials::Chooser;
use relations::Relations;
use sieve::Sieve;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// From this size on, a number takes long enough to repay a thread.
const SHARED_BITS: u64 = 150;

#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    /// The primes of the factor base.
    primes: usize,
    /// 2M.
    length: usize,
    /// Smaller primes are not sieved.
    least_sieved: u32,
    /// The bits of a large prime beyond those of the largest prime of the base.
    large_bits: f64,
    /// The same for a product of two, beyond twice those. It is 0 if none is taken.
    double_bits: f64,
    /// How many bits of a value are expected of the primes that are not sieved.
    allowance: f64,
}

/// By the bits of N: the fields of `Parameters`, with the length in kilobytes; and the milliseconds on one core.
/// Each row up to 240 bits is the best of a search on random products of two primes, and the others continue them.
const TUNED: [(u64, [f64; 6], f64); 15] = [
    (64, [64.0, 4.0, 30.0, 5.0, 0.0, 4.0], 0.18),
    (80, [96.0, 4.0, 40.0, 5.0, 0.0, 5.0], 0.27),
    (100, [160.0, 8.0, 50.0, 5.0, 0.0, 8.0], 0.8),
    (120, [320.0, 16.0, 70.0, 6.0, 0.0, 11.0], 2.8),
    (140, [672.0, 16.0, 100.0, 6.0, 0.0, 13.0], 10.0),
    (160, [1344.0, 32.0, 170.0, 6.0, 0.0, 17.0], 40.0),
    (180, [2560.0, 32.0, 200.0, 7.0, 0.0, 17.0], 170.0),
    (200, [4480.0, 64.0, 220.0, 7.5, 0.0, 18.0], 700.0),
    (220, [9600.0, 128.0, 250.0, 7.5, 0.0, 19.0], 3e3),
    (240, [13000.0, 128.0, 250.0, 7.0, 7.0, 14.0], 1.2e4),
    (260, [24000.0, 192.0, 250.0, 7.0, 8.0, 14.0], 5e4),
    (280, [38000.0, 256.0, 250.0, 7.0, 9.0, 14.0], 2e5),
    (300, [56000.0, 384.0, 250.0, 7.0, 9.0, 14.0], 8e5),
    (330, [90000.0, 512.0, 250.0, 7.0, 10.0, 14.0], 6e6),
    (360, [130000.0, 768.0, 250.0, 7.0, 11.0, 14.0], 5e7),
];

/// The two rows around a size, and its place between them.
fn neighbours(bits: u64) -> (usize, f64) {
    let upper = TUNED.partition_point(|row| row.0 < bits).clamp(1, TUNED.len() - 1);
    let [low, high] = [TUNED[upper - 1].0, TUNED[upper].0].map(|bits| bits as f64);
    (upper - 1, (bits as f64 - low) / (high - low))
}

/// About the nanoseconds that one core takes for a number of this size.
pub fn cost(bits: u64) -> f64 {
    let (row, place) = neighbours(bits);
    1e6 * TUNED[row].2 * (TUNED[row + 1].2 / TUNED[row].2).powf(place)
}

impl Parameters {
    fn of(bits: u64) -> Self {
        let (row, place) = neighbours(bits);
        let [low, high] = [TUNED[row].1, TUNED[row + 1].1];
        let nearest = if place < 0.5 { low } else { high };
        Self::from_row([
            low[0] * (high[0] / low[0]).powf(place),
            nearest[1],
            nearest[2],
            nearest[3],
            nearest[4],
            nearest[5],
        ])
    }

    pub fn from_row([primes, kilobytes, least_sieved, large_bits, double_bits, allowance]: [f64; 6]) -> Self {
        let primes = (primes as usize).next_multiple_of(LANES);
        Self {
            primes,
            length: 1024 * kilobytes as usize,
            least_sieved: least_sieved as u32,
            large_bits,
            double_bits,
            allowance,
        }
    }
}

/// What the threads of one number share.
struct Work<'a> {
    base: &'a FactorBase,
    parameters: Parameters,
    chooser: Mutex<Chooser>,
    relations: Mutex<Relations>,
    /// Tells the other threads to end.
    is_over: AtomicBool,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the other threads, even if this one is interrupted.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl Work<'_> {
    /// Sieves one polynomial after another while `goes_on`, which is given the number of full relations and cycles.
    fn sieve(&self, sieve: &mut Sieve<'_>, mut goes_on: impl FnMut(usize) -> bool) {
        let mut count = lock(&self.relations).count();
        while goes_on(count) {
            if let Some(found) = sieve.next_polynomial(|| lock(&self.chooser).next(self.base)) {
                let mut relations = lock(&self.relations);
                found.into_iter().for_each(|relation| relations.add(relation));
                count = relations.count();
            }
        }
    }

    /// False if the budget is stopped first.
    fn collect(&self, own: &mut Sieve<'_>, wanted: usize, budget: &Budget, means: &Means<'_>) -> bool {
        self.is_over.store(false, Relaxed);
        let is_shared = self.base.n.bits() >= SHARED_BITS;
        std::thread::scope(|scope| {
            let _ending = Ending(&self.is_over);
            let mut reported = 0;
            self.sieve(own, |count| {
                interrupt::check();
                if is_shared && count > reported + wanted / 1000 {
                    reported = count;
                    (means.report)(share_of_time(count as f64 / wanted as f64));
                }
                if let Some(busy) = is_shared.then(|| means.threads.lend()).flatten() {
                    let threads = means.threads;
                    let help = move || {
                        let mut sieve = Sieve::new(self.base, self.parameters);
                        self.sieve(&mut sieve, |_| !self.is_over.load(Relaxed) && !threads.are_too_many());
                        drop(busy);
                    };
                    // Without the thread, the work only takes longer.
                    drop(std::thread::Builder::new().name("sieve".into()).spawn_scoped(scope, help));
                }
                count < wanted && !budget.is_stopped()
            });
        });
        !budget.is_stopped()
    }
}

/// Cycles of large primes come ever faster, so the first relations take the most time.
fn share_of_time(share_of_relations: f64) -> f64 {
    share_of_relations.min(0.999).powf(0.7)
}

/// A proper divisor of an odd composite of more than 64 bits that is no perfect power. `None` if the budget is stopped.
pub fn find_divisor(n: &BigInt, budget: &Budget, means: &Means<'_>) -> Option<BigInt> {
    with_parameters(n, Parameters::of(n.bits()), budget, means)
}

pub fn with_parameters(n: &BigInt, parameters: Parameters, budget: &Budget, means: &Means<'_>) -> Option<BigInt> {
    let base = match FactorBase::new(n, parameters.primes) {
        Ok(base) => base,
        Err(p) => return Some(p.into()),
    };
    let chooser = Mutex::new(Chooser::new(&base, parameters.length));
    let work = Work { base: &base, parameters, chooser, relations: Mutex::default(), is_over: AtomicBool::new(false) };
    let mut sieve = Sieve::new(&base, parameters);
    // Some primes occur in no relation, so the first dependencies come before there is a relation for each.
    let mut wanted = parameters.primes * 97 / 100 + 8;
    while work.collect(&mut sieve, wanted, budget, means) {
        let relations = lock(&work.relations);
        if let Some(divisor) = relations.divisor(&base) {
            return Some(divisor);
        }
        wanted = relations.count() + parameters.primes / 64 + 8;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::super::{InLanes, Threads};
    use super::*;
    use crate::arith::primality::is_probable_prime;
    use crate::arith::rng::Rng;

    #[test]
    fn planted_products_are_split_at_every_size_and_with_two_large_primes() {
        let mut rng = Rng::new(44);
        let mut prime = |bits: u64| {
            let start = rng.big_below(&(BigInt::from(1) << (bits - 1))) + (BigInt::from(1) << (bits - 1));
            (0..).map(|i| &start + i).find(is_probable_prime).unwrap()
        };
        let means = Means { curves: &InLanes, threads: &Threads::new(2), report: &|share| assert!(share <= 1.0) };
        for bits in (66..130).chain([140, 155, 170]) {
            let n = match bits % 3 {
                0 => prime(bits / 3).pow(2) * prime(bits / 3 + 1),
                1 => prime(13) * prime(20) * prime(bits - 31),
                _ => prime(bits / 2) * prime(bits / 2 + 1),
            };
            let usual = Parameters::of(n.bits());
            for parameters in [usual, Parameters { double_bits: 6.0, length: 3 * usual.length, ..usual }] {
                let divisor = with_parameters(&n, parameters, &Budget::new(2), &means).unwrap();
                assert!(divisor > 1.into() && divisor < n && &n % divisor == BigInt::ZERO, "{n}");
            }
        }
    }
}
