//! Candidates for a family whose coefficients are polynomials in a parameter, by sieving the values of the
//! discriminant's factors with their roots modulo small primes.

use super::candidates::{Candidates, Finder, Need};
use crate::arith::primes::primes_between;
use crate::family::pencil::{Branch, Branches};
use crate::family::{Family, grid::Grid, shape::polynomial_pencil};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A shorter line does not repay the factoring of its discriminant.
pub const SHORTEST_LINE: u64 = 1024;

/// At most this many lines may be interleaved, since each keeps its roots in memory.
pub const LARGEST_STRIDE: u64 = 32;

const LARGEST_PRIME: u64 = 1 << 21;

/// One factor of the discriminant along a line.
struct Factor {
    coefficients: Vec<i128>,
    need: Need,
    /// (p, a root modulo p), for every prime up to `bound`.
    roots: Vec<(u32, u32)>,
    bound: u64,
}

struct LineSieve {
    factors: Vec<Factor>,
    /// The primes that divide every discriminant, and the other exceptional ones.
    fixed: Vec<BigInt>,
    exceptional: Vec<u128>,
}

type SharedLine = Arc<OnceLock<Option<LineSieve>>>;

pub struct ValueSieve {
    axis: usize,
    lines: Mutex<BTreeMap<u64, SharedLine>>,
}

/// The factors of the discriminant along the line through a point, if it is a polynomial there.
pub fn branches(family: &Family, values: &[i64], axis: usize) -> Option<Branches> {
    polynomial_pencil(&family.line(values, axis)?)?.branches()
}

impl Factor {
    /// `None` unless the values fit 126 bits for |k| <= `reach`.
    fn new(branch: &Branch, reach: u64, largest_prime: u64) -> Option<Self> {
        let largest = branch.polynomial.map(|c| c.magnitude().clone().into()).evaluate(&reach.max(1).into());
        let coefficients = branch
            .polynomial
            .coefficients()
            .iter()
            .map(ToPrimitive::to_i128)
            .collect::<Option<_>>()
            .filter(|_| largest.bits() <= 126)?;
        // Beyond the cube root, a cofactor is a square or is squarefree.
        let (need, enough) =
            if branch.is_singular { (Need::Any, largest.sqrt()) } else { (Need::Square, largest.cbrt()) };
        let bound = enough.to_u64()?.min(largest_prime);
        let roots = primes_between(2, bound)
            .into_iter()
            .flat_map(|p| branch.roots(p).into_iter().map(move |root| (p, root as u32)));
        Some(Self { coefficients, need, roots: roots.collect(), bound })
    }
}

impl LineSieve {
    fn new(branches: &Branches, reach: u64, largest_prime: u64) -> Option<Self> {
        let factors =
            branches.branches.iter().map(|branch| Factor::new(branch, reach, largest_prime)).collect::<Option<_>>()?;
        let (fixed, others): (Vec<BigInt>, Vec<BigInt>) =
            branches.exceptional.iter().cloned().partition(|p| branches.is_fixed_divisor(p));
        Some(Self { factors, fixed, exceptional: others.iter().filter_map(ToPrimitive::to_u128).collect() })
    }

    /// The candidates for k = first, first + 1, ...
    fn sieve(&self, first: i64, count: usize, finder: &Finder) -> Vec<Candidates> {
        let mut found = vec![Candidates::default(); count];
        for factor in &self.factors {
            let value =
                |k: i64| factor.coefficients.iter().rev().fold(0, |value, c| value * i128::from(k) + c).unsigned_abs();
            let mut values: Vec<u128> = (first..).take(count).map(value).collect();
            for (value, found) in values.iter().zip(&mut found) {
                found.primes.extend(self.exceptional.iter().filter(|&p| value % p == 0).map(|&p| BigInt::from(p)));
            }
            for &(p, root) in &factor.roots {
                let start = (i64::from(root) - first).rem_euclid(p.into()) as usize;
                for i in (start..count).step_by(p as usize) {
                    let mut exponent = 0;
                    while values[i] != 0 && values[i].is_multiple_of(p.into()) {
                        values[i] /= u128::from(p);
                        exponent += 1;
                    }
                    if exponent > 1 || factor.need == Need::Any {
                        found[i].primes.push(p.into());
                    }
                }
            }
            values
                .into_iter()
                .zip(&mut found)
                .for_each(|(rest, found)| finder.add_value(found, rest, factor.need, factor.bound + 1));
        }
        found.iter_mut().for_each(|found| found.primes.extend(self.fixed.iter().cloned()));
        found
    }
}

impl ValueSieve {
    pub fn new(axis: usize) -> Self {
        Self { axis, lines: Mutex::default() }
    }

    fn line(&self, number: u64) -> SharedLine {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        while lines.len() as u64 > 2 * LARGEST_STRIDE + 64 {
            lines.pop_first();
        }
        lines.entry(number).or_default().clone()
    }

    /// The candidates of consecutive members; `None` for those on a line that cannot be sieved.
    pub fn sieve(&self, family: &Family, grid: &Grid, members: Range<u64>, finder: &Finder) -> Vec<Option<Candidates>> {
        let (range, stride) = (&grid.ranges()[self.axis], grid.stride(self.axis));
        let reach = range.start().unsigned_abs().max(range.end().unsigned_abs());
        let largest_prime = finder.limit().min(LARGEST_PRIME).min(2 * grid.length(self.axis));
        let mut found = vec![None; (members.end - members.start) as usize];
        let mut start = members.start;
        while start < members.end {
            let span = stride * grid.length(self.axis);
            let end = members.end.min((start / span + 1) * span);
            for index in start..end.min(start + stride) {
                let (values, shared) = (grid.values(index), self.line(grid.line_of(self.axis, index)));
                let sieve =
                    shared.get_or_init(|| LineSieve::new(&branches(family, &values, self.axis)?, reach, largest_prime));
                let along = sieve
                    .iter()
                    .flat_map(|sieve| sieve.sieve(values[self.axis], (end - index).div_ceil(stride) as usize, finder));
                let places = found[(index - members.start) as usize..].iter_mut().step_by(stride as usize);
                places.zip(along).for_each(|(place, candidates)| *place = Some(candidates));
            }
            start = end;
        }
        found
    }
}
