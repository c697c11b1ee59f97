//! T^n + b with a moving n. A prime is a hit if p^2 | b, or if p | n and (-b)^p = -b modulo p^2.

use super::{Class, Scan, Segment, Sieve, Stretch, sparse};
use crate::arith::affine::Affine;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::kernel::{Kernels, quotient::Quotients};
use crate::poly::lazy::LazyInt;

/// Rough nanoseconds for one Fermat quotient in plain words: some fifty products.
const PRIME_COST: f64 = 150.0;

pub fn segments(stretch: &Stretch<'_>) -> Option<Vec<Segment>> {
    sparse::segments(stretch, |[(n, _), (_, b)], first, count| {
        Some(Box::new(BinomialSieve { n: *n, b: b.clone(), first, count }))
    })
}

struct BinomialSieve {
    n: Affine,
    b: LazyInt,
    first: i64,
    count: u64,
}

impl Sieve for BinomialSieve {
    fn name(&self) -> &'static str {
        "Wieferich primes, for pure polynomials"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { n: self.n, b: self.b.clone(), first: self.first + skipped as i64, count })
    }

    fn cost(&self, _: u32) -> f64 {
        PRIME_COST
    }

    fn last_prime(&self) -> u64 {
        let degree = self.n.at(self.first).max(self.n.at(self.first + (self.count - 1) as i64));
        (degree as u64).max(1 << self.b.bits().div_ceil(2).min(32))
    }

    fn scan(&self, primes: &[u32], _: &dyn Kernels) -> Result<Scan> {
        let at = |&p: &u32| {
            let b = self.b.reduce(&Word::of(u64::from(p).pow(2)));
            if b.is_multiple_of(p.into()) {
                return (b == 0).then_some(Class::uniform(p, 0, 1));
            }
            let is_wieferich = if p == 2 { Word::of(4).neg(&b) == 1 } else { Quotients::new(p).of([b]) == [0] };
            is_wieferich.then(|| Class::multiples(self.n, self.first, p, Some(p.into())))?
        };
        Ok(Scan { classes: primes.iter().filter_map(at).collect(), exact_primes: primes.len() as u64 })
    }
}
