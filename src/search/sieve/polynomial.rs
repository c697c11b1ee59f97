//! The classes modulo p^2 of a family whose coefficients are polynomials in the parameter.

use super::{Progression, Scan, Sieve};
use crate::error::Result;
use crate::family::pencil::Branches;
use crate::kernel::Kernels;

/// Offsets count from the parameter value 0.
pub struct PolynomialSieve(pub Branches);

impl Sieve for PolynomialSieve {
    fn name(&self) -> &'static str {
        "roots of the discriminant modulo p^2"
    }

    fn cost(&self, _: u32) -> f64 {
        10_000.0
    }

    fn scan(&self, primes: &[u32], _: &dyn Kernels) -> Result<Scan> {
        let mut progressions = Vec::new();
        for &p in primes {
            let square = u64::from(p).pow(2);
            let undecided = |first: u64, step: u64| Progression { p, first, step, period: Some(square) };
            if self.0.is_fixed_divisor(&p.into()) {
                progressions.push(undecided(0, 1));
                continue;
            }
            for branch in &self.0.branches {
                let class = |root: u64| match branch.lift(root, p) {
                    _ if self.0.is_exceptional(p) => undecided(root, p.into()),
                    _ if branch.is_singular => Progression::uniform(p, root, p.into()),
                    Some(lifted) => Progression::uniform(p, lifted, square),
                    None => undecided(root, p.into()),
                };
                progressions.extend(branch.roots(p).into_iter().map(class));
            }
        }
        Ok(Scan { progressions, exact_primes: primes.len() as u64 })
    }
}
