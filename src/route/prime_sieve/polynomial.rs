//! The classes modulo p^2 of a family whose coefficients are polynomials in the parameter. Its primes are
//! below 2^32.

use super::{OffsetClass, Scan, Sieve};
use crate::arith::integer::residue;
use crate::error::Result;
use crate::family::shapes::pencil::Branches;
use crate::kernel::Kernels;
use crate::route::costs;
use crate::route::kind::RouteKind;

pub struct PolynomialSieve {
    pub branches: Branches,
    /// The value of the parameter at offset 0.
    pub first: u64,
}

impl Sieve for PolynomialSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::PolynomialSieve
    }

    fn part(&self, skipped: u64, _: u64) -> Box<dyn Sieve> {
        Box::new(Self { branches: self.branches.clone(), first: self.first + skipped })
    }

    fn cost(&self, _: u64) -> f64 {
        costs::powers::ROOTS
    }

    fn scan(&self, primes: &[u64], _: &dyn Kernels) -> Result<Scan> {
        let mut classes = Vec::new();
        for &p in primes {
            let square = p.pow(2);
            let undecided = |first: u64, step: u64| OffsetClass { p, first, step, period: Some(square) };
            if self.branches.is_fixed_divisor(&p.into()) {
                classes.push(undecided(0, 1));
                continue;
            }
            for branch in &self.branches.branches {
                let class = |root: u64| match branch.lift(root, p) {
                    _ if self.branches.is_exceptional(p) => undecided(root, p),
                    _ if branch.is_singular => OffsetClass::uniform(p, root, p),
                    Some(lifted) => OffsetClass::uniform(p, residue(&lifted, square), square),
                    None => undecided(root, p),
                };
                classes.extend(branch.roots(p).into_iter().map(class));
            }
        }
        for class in &mut classes {
            class.first = (class.first + (class.step - self.first % class.step)) % class.step;
        }
        Ok(Scan::exact(classes, primes))
    }
}
