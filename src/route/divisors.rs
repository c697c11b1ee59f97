//! The route for `--primes q`: each member's candidates are the primes of one of its parameters.

use super::finder::Finder;
use super::kind::RouteKind;
use super::problem::Problem;
use super::{ByMember, KnownCandidates, Route, Traversal};
use crate::arith::factoring::prime_divisors;
use crate::family::ranges::grid::Grid;
use crate::family::ranges::primes::JobPrimes;
use std::sync::Arc;

#[derive(Clone)]
struct PrimesOfParameter {
    grid: Grid,
    parameter: usize,
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    match (problem.family, problem.primes) {
        (Some((_, grid)), &JobPrimes::Dividing(parameter)) => {
            vec![Box::new(PrimesOfParameter { grid: grid.clone(), parameter })]
        }
        _ => Vec::new(),
    }
}

impl Route for PrimesOfParameter {
    fn kind(&self) -> RouteKind {
        RouteKind::PrimesOfParameter
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        problem.members * problem.examining_cost()
    }

    fn traversal(&self) -> Traversal {
        Traversal::ByMember(Arc::new(self.clone()))
    }
}

impl ByMember for PrimesOfParameter {
    fn candidates(&self, members: &[u64], _: &Finder) -> Vec<KnownCandidates> {
        let of_member = |&index: &u64| match self.grid.with_values(index, |values| values[self.parameter]) {
            0 => KnownCandidates::NotYet,
            value => KnownCandidates::Primes(prime_divisors(value.unsigned_abs()).collect()),
        };
        members.iter().map(of_member).collect()
    }
}
