//! Every s-th member of a sieve, for a sieve that would gain nothing from knowing the step.

use super::{OffsetClass, Scan, Sieve};
use crate::error::Result;
use crate::kernel::selftest::Check;
use crate::kernel::{Kernels, Supply};
use crate::route::kind::RouteKind;
use num_integer::Integer;

pub struct Stepped {
    pub inner: Box<dyn Sieve>,
    pub step: u64,
}

impl Stepped {
    /// The multiples of the step in a class, divided by the step.
    fn restrict(&self, class: OffsetClass) -> Option<OffsetClass> {
        let first = i128::from(class.first);
        let modulus = i128::from(class.step);
        let step = i128::from(self.step);
        let bezout = modulus.extended_gcd(&step);
        if first % bezout.gcd != 0 {
            return None;
        }
        let terms = (-first / bezout.gcd * bezout.x).rem_euclid(step / bezout.gcd);
        Some(OffsetClass {
            first: ((first + terms * modulus) / step).try_into().ok()?,
            step: class.step / bezout.gcd as u64,
            period: class.period.map(|period| period / period.gcd(&self.step)),
            ..class
        })
    }
}

impl Sieve for Stepped {
    fn kind(&self) -> RouteKind {
        self.inner.kind()
    }

    fn cost(&self, p: u64) -> f64 {
        self.inner.cost(p)
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        self.scan_supply(&Supply::Listed(primes), kernels)
    }

    fn scan_supply(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Scan> {
        let scan = self.inner.scan_supply(primes, kernels)?;
        Ok(Scan { classes: scan.classes.into_iter().filter_map(|class| self.restrict(class)).collect(), ..scan })
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { inner: self.inner.part(skipped * self.step, (count - 1) * self.step + 1), step: self.step })
    }

    fn setup_cost(&self) -> f64 {
        self.inner.setup_cost()
    }

    fn last_prime(&self) -> u64 {
        self.inner.last_prime()
    }

    fn check(&self) -> Option<Check> {
        self.inner.check()
    }
}
