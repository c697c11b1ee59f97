//! T^n + b with a moving n. A prime is a hit if p^2 | b, or if p | n and (-b)^p = -b modulo p^2.

use super::sparse::ReducedCoefficient;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, scan_blocks, sparse};
use crate::arith::affine::Affine;
use crate::arith::modulus::Word;
use crate::error::Result;
use crate::family::shapes::pencil::PENCIL_BITS;
use crate::kernel::selftest::Check;
use crate::kernel::wieferich::Powering;
use crate::kernel::{Kernels, Supply};
use crate::poly::dense::ZPoly;
use crate::poly::lazy::LazyInt;
use crate::route::costs;
use crate::route::kind::RouteKind;

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    sparse::segments(line, |[(n, _), (_, b)], first, count| {
        Some(Box::new(BinomialSieve { n: *n, b: b.clone(), first, count }))
    })
}

struct BinomialSieve {
    n: Affine,
    b: LazyInt,
    first: i64,
    count: u64,
}

impl BinomialSieve {
    /// T + b, if a kernel can take it. Its Wieferich quotient is 0 in both cases.
    fn linear(&self) -> Option<ZPoly> {
        if self.b.bits() > PENCIL_BITS {
            return None;
        }
        Some(ZPoly::new(vec![self.b.expand()?, 1.into()]))
    }

    fn class(&self, p: u64) -> Option<OffsetClass> {
        match ReducedCoefficient::at(&self.b, p) {
            ReducedCoefficient::MultipleOfSquare => Some(OffsetClass::uniform(p, 0, 1)),
            ReducedCoefficient::Unit(0) if p > 2 || self.b.reduce(&Word::of(4)) == 3 => {
                OffsetClass::multiples(self.n, self.first, p, Some(p))
            }
            _ => None,
        }
    }
}

impl Sieve for BinomialSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::BinomialSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { n: self.n, b: self.b.clone(), first: self.first + skipped as i64, count })
    }

    fn cost(&self, p: u64) -> f64 {
        self.linear().map_or(costs::sieve::BINOMIAL_PRIME, |f| Powering::of(&f).cost(p))
    }

    fn last_prime(&self) -> u64 {
        let degree = self.n.at(self.first).max(self.n.at(self.first + (self.count - 1) as i64));
        (degree as u64).max(sparse::square_root_bound(self.b.bits()))
    }

    fn largest_prime(&self, length: u64) -> u64 {
        length
    }

    fn check(&self) -> Option<Check> {
        self.linear().map(|f| Check::Wieferich(Powering::of(&f)))
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        match self.linear() {
            Some(_) => self.scan_supply(&Supply::Listed(primes), kernels),
            None => Ok(Scan::exact(primes.iter().filter_map(|&p| self.class(p)).collect(), primes)),
        }
    }

    fn scan_supply(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Scan> {
        let Some(f) = self.linear() else { return scan_blocks(self, primes.blocks(), kernels) };
        let tally = kernels.sieve_wieferich(&[f], primes)?;
        let classes = tally.found.iter().filter_map(|&(p, _)| self.class(p)).collect();
        Ok(Scan { classes, primes: tally.primes, ..Scan::default() })
    }
}
