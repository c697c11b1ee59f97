//! The route for any job: each member's candidates come from its own discriminant.

use super::{Lead, Leads, Problem, Route, Walk, finder::Finder};
use crate::family::primes::Scope;
use crate::poly::{small::SmallPoly, sparse::SparsePoly};

pub const NAME: &str = "exact discriminants";

/// Nanoseconds to make a member and give it a status: in words, and for each term otherwise.
/// From searches with `--primes 2` on one Zen 3 core.
const SMALL_MEMBER: f64 = 250.0;
const LARGE_TERM: f64 = 1500.0;

struct Discriminants;

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    if let Scope::Dividing(_) = problem.primes { Vec::new() } else { vec![Box::new(Discriminants)] }
}

/// What any route pays for each member like f that it examines.
pub fn examining_cost(f: &SparsePoly) -> f64 {
    if SmallPoly::from_sparse(f).is_some() { SMALL_MEMBER } else { LARGE_TERM * f.terms().len() as f64 }
}

impl Route for Discriminants {
    fn name(&self) -> &'static str {
        NAME
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        problem.members * problem.member_costs().1
            + problem.samples.first().map_or(0.0, |largest| problem.finder.starting_cost(&largest.polynomial))
    }

    fn walk(&self) -> Walk {
        Walk::ByMember(std::sync::Arc::new(Self))
    }
}

impl Leads for Discriminants {
    fn leads(&self, members: &[u64], _: &Finder) -> Vec<Lead> {
        vec![Lead::Unknown; members.len()]
    }
}
