//! Version 1 of the run record names the route of a job, but not the parameter that it sieved along.

use super::{Problem, prime_sieve, shapes, value_sieve};

/// Version 1 sieved no parameter that had more combinations of others after it.
const LARGEST_STRIDE: u64 = 4096;

/// That parameter: the longest that has a sieve, and the last of equally long ones. `None` for a walk by member.
pub fn axis(problem: &Problem<'_>, route: &str) -> Option<usize> {
    let (_, grid) = problem.family.filter(|_| ![shapes::DENSE, value_sieve::NAME].contains(&route))?;
    let is_sieved =
        |&axis: &usize| grid.stride(axis) <= LARGEST_STRIDE && prime_sieve::of_version(problem, axis, 1).is_some();
    (0..grid.dimension()).filter(is_sieved).max_by_key(|&axis| grid.length(axis))
}
